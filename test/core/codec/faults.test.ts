import { DecodeError } from 'pcepkit';
import { hex } from 'pcepkit/testing';
import { expect, test } from 'vitest';
import { codec, JOB, join, KEEPALIVE, thrownBy, wire } from '../support.js';

const faultIn = (input) => thrownBy(() => codec.decodeAll(input));
const route = (body) => wire.job(wire.object(0xca10, body));
const SHORT_WEIGHT = wire.tlv(2, '00');

test.each([
  ['version 2', hex('40 02 0004'), 'bad-version', 'stream', 0, undefined],
  ['message length 0', hex('20 02 0000'), 'bad-length', 'stream', 0, undefined],
  ['message length 6', hex('20 02 0006 0000'), 'bad-length', 'stream', 0, undefined],
  ['object length 0', wire.job('c810 0000'), 'bad-length', 'message', 4, 'Job'],
  ['object length 6', wire.job('c810 0006 00000000'), 'bad-length', 'message', 4, 'Job'],
  ['an object beyond its message', wire.job(wire.task(), 'c810 0008'), 'overrun', 'message', 12, 'Job'],
  ['an object short of its fields', wire.job('c810 0004'), 'wrong-size', 'message', 4, 'Job/ticket[0]'],
  [
    'a TLV beyond its object',
    wire.job(wire.task('0001 0001'), wire.task()),
    'overrun',
    'message',
    12,
    'Job/task[0]',
  ],
  [
    'a cut sub-TLV header',
    wire.job(wire.task(wire.tlv(3, '0001'))),
    'overrun',
    'message',
    16,
    'Job/task[0]/box[0]',
  ],
  ['subobject length 0', route('01 00 0000'), 'bad-length', 'message', 8, 'Job/route[0]'],
  ['a subobject beyond its object', route('01 08 0000'), 'overrun', 'message', 8, 'Job/route[0]'],
  [
    'a subobject of the wrong size',
    route('09 04 0000 81 04 0000'),
    'wrong-size',
    'element',
    12,
    'Job/route[0]/hop[1]',
  ],
  ['no enterprise number', wire.job('cb10 0004', wire.task()), 'overrun', 'message', 8, 'Job/vendor[0]'],
  [
    'a bad TLV in a vendor body',
    wire.job(wire.object(0xcb10, '00007ed9', wire.tlv(1))),
    'wrong-size',
    'element',
    12,
    'Job/vendor[0]/acme[0]/colour[0]',
  ],
])('%s has its code, offset and path, in decode and in scan', (_, message, code, damage, offset, path) => {
  const input = join(JOB, message, KEEPALIVE);
  for (const error of [faultIn(input), thrownBy(() => codec.scan(input))]) {
    expect(error).toBeInstanceOf(DecodeError);
    expect(error).toMatchObject({ code, damage, offset: JOB.length + offset, path });
  }
});

test('input cut at any octet is truncated there, with the whole objects before the cut', () => {
  for (let cut = 1; cut < JOB.length; cut++) {
    const error = faultIn(JOB.subarray(0, cut));
    expect(error).toMatchObject({ code: 'truncated', offset: cut });
    expect(error.partial?.objects.length).toBe(
      cut < 4 ? undefined : [20, 60, 80].filter((end) => end <= cut).length,
    );
  }
});

test('a parent that ends at any octet inside a child is an overrun at that child', () => {
  const children = join(wire.tlv(1, '01020304'), wire.tlv(1, '05060708'));
  for (let cut = 1; cut < children.length; cut++) {
    if (cut === 8) continue;
    const input = wire.job(
      wire.task(wire.tlv(3, children.subarray(0, cut)), wire.tlv(1, '6162636465666768')),
    );
    expect(faultIn(input)).toMatchObject({
      code: 'overrun',
      offset: cut < 8 ? 16 : 24,
      path: 'Job/task[0]/box[0]',
    });
  }
});

test('every malformed element of a message is listed, and kept as an unknown one', () => {
  const input = wire.job(wire.ticket(1, SHORT_WEIGHT), wire.task(wire.tlv(1), SHORT_WEIGHT));
  const error = faultIn(input);
  expect([error, ...error.others].map(({ path, objectIndex }) => [path, objectIndex])).toEqual([
    ['Job/ticket[0]/weight[0]', 0],
    ['Job/task[1]/weight[1]', 1],
  ]);
  expect(codec.encode(error.partial)).toEqual(input);
});

test('a framing fault outranks a malformed element before it', () => {
  const error = faultIn(wire.job(wire.task(SHORT_WEIGHT), 'c810 0000'));
  expect([error.code, error.others[0].code]).toEqual(['bad-length', 'wrong-size']);
});

test('more than 64 malformed elements spoil the whole message', () => {
  const damage = (count) => faultIn(wire.job(wire.task(...Array(count).fill(SHORT_WEIGHT)))).damage;
  expect([damage(64), damage(65)]).toEqual(['element', 'message']);
});

test('nesting ends at 16 levels with an error that says so', () => {
  const nested = (depth) => (depth ? wire.tlv(3, nested(depth - 1)) : '');
  expect(codec.decodeAll(wire.job(wire.task(nested(15))))).toHaveLength(1);
  expect(faultIn(wire.job(wire.task(nested(16))))).toMatchObject({ code: 'too-deep', offset: 72 });
});
