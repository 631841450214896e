// The scanner remembers headers that it has found sound. What it has seen before must never change a verdict.
import { createCodec } from 'pcepkit';
import { seededRandom } from 'pcepkit/testing';
import { expect, test } from 'vitest';
import { jobs, join, wire } from '../support.js';

const [LABEL, WEIGHT, HOP] = [wire.tlv(1, '616263'), wire.tlv(2, '000003e8'), '01 08 c0000201 20 00'];
const route = (...hops) => wire.object(0xca10, ...hops);
const PLAIN = wire.job(
  wire.ticket(7, LABEL),
  wire.task(WEIGHT, wire.tlv(99, 'ff')),
  route(HOP, HOP),
  '6310 0004',
);

function verdict(codec, input) {
  const places = [];
  try {
    codec.scan(input, (cursor) => {
      do places.push(`${cursor.kind} ${cursor.offset}+${cursor.length}/${cursor.children}`);
      while (cursor.next());
    });
    return places.join(', ');
  } catch ({ code, offset }) {
    return `${code} at ${offset}`;
  }
}

test.each([
  ['a known object that overruns its message', '20c8 000c  c810 0010 00000007', 'overrun at 4'],
  [
    'a known TLV that overruns its object',
    wire.job('c810 000c 00000007  0002 0004', '6310 0004'),
    'overrun at 12',
  ],
  ['a known hop that overruns its route', wire.job('ca10 0008  0108 c000', '6310 0004'), 'overrun at 8'],
  ['a known type with another length', wire.job(wire.task(wire.tlv(2, '03e8'))), 'wrong-size at 12'],
  ['a header that is known as a TLV, among objects', wire.job(LABEL), 'bad-length at 4'],
])('%s is refused', (_, input, expected) => {
  const codec = createCodec([jobs]);
  codec.scan(PLAIN);
  expect([verdict(codec, join(input)), verdict(codec, join(input))]).toEqual([expected, expected]);
});

test('a codec that has seen many messages judges each as a new codec does', () => {
  const [random, seasoned] = [seededRandom(7), createCodec([jobs])];
  const verdicts = new Set();
  for (let round = 0; round < 150; round++) {
    const input = PLAIN.slice();
    input[Math.floor(random() * input.length)] += [4, -4, 1][round % 3];
    const expected = verdict(createCodec([jobs]), input);
    seasoned.scan(PLAIN);
    expect([verdict(seasoned, input), verdict(seasoned, input)]).toEqual([expected, expected]);
    verdicts.add(expected);
  }
  expect(verdicts.size).toBeGreaterThan(20);
});
