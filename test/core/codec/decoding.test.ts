import { toHex } from 'pcepkit';
import { hex } from 'pcepkit/testing';
import { expect, test } from 'vitest';
import { codec, JOB, join, KEEPALIVE, wire } from '../support.js';

const LONGEST = wire.job(
  wire.task(
    wire.tlv(
      9,
      Uint8Array.from({ length: 65516 }, (_, n) => n % 251),
    ),
  ),
);
const BAD_TLV = wire.job(wire.task(wire.tlv(2)));
const BAD_OBJECT = wire.job('c810 0000');

const outline = (results) => results.map((result) => result.kind ?? `${result.code} at ${result.offset}`);

/** Overwrites each piece after use, as a transport may. */
function inPieces(input, cuts) {
  const stream = codec.stream();
  return [0, ...cuts].flatMap((from, n) => {
    const piece = input.slice(from, cuts[n]);
    const results = stream.push(piece);
    piece.fill(0xff);
    return results;
  });
}
const every = (size, { length }) =>
  Array.from({ length: Math.ceil(length / size) - 1 }, (_, n) => (n + 1) * size);

test('a split at any offset, or pieces of any size, give the same messages and errors', () => {
  const input = join(KEEPALIVE, JOB, BAD_TLV, BAD_OBJECT, wire.message(99, 'ffffffff'), JOB);
  const expected = ['Keepalive', 'Job', 'wrong-size at 112', 'bad-length at 120', 'unknown-message', 'Job'];
  for (let n = 1; n < input.length; n++) {
    for (const results of [inPieces(input, [n]), inPieces(input, every(n, input))]) {
      expect(outline(results)).toEqual(expected);
      expect(toHex(codec.encodeAll([results[1], results[5]]))).toBe(toHex(join(JOB, JOB)));
    }
  }
});

test.each([1, 1460, 65531, 65532, 65536, 200_000])(
  'messages of 65,532 octets pass in pieces of %i',
  (size) => {
    const input = join(KEEPALIVE, LONGEST, BAD_TLV, LONGEST, JOB);
    const messages = inPieces(input, every(size, input)).map((result) => result.partial ?? result);
    expect(LONGEST).toHaveLength(65532);
    expect(Buffer.compare(codec.encodeAll(messages), input)).toBe(0);
  },
);

test('every value length is told from its padded length, at every depth', () => {
  for (let length = 0; length <= 68; length++) {
    const value = new Uint8Array(length).fill(0x61);
    const pair = join(wire.tlv(1, value), wire.tlv(9, value));
    const input = wire.job(wire.task(pair, wire.tlv(3, pair, wire.tlv(3, pair)), wire.tlv(2, '00000005')));
    const message = codec.decode(input);
    const [label, unknown, box, weight] = message.objects[0].tlvs;
    expect([label.text.length, weight.grams]).toEqual([length, 5]);
    expect([unknown.body, box.tlvs[0].data, box.tlvs[2].tlvs[1].body].map(toHex)).toEqual(
      Array(3).fill(toHex(value)),
    );
    expect(toHex(codec.encode(message))).toBe(toHex(input));
  }
});

test.each([
  ['messages', () => hex(KEEPALIVE.repeat(40_000)), (messages) => messages, 40_000],
  ['objects', () => wire.job('63100004'.repeat(16382)), ([job]) => job.objects, 16382],
  ['TLVs', () => wire.job(wire.task('00010000'.repeat(16380))), ([job]) => job.objects[0].tlvs, 16380],
  [
    'hops',
    () => wire.job(wire.object(0xca10, '0108c00002012000'.repeat(8190))),
    ([job]) => job.objects[0].subobjects,
    8190,
  ],
])('there is no cap on %s short of the message length', (_, make, select, count) => {
  const input = make();
  const messages = codec.decodeAll(input);
  expect(select(messages).length).toBe(count);
  expect(Buffer.compare(codec.encodeAll(messages), input)).toBe(0);
});

test('a bad common header ends the stream as soon as its four octets are there', () => {
  const input = join(KEEPALIVE, '60 02 fffc', KEEPALIVE);
  for (let n = 1; n < input.length; n++) {
    expect(outline(inPieces(input, [n]))).toEqual(['Keepalive', 'bad-version at 4']);
  }
});

test('the end of a stream is an error only in the middle of a message', () => {
  const stream = codec.stream();
  stream.push(JOB);
  expect(stream.end()).toBeUndefined();
  stream.push(JOB.subarray(0, 30));
  expect(stream.end()).toMatchObject({ code: 'truncated', offset: JOB.length + 30 });
});

test('streams that share a codec do not disturb each other', () => {
  const [first, second] = [codec.stream(), codec.stream()];
  first.push(JOB.subarray(0, 50));
  second.push(LONGEST);
  expect(first.push(JOB.subarray(50))).toEqual([codec.decode(JOB)]);
});
