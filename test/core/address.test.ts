import { formatAddress, ipv4, isIpv6, parseAddress } from 'pcepkit';
import { hex, seededRandom } from 'pcepkit/testing';
import { expect, test } from 'vitest';

test.each([
  ['0.0.0.0', '00000000'],
  ['192.0.2.10', 'c000020a'],
  ['255.255.255.255', 'ffffffff'],
  ['::', '0000 0000 0000 0000 0000 0000 0000 0000'],
  ['::1', '0000 0000 0000 0000 0000 0000 0000 0001'],
  ['2001:db8::', '2001 0db8 0000 0000 0000 0000 0000 0000'],
  ['2001:db8:0:a:b:c:d:e', '2001 0db8 0000 000a 000b 000c 000d 000e'], // one zero group stays
  ['2001:0:0:a::b', '2001 0000 0000 000a 0000 0000 0000 000b'], // the longest gap is shortened
  ['2001:db8::a:0:0:b', '2001 0db8 0000 0000 000a 0000 0000 000b'], // the first of two equal ones
])('%s is the text of its octets, both ways', (text, octets) => {
  expect(parseAddress(text)).toEqual(hex(octets));
  expect(formatAddress(hex(octets))).toBe(text);
  expect(isIpv6(text)).toBe(hex(octets).length === 16);
});

test.each([
  ['2001:0DB8:0:0:0:0:0:000A', '2001:db8::a'],
  ['::ffff:192.0.2.1', '::ffff:c000:201'],
  ['1:2:3:4:5:6:7::', '1:2:3:4:5:6:7:0'],
])('%s is read as %s', (given, canonical) => {
  expect(formatAddress(parseAddress(given))).toBe(canonical);
});

test.each([
  ...[
    '',
    '1.2.3',
    '1.2.3.4.5',
    '1.2.3.',
    '.1.2.3',
    '1..2.3',
    '1.2.3.256',
    '01.2.3.4',
    ' 1.2.3.4',
    '1.2.3.4/8',
  ],
  ...[
    ':',
    ':::',
    '1::2::3',
    '12345::',
    'g::',
    '1:2:3:4:5:6:7',
    '1:2:3:4:5:6:7:8::',
    '1.2.3.4::',
    'fe80::1%lo',
  ],
])('%j is not an address', (text) => {
  expect(parseAddress(text)).toBeUndefined();
});

test('IPv4 texts stay right when far more addresses pass than are cached', () => {
  const random = seededRandom(1);
  const numbers = [...Array.from({ length: 30_000 }, () => Math.floor(random() * 2 ** 32)), 0];
  const dotted = (number) => [24, 16, 8, 0].map((shift) => (number >>> shift) & 255).join('.');
  expect([...numbers, ...numbers].filter((number) => ipv4.decode(number) !== dotted(number))).toEqual([]);
});
