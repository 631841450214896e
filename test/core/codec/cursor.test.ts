import { expect, test } from 'vitest';
import { codec, Hop, Job, JOB, join, KEEPALIVE, thrownBy, wire } from '../support.js';

function visits(input, look) {
  const seen = [];
  expect(codec.scan(input, (cursor) => seen.push(look(cursor)))).toBe(seen.length);
  return seen;
}

test('the cursor walks every element in wire order, with its place and its children', () => {
  const walk = (cursor) => {
    const steps = [];
    do steps.push(`${cursor.kind} ${cursor.offset}+${cursor.length}/${cursor.children}`);
    while (cursor.next());
    return steps.join(', ');
  };
  expect(visits(join(JOB, wire.job('6310 0004')), walk)).toEqual([
    'Job 0+96/4, ticket 4+16/1, label 12+7/0, task 20+40/2, box 28+24/2, item 32+5/0, inner-box 40+12/1, ' +
      'item 44+6/0, weight 52+8/0, route 60+20/2, hop 64+8/0, hop 72+8/0, vendor 80+16/1, acme 84+12/1, ' +
      'colour 88+8/0',
    'Job 96+8/1, undefined 100+4/0',
  ]);
});

test('seek stays inside the current message', () => {
  const look = (cursor) => [cursor.is(Job), cursor.seek(Hop) && cursor.offset];
  expect(visits(join(KEEPALIVE, JOB), look)).toEqual([
    [false, false],
    [true, 68],
  ]);
});

test('offsets count from the start of an input longer than any message', () => {
  const input = join(...Array(2000).fill(JOB));
  expect(visits(input, ({ offset }) => offset)).toEqual(
    Array.from({ length: 2000 }, (_, n) => n * JOB.length),
  );
  expect(codec.scan(input)).toBe(2000);
});

test('a visitor can decode its own message, or other octets, and carry on', () => {
  const look = (cursor) => (codec.decode(wire.job()), cursor.next(), cursor.decode());
  const input = join(JOB, KEEPALIVE, JOB);
  expect(visits(input, look)).toEqual(codec.decodeAll(input));
});

test.each([
  ['wrong-size', wire.job(wire.task(wire.tlv(2)))],
  ['bad-version', '00000000'],
  ['truncated', '2002'],
])('the messages before one that is %s are visited', (code, bad) => {
  let visited = 0;
  expect(thrownBy(() => codec.scan(join(JOB, JOB, bad), () => visited++)).code).toBe(code);
  expect(visited).toBe(2);
});

test('a scan inside a scan is refused, and later scans work', () => {
  expect(thrownBy(() => codec.scan(JOB, () => codec.scan(JOB))).code).toBe('bad-state');
  expect(codec.scan(JOB)).toBe(1);
});
