import { UnknownSubobject } from 'pcepkit';
import {
  AsHop,
  Ero,
  Ipv4Hop,
  Ipv6Hop,
  Iro,
  LabelHop,
  RecordedIpv4,
  RecordedIpv6,
  RecordedLabel,
  RecordedUnnumbered,
  Rro,
  UnnumberedHop,
} from 'pcepkit/paths';
import { hex } from 'pcepkit/testing';
import { describe, expect, test } from 'vitest';
import { codec, encoding, expectBothWays, messageHex, objectHex, pcRep, withCode } from './support.js';

const V6 = '20010db8 00000000 00000000 00000001';

describe.each([
  ['ERO', '0710', Ero],
  ['IRO', '0a10', Iro],
])('an %s holds, both ways', (_, start, Route) => {
  test.each([
    ['a strict IPv4 address', '01 08 c0000201 20 00  # address, /32, pad', Ipv4Hop({ address: '192.0.2.1' })],
    [
      'a loose IPv4 prefix',
      '81 08 c6336400 18 00  # L, prefix, /24, pad',
      Ipv4Hop({ loose: true, address: '198.51.100.0', prefixLength: 24 }),
    ],
    ['a strict IPv6 address', `02 14 ${V6} 80 00  # address, /128, pad`, Ipv6Hop({ address: '2001:db8::1' })],
    [
      'an unnumbered interface',
      '04 0c 0000 c0000201 00000107  # reserved, router ID, interface ID',
      UnnumberedHop({ routerId: '192.0.2.1', interfaceId: 263 }),
    ],
    ['a loose AS', 'a0 04 fbf4  # L and type 32, AS number', AsHop({ loose: true, as: 64500 })],
  ])('%s', (_, text, hop) => expectBothWays(objectHex(start, text), Route({ subobjects: [hop] })));

  test('nothing', () => expectBothWays(`${start} 0004`, Route()));

  test('an unknown subobject, and what follows it', () =>
    expectBothWays(
      objectHex(start, 'e3 04 abcd  # L and type 99\n 20 04 0001  # AS 1'),
      Route({
        subobjects: [UnknownSubobject({ topBit: true, type: 99, body: hex('abcd') }), AsHop({ as: 1 })],
      }),
    ));
});

test.each([
  ['an MPLS label', '03 08 80 01 00003e81  # U, C-Type 1, label', LabelHop({ upstream: true, label: 16001 })],
  [
    'a generalised label of two words',
    '03 0c 00 02 01020304 05060708  # no flags, C-Type 2, label',
    LabelHop({ cType: 2, label: hex('01020304 05060708') }),
  ],
])('an ERO holds %s, both ways and as JSON', (_, text, hop) => {
  const ero = Ero({ subobjects: [hop] });
  expectBothWays(objectHex('0710', text), ero);
  expect(codec.fromJson(JSON.parse(JSON.stringify(codec.toJson(pcRep(ero)))))).toEqual(pcRep(ero));
});

test.each([
  [
    'an IPv4 address',
    '01 08 c0000201 20 01  # address, /32, protection available',
    RecordedIpv4({ address: '192.0.2.1', protectionAvailable: true }),
  ],
  [
    'an IPv6 address',
    `02 14 ${V6} 80 02  # address, /128, protection in use`,
    RecordedIpv6({ address: '2001:db8::1', protectionInUse: true }),
  ],
  [
    'a label',
    '03 08 01 01 00003e81  # global, C-Type 1, label',
    RecordedLabel({ global: true, label: 16001 }),
  ],
  [
    'an unnumbered interface',
    '04 0c 02 00 c0000201 00000007  # protection in use, reserved, router ID, interface ID',
    RecordedUnnumbered({ protectionInUse: true, routerId: '192.0.2.1', interfaceId: 7 }),
  ],
])('an RRO holds %s, both ways', (_, text, hop) =>
  expectBothWays(objectHex('0810', text), Rro({ subobjects: [hop] })),
);

test('an RRO has no L bit, so type 129 is not an IPv4 address', () => {
  const [rro] = codec.decode(hex(messageHex(3, objectHex('0810', '81 08 c0000201 20 00')))).objects;
  expect(rro.subobjects).toMatchObject([{ kind: 'unknown-subobject' }]);
});

test.each([
  ['an IPv4 subobject of 12 octets', '01 0c c0000201 20 00 00000000'],
  ['an IPv6 subobject of 8 octets', '02 08 c0000201 20 00'],
  ['a label subobject without a label', '03 04 00 01'],
  ['an unnumbered subobject without an interface', '04 08 0000 c0000201'],
  ['an AS subobject of 8 octets', '20 08 0000 0000fbf4'],
])('%s is refused with its offset', (_, text) => {
  const bytes = hex(messageHex(4, objectHex('0710', text)));
  expect(() => codec.decode(bytes)).toThrow(expect.objectContaining({ code: 'wrong-size', offset: 8 }));
});

test.each([
  ['a 4-octet AS number', Ero({ subobjects: [AsHop({ as: 65536 })] }), 'bad-value'],
  ['a label that is not whole words', Ero({ subobjects: [LabelHop({ label: hex('010203') })] }), 'bad-value'],
  ['a label in an IRO', Iro({ subobjects: [LabelHop({ label: 16 })] }), 'misplaced'],
  ['an ERO subobject in an RRO', Rro({ subobjects: [Ipv4Hop({ address: '192.0.2.1' })] }), 'misplaced'],
])('%s is not encoded', (_, route, code) => expect(encoding(route)).toThrow(withCode(code)));
