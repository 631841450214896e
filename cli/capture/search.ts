// Finds where a message starts in a stream whose framing is not known. LSP objects and 2001:db8:: addresses
// both look like a common header, so a header alone is never enough.
import { type Codec, DecodeError, is, UnknownMessage, UnknownObject } from 'pcepkit';

export const HEADER = 4;
/** Version 1 and no flags. */
const FIRST_OCTET = 0x20;
/** Keepalive and StartTLS. */
const BODYLESS = [2, 13];

export interface Clues {
  /** The octets begin where a segment did. */
  readonly aligned: boolean;
  /** The stream is taken to be PCEP, by its port or by what it held before. */
  readonly expected: boolean;
  /** No more octets will follow these. */
  readonly last: boolean;
}

/** `open` means that more octets are needed to tell. */
type Verdict = 'yes' | 'no' | 'open';

/** Whether the lengths of the objects, as far as they are there, fill the message. */
function objectsFit(bytes: Buffer, length: number): boolean {
  let at = HEADER;
  while (at < length && at + HEADER <= bytes.length) {
    const size = bytes.readUInt16BE(at + 2);
    if (size < HEADER || size % 4 || !bytes[at] || !(bytes[at + 1]! >> 4)) return false;
    at += size;
  }
  return at <= length;
}

function whatIsKnown(codec: Codec, bytes: Buffer): { type: boolean; object: boolean } {
  const decoder = codec.stream();
  const result = decoder.push(bytes)[0] ?? decoder.end();
  const message = result instanceof DecodeError ? result.partial : result;
  if (!message || is(message, UnknownMessage)) return { type: false, object: false };
  return { type: true, object: message.objects.some((object) => !is(object, UnknownObject)) };
}

function judge(codec: Codec, bytes: Buffer, { aligned, expected }: Clues): Verdict {
  if (bytes.length < HEADER) return 'open';
  const length = bytes.readUInt16BE(2);
  if (length < HEADER || length % 4) return 'no';
  const followed = length >= bytes.length || bytes[length] === FIRST_OCTET;
  if (length === HEADER && BODYLESS.includes(bytes[1]!))
    return (aligned || expected) && followed ? 'yes' : 'no';
  const fits = objectsFit(bytes, length);
  // A message that has a segment to itself may be malformed, or of an unknown type, but not both.
  const alone = aligned && expected && length === bytes.length;
  if (alone) return fits || whatIsKnown(codec, bytes).type ? 'yes' : 'no';
  if (!fits) return 'no';
  const known = whatIsKnown(codec, bytes.subarray(0, length));
  if (length > bytes.length) return known.type ? 'open' : 'no';
  return known.object && (followed || aligned) ? 'yes' : 'no';
}

/** Where a message starts if `found`, and otherwise the first place where one still might. */
export function findMessage(codec: Codec, bytes: Buffer, clues: Clues): { at: number; found: boolean } {
  let unfinished: number | undefined;
  for (let at = bytes.indexOf(FIRST_OCTET); at >= 0; at = bytes.indexOf(FIRST_OCTET, at + 1)) {
    const verdict = judge(codec, bytes.subarray(at), { ...clues, aligned: clues.aligned && !at });
    if (verdict === 'yes') return { at, found: true };
    if (verdict === 'open' && !clues.last) return { at, found: false };
    if (verdict === 'open' && bytes.length - at >= 2 * HEADER) unfinished ??= at;
  }
  if (unfinished !== undefined && clues.expected) return { at: unfinished, found: true };
  return { at: bytes.length, found: false };
}
