import { formatAddress } from 'pcepkit';
import { Fragments } from './fragments.js';
import type { Frame, Stamp } from './frame.js';
import { type Datagram, parseIp, Protocol, unwrap } from './ip.js';
import { LINKS } from './link.js';

/** A TCP segment. Its ends are ADDRESS:PORT. */
export interface Segment {
  readonly stamp: Stamp;
  readonly from: string;
  readonly to: string;
  /** The number of its first octet of data, which after a SYN is one more than the header has. */
  readonly sequence: number;
  readonly acknowledged: number | undefined;
  readonly syn: boolean;
  readonly fin: boolean;
  readonly reset: boolean;
  /** As much of the data as was captured. */
  readonly payload: Buffer;
  /** The length of the data on the wire. */
  readonly length: number;
}

const Flag = { fin: 0x01, syn: 0x02, reset: 0x04, ack: 0x10 } as const;
const UP_TO_FLAGS = 14;
const MAX_LAYERS = 16;

const endOf = (address: Buffer, port: number): string =>
  address.length === 4 ? `${formatAddress(address)}:${port}` : `[${formatAddress(address)}]:${port}`;

function parseTcp({ source, destination, payload, length }: Datagram, stamp: Stamp): Segment | undefined {
  const [header, flags] = [4 * (payload[12]! >> 4), payload[13]!];
  if (payload.length < UP_TO_FLAGS || header < 20 || header > length) return undefined;
  const syn = !!(flags & Flag.syn);
  return {
    stamp,
    from: endOf(source, payload.readUInt16BE(0)),
    to: endOf(destination, payload.readUInt16BE(2)),
    sequence: (payload.readUInt32BE(4) + Number(syn)) >>> 0,
    acknowledged: flags & Flag.ack ? payload.readUInt32BE(8) : undefined,
    syn,
    fin: !!(flags & Flag.fin),
    reset: !!(flags & Flag.reset),
    payload: payload.subarray(header),
    length: length - header,
  };
}

/** Takes frames down to TCP, and counts those that it cannot. Checksums are not checked: offloading spoils them. */
export class Dissector {
  readonly fragments = new Fragments();
  /** The number of frames of each link type that is not known. */
  readonly unknownLinks = new Map<number, number>();
  frames = 0;
  segments = 0;

  segmentOf({ stamp, linkType, bytes, cut }: Frame): Segment | undefined {
    this.frames++;
    const link = LINKS.get(linkType);
    if (!link) this.unknownLinks.set(linkType, (this.unknownLinks.get(linkType) ?? 0) + 1);
    const at = link?.(bytes);
    let datagram = at === undefined ? undefined : parseIp(bytes.subarray(at), cut);
    for (let layer = 0; datagram && layer < MAX_LAYERS; layer++) {
      if (datagram.fragment) datagram = this.fragments.add(datagram, stamp.frame);
      else if (datagram.protocol !== Protocol.tcp) datagram = unwrap(datagram);
      else {
        const segment = parseTcp(datagram, stamp);
        if (segment) this.segments++;
        return segment;
      }
    }
    return undefined;
  }
}
