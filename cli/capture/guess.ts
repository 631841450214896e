// Pasted packets do not say what their link type is.
import type { Piece } from '../input/hex.js';
import type { Frame } from './frame.js';
import { parseIp, Protocol } from './ip.js';
import { LINKS, LinkType } from './link.js';

/** Ethernet pads to this, with its frame check sequence. */
const SHORTEST_FRAME = 64;
const MAX_TRAILER = 4;

const bufferOf = (bytes: Uint8Array): Buffer => Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);

/** 2 for an IP packet whose length is that of the piece, 1 for the start of a TCP packet, else 0. */
function scoreOf(linkType: number, { bytes }: Piece): number {
  const frame = bufferOf(bytes);
  const at = LINKS.get(linkType)!(frame);
  const datagram = at === undefined ? undefined : parseIp(frame.subarray(at), 0);
  if (!datagram) return 0;
  const { payload, length, protocol } = datagram;
  if (payload.length < length) return Number(protocol === Protocol.tcp);
  const spare = frame.byteOffset + frame.length - payload.byteOffset - length;
  return length && (spare <= MAX_TRAILER || frame.length <= SHORTEST_FRAME) ? 2 : 0;
}

/** The pieces as frames, if most of them are packets of one link type. */
export function asFrames(pieces: readonly Piece[]): Frame[] | undefined {
  const [best] = Object.values(LinkType)
    .map((linkType) => ({ linkType, score: pieces.reduce((sum, one) => sum + scoreOf(linkType, one), 0) }))
    .sort((a, b) => b.score - a.score);
  const { linkType, score } = best!;
  // Wrapped PCEP has lines that pass for IP by chance, but its first line starts with a common header.
  const mayBePcep = pieces[0]?.bytes[0] === 0x20 && scoreOf(linkType, pieces[0]) < 2;
  if (mayBePcep || !score || score < pieces.length) return undefined;
  return pieces.map(({ bytes, time }, i) => ({
    stamp: { frame: i + 1, time },
    linkType,
    bytes: bufferOf(bytes),
    cut: 0,
  }));
}
