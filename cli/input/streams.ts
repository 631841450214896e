import { type Codec, DecodeError, is, UnknownMessage } from 'pcepkit';
import { joined, type Piece } from './hex.js';

function isSound(codec: Codec, bytes: Uint8Array): boolean {
  try {
    codec.scan(bytes);
    return true;
  } catch (thrown) {
    if (thrown instanceof DecodeError) return false;
    throw thrown;
  }
}

function startsKnownMessage(codec: Codec, { bytes }: Piece): boolean {
  const decoder = codec.stream();
  const first = decoder.push(bytes)[0] ?? decoder.end();
  const message = first instanceof DecodeError ? first.partial : first;
  return message !== undefined && !is(message, UnknownMessage);
}

/**
 * Groups the lines of a text into streams that are framed on their own, so that a message with a bad
 * length does not take the following lines with it. Text that is sound as a whole is one stream.
 */
export function streamsOf(codec: Codec, pieces: readonly Piece[]): (readonly Piece[])[] {
  if (isSound(codec, joined(pieces))) return [pieces];
  const starts = pieces.map((piece) => startsKnownMessage(codec, piece));
  // A wrapped line can look like a header by chance, as 2001:db8:: does. Most lines of a text cannot.
  const onePerLine = 2 * starts.filter(Boolean).length > pieces.length;
  const streams: Piece[][] = [];
  pieces.forEach((piece, i) => {
    if (!i || (starts[i] && (onePerLine || isSound(codec, piece.bytes)))) streams.push([]);
    streams.at(-1)!.push(piece);
  });
  return streams;
}
