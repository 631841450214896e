import { Rro } from 'pcepkit/paths';
import { RecordedSr } from 'pcepkit/sr-mpls';
import { describe, expect, test } from 'vitest';
import { codec, encoding, expectBothWays, objectHex, pcRep, withCode } from '../paths/support.js';
import { segments } from './support.js';

const [A4, B4] = ['c0000201', 'c0000202'];
const [A6, B6] = ['1', '2'].map((last) => `20010db8 00000000 00000000 0000000${last}`);
const v4 = { local: '192.0.2.1', remote: '192.0.2.2' };
const v6 = { local: '2001:db8::1', remote: '2001:db8::2' };
const interfaces = { localInterface: 7, remoteInterface: 8 };

/** The ERO and the RRO share one layout (RFC 8664 §4.3.1 and §4.4). */
function expectInBothRoutes(text, fields) {
  expectBothWays(objectHex('0710', text), segments(fields));
  expectBothWays(objectHex('0810', text), Rro({ subobjects: [RecordedSr(fields)] }));
  const message = pcRep(segments(fields));
  expect(codec.fromJson(JSON.parse(JSON.stringify(codec.toJson(message))))).toEqual(message);
}

// The two lengths, with a SID and without, are those that RFC 8664 §5.2.1 lists.
describe.each([
  [1, '0c', '08', A4, v4.local],
  [2, '18', '14', A6, v6.local],
  [3, '10', '0c', `${A4} ${B4}`, v4],
  [4, '28', '24', `${A6} ${B6}`, v6],
  [5, '18', '14', `${A4} 00000007 ${B4} 00000008`, { ...v4, ...interfaces }],
  [6, '30', '2c', `${A6} 00000007 ${B6} 00000008`, { ...v6, ...interfaces }],
])('NAI type %d matches its figure, both ways', (type, withSid, withoutSid, octets, nai) => {
  test('with a label', () =>
    expectInBothRoutes(`24 ${withSid} ${type}001 03e81000 ${octets}  # M, label 16001`, {
      label: 16001,
      nai,
    }));

  test('with an index', () =>
    expectInBothRoutes(`24 ${withSid} ${type}000 00000065 ${octets}  # index 101`, { index: 101, nai }));

  test('with no SID', () => expectInBothRoutes(`24 ${withoutSid} ${type}004 ${octets}  # S`, { nai }));
});

test.each([
  ['label 0', '24 08 0009 00000000  # F and M', { label: 0 }],
  ['the highest label', '24 08 0009 fffff000  # F and M', { label: 0xfffff }],
  ['index 0', '24 08 0008 00000000  # F', { index: 0 }],
  ['the highest index', '24 08 0008 ffffffff  # F', { index: 0xffffffff }],
  [
    'a whole stack entry',
    '24 08 000b 03e81b40  # F, C and M; class 5, bottom of stack, TTL 64',
    { label: 16001, fullEntry: true, entryBits: 0xb40 },
  ],
  ['stray entry bits', '24 08 0009 03e810ff  # no C', { label: 16001, entryBits: 0xff }],
  ['an unassigned flag', '24 08 0809 03e81000', { label: 16001, flags: { unassigned: 0x800 } }],
])('a segment with %s and no NAI matches its figure, both ways', (_, text, fields) =>
  expectInBothRoutes(text, fields),
);

test('a loose segment has the L bit', () =>
  expectBothWays(objectHex('0710', 'a4 08 0009 03e81000'), segments({ loose: true, label: 16001 })));

test.each([
  ['nothing', {}],
  ['a label and an index', { label: 16, index: 1 }],
  ['a label of 21 bits', { label: 0x100000 }],
  ['a negative label', { label: -1 }],
  ['an index of 33 bits', { index: 2 ** 32 }],
  ['13 entry bits', { label: 16, entryBits: 0x1000 }],
  ['the C flag and no label', { index: 1, fullEntry: true }],
  ['entry bits and no label', { index: 1, entryBits: 1 }],
  ['a name for an NAI', { nai: 'ams' }],
  ['a number for an NAI', { nai: 5 }],
  ['an adjacency of two families', { nai: { local: v4.local, remote: v6.remote } }],
  ['an adjacency with one end', { nai: { local: v6.local } }],
  ['an adjacency with one interface', { nai: { ...v4, localInterface: 1 } }],
])('a segment with %s is not encoded', (_, fields) => {
  expect(encoding(segments(fields))).toThrow(withCode('bad-value'));
});
