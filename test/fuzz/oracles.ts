// What must hold for any input. Each check throws if it does not.
import { inspect, isDeepStrictEqual } from 'node:util';
import { PcepError, toHex } from 'pcepkit';

/** The codec and the commands pass on the words of whatever was thrown, so a bug can wear one of our codes. */
const ENGINE_WORDS =
  /Cannot (read|set|convert|mix|destructure|use 'in')|is not (a function|iterable|defined)|call stack|Invalid (\w+ )?(array|string) length|outside (the|of) (buffer )?bounds|out of bounds|It must be >=|cannot be converted|to a BigInt/;

export function expectOwnWords(text) {
  if (ENGINE_WORDS.test(text)) throw new Error(`these are the engine's words: ${text}`);
}

/** A {@link PcepError} that does not stand for a bug, and neither does any of its causes. */
export function expectOwnError(error) {
  if (!(error instanceof PcepError) || error.code === 'handler-failed') throw error;
  if (ENGINE_WORDS.test(error.message)) throw error;
  if (error.cause) expectOwnError(error.cause);
}

/** The readers of the command refuse with a plain error that names the input. */
export function expectRefusal(error, name) {
  if (error?.constructor !== Error || !error.message.includes(name)) throw error;
  expectOwnWords(error.message);
}

export function expectSame(rule, one, other) {
  if (isDeepStrictEqual(one, other)) return;
  const options = { depth: null, maxArrayLength: null, maxStringLength: null, breakLength: Infinity };
  const texts = [one, other].map((value) => inspect(value, options));
  let at = 0;
  while (at < texts[0].length && texts[0][at] === texts[1][at]) at++;
  throw new Error([rule, ...texts.map((text) => text.slice(Math.max(0, at - 120), at + 120))].join('\n'));
}

/** Elements whose own length counts their padding, and where it starts. */
const PADDED_FROM = {
  'isis-area-hop': (element) => 4 + element[2],
  'excluded-isis-area': (element) => 4 + element[2],
  'domain-id': (element) => ({ 1: 10, 4: 10 + element[9] })[element[4]] ?? 12,
};

/** The octets without what docs/plugins.md lets an encoder change: padding, and whether a length counts it. */
function normalised(codec, bytes) {
  const result = Buffer.from(bytes);
  codec.scan(bytes, (cursor) => {
    while (cursor.next()) {
      const { offset, length, kind } = cursor;
      const padding = -length & 3;
      const from = PADDED_FROM[kind]?.(bytes.subarray(offset));
      result.fill(0, offset + (from ?? length), offset + length + padding);
      const { definition, children } = codec.registry.byKind.get(kind) ?? {};
      if (definition?.category === 'tlv' && (children || from))
        result.writeUInt16BE(length + padding - 4, offset + 2);
      if (definition?.layout.counted) {
        const start = offset + definition.layout.min;
        const count = bytes[start - 1];
        result.fill(0, start + count, start + count + (-count & 3));
      }
    }
  });
  return result;
}

/** `again` is what `bytes` encoded to after they were decoded. */
export function expectSameOctets(codec, bytes, again) {
  if (Buffer.compare(bytes, again) === 0) return;
  const [one, other] = [normalised(codec, bytes), normalised(codec, again)];
  const sameWord = (at) =>
    one.readUInt32BE(at) === other.readUInt32BE(at) ||
    (Number.isNaN(one.readFloatBE(at)) && Number.isNaN(other.readFloatBE(at)));
  let at = 0;
  while (at < one.length && at < other.length && sameWord(at)) at += 4;
  if (at === one.length && at === other.length) return;
  let kind = 'a length';
  codec.scan(bytes, (cursor) => {
    while (cursor.next()) if (cursor.offset <= at && at < cursor.offset + cursor.length) kind = cursor.kind;
  });
  throw new Error(`it is accepted, but ${kind} is encoded differently\n${toHex(again)}`);
}
