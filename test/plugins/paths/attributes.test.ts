import {
  addressHop,
  attributeObjects,
  Bandwidth,
  bitsPerSecond,
  endPoints,
  Iro,
  Lspa,
  Metric,
  noPath,
  NoPath,
  NoPathVector,
} from 'pcepkit/paths';
import { expect, test } from 'vitest';

test('no attributes make no objects', () => {
  expect(attributeObjects({ bandwidth: undefined, bounds: { te: undefined } })).toEqual([]);
});

test('the attributes of a request have the P flag and ask for the cost', () => {
  const attributes = { bandwidth: 8000, metric: 'te', bounds: { hops: 5 }, excludeAny: 1, objects: [Iro()] };
  expect(attributeObjects(attributes, true)).toEqual([
    Lspa({ mandatory: true, excludeAny: 1 }),
    Bandwidth({ mandatory: true, bytesPerSecond: 1000 }),
    Metric({ mandatory: true, type: 'te', computed: true }),
    Metric({ mandatory: true, type: 'hops', bound: true, value: 5 }),
    Iro(),
  ]);
});

test('the attributes of an LSP have neither the P nor the C flag', () => {
  expect(attributeObjects({ bandwidth: 0, metric: 'igp' })).toEqual([
    Bandwidth({ bytesPerSecond: 0 }),
    Metric({ type: 'igp' }),
  ]);
});

test('the holding priority follows the setup priority unless it is given', () => {
  expect(attributeObjects({ setupPriority: 4 })).toMatchObject([{ setupPriority: 4, holdPriority: 4 }]);
  expect(attributeObjects({ setupPriority: 4, holdPriority: 0 })).toMatchObject([{ holdPriority: 0 }]);
});

test.each([
  [{ bandwidth: -1 }, /bandwidth/],
  [{ bandwidth: '10G' }, /bits per second, not "10G"/],
  [{ bandwidth: null }, /bandwidth/],
  [{ setupPriority: 8 }, /setupPriority must be from 0 to 7/],
  [{ holdPriority: 8 }, /holdPriority must be from 0 to 7/],
  [{ bounds: { te: NaN } }, /bound on te/],
  [{ bounds: { delay: -1 } }, /bound on delay/],
])('%o is refused by name', (attributes, message) => {
  expect(() => attributeObjects(attributes)).toThrow(message);
});

test.each([0, 8, 64_000, 155_520_000, 10e9, 100e9, 400e9])('%d bit/s survives a 32-bit float', (bits) => {
  expect(bitsPerSecond({ bytesPerSecond: Math.fround(bits / 8) })).toBe(bits);
});

test('a bandwidth is the decimal with the fewest digits that gives the same float', () => {
  const byText = (float) =>
    [1, 2, 3, 4, 5, 6, 7, 8]
      .map((digits) => Number(float.toPrecision(digits)))
      .find((one) => Math.fround(one) === float) ?? float;
  const floats = Array.from({ length: 5000 }, (_, i) =>
    Math.fround(i % 2 ? 2 ** (24 + i / 150) : (i + 1) * 10 ** (4 + (i % 11))),
  );
  expect(floats.filter((float) => bitsPerSecond({ bytesPerSecond: float }) !== 8 * byText(float))).toEqual(
    [],
  );
});

test('no BANDWIDTH object means no bandwidth', () => expect(bitsPerSecond(undefined)).toBe(0));

test('end points and hops take the family of their address', () => {
  expect(endPoints('192.0.2.1', '192.0.2.2').kind).toBe('ipv4-end-points');
  expect(endPoints('2001:db8::1', '2001:db8::2').kind).toBe('ipv6-end-points');
  expect(addressHop('192.0.2.1')).toMatchObject({ kind: 'ipv4-hop', prefixLength: 32, loose: false });
  expect(addressHop('::1', { loose: true })).toMatchObject({
    kind: 'ipv6-hop',
    prefixLength: 128,
    loose: true,
  });
});

test('NO-PATH has a vector only for a reason, and the C flag only for constraints', () => {
  const bandwidth = Bandwidth({ bytesPerSecond: 1 });
  expect(noPath({ unknownSource: false })).toEqual([NoPath()]);
  expect(noPath({ unknownSource: true })).toEqual([
    NoPath({ tlvs: [NoPathVector({ unknownSource: true })] }),
  ]);
  expect(noPath({ unsatisfied: [bandwidth] })).toEqual([NoPath({ listsConstraints: true }), bandwidth]);
});
