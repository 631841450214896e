// Text on the wire is UTF-8. An octet that is not valid UTF-8 becomes a lone surrogate from U+DC80 to
// U+DCFF, and back, so that a name in another encoding survives decoding and encoding unchanged.

const strict = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
const encoder = new TextEncoder();
const ESCAPED_OCTET = /([\udc80-\udcff])/u;

function tryUtf8(bytes: Uint8Array): string | undefined {
  try {
    return strict.decode(bytes);
  } catch {
    return undefined;
  }
}

/** The length of the valid sequence at `at` (RFC 3629 §4), or 0. Asking the decoder would cost a throw. */
function sequenceAt(bytes: Uint8Array, at: number): number {
  const lead = bytes[at]!;
  if (lead < 0xc2 || lead > 0xf4) return lead < 0x80 ? 1 : 0;
  const size = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
  for (let i = 1; i < size; i++) if ((bytes[at + i]! & 0xc0) !== 0x80) return 0;
  const lowest = lead === 0xe0 ? 0xa0 : lead === 0xf0 ? 0x90 : 0x80;
  const highest = lead === 0xed ? 0x9f : lead === 0xf4 ? 0x8f : 0xbf;
  return bytes[at + 1]! >= lowest && bytes[at + 1]! <= highest ? size : 0;
}

function decodeMixed(bytes: Uint8Array): string {
  let text = '';
  let from = 0;
  for (let at = 0, size; at < bytes.length; at += size || 1) {
    size = sequenceAt(bytes, at);
    if (size) continue;
    if (from < at) text += strict.decode(bytes.subarray(from, at));
    text += String.fromCharCode(0xdc00 + bytes[at]!);
    from = at + 1;
  }
  return text + strict.decode(bytes.subarray(from));
}

export function decodeText(bytes: Uint8Array, start: number, end: number): string {
  const slice = bytes.subarray(start, end);
  return tryUtf8(slice) ?? decodeMixed(slice);
}

/** Undefined if the text has a lone surrogate that stands for no octet. */
export function encodeText(text: string): Uint8Array | undefined {
  const pieces = text.split(ESCAPED_OCTET);
  if (pieces.some((piece, i) => i % 2 === 0 && /\p{Cs}/u.test(piece))) return undefined;
  return Uint8Array.from(
    pieces.flatMap((piece, i) => (i % 2 ? [piece.charCodeAt(0) & 0xff] : [...encoder.encode(piece)])),
  );
}

/** Replaces control and invisible characters with `\uXXXX`, so that a peer's text cannot drive a terminal. */
export function printable(text: string): string {
  return text.replace(/[\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu, (char) =>
    char
      .split('')
      .map((unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
      .join(''),
  );
}

/** Shows any value in a message or a log line, as quoted and printable text. */
export function quote(value: unknown): string {
  const scalar = typeof value !== 'string' && typeof value !== 'object';
  const text = scalar
    ? String(value)
    : JSON.stringify(value, (_, item: unknown) => (typeof item === 'bigint' ? String(item) : item));
  return printable(text.length > 300 ? `${text.slice(0, 300)}...` : text);
}

/** Lower-case hex with no separators. */
export function toHex(bytes: Uint8Array): string {
  let hex = '';
  for (const octet of bytes) hex += (octet < 16 ? '0' : '') + octet.toString(16);
  return hex;
}

/** The inverse of {@link toHex}, in either case. Undefined for anything else. */
export function fromHex(hex: string): Uint8Array | undefined {
  if (typeof hex !== 'string' || hex.length % 2 || /[^0-9a-f]/i.test(hex)) return undefined;
  return Uint8Array.from({ length: hex.length / 2 }, (_, i) => parseInt(hex.slice(2 * i, 2 * i + 2), 16));
}
