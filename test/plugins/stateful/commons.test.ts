import { UnknownTlv } from 'pcepkit';
import { addressHop, Bandwidth, Lspa, Metric } from 'pcepkit/paths';
import { SrHop } from 'pcepkit/sr-mpls';
import { expect, test } from 'vitest';
import { Commons } from '../../../plugins/stateful/commons.js';

const usual = () => [
  SrHop({ label: 16001, nai: '192.0.2.1' }),
  addressHop('192.0.2.2'),
  Lspa({}),
  Bandwidth({ bytesPerSecond: 8 }),
];
const sharedOf = (commons, first, second) => {
  const known = commons.share(first);
  const result = commons.share(second);
  expect(result).toEqual(second);
  return result.map((element, i) => element === known[i]);
};

test('a large database keeps one copy of equal hops and attributes, and a small one does not look', () => {
  expect(sharedOf(new Commons({ size: 1e6 }), usual(), usual())).toEqual([true, true, true, true]);
  expect(sharedOf(new Commons({ size: 10 }), usual(), usual())).toEqual([false, false, false, false]);
});

test.each([
  ['a value', Metric({ type: 'te', value: 1 }), Metric({ type: 'te', value: 2 })],
  ['a flag', addressHop('192.0.2.2'), { ...addressHop('192.0.2.2'), loose: true }],
  ['a part that only one has', SrHop({ label: 16 }), SrHop({ label: 16, entryBits: 1, fullEntry: true })],
  ['a TLV', Lspa({}), Lspa({ tlvs: [UnknownTlv({ type: 65530 })] })],
  ['a key', { kind: 'own', label: 1 }, { kind: 'own', label: 1, more: 2 }],
])('elements that differ in %s are kept apart, in either order', (_, one, other) => {
  expect(sharedOf(new Commons({ size: 1e6 }), [one], [other])).toEqual([false]);
  expect(sharedOf(new Commons({ size: 1e6 }), [other], [one])).toEqual([false]);
});
