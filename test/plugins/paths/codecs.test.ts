import { ErrorObject, Notification, UnknownTlv } from 'pcepkit';
import {
  Bandwidth,
  ExistingBandwidth,
  Ipv4EndPoints,
  Ipv6EndPoints,
  LoadBalancing,
  Lspa,
  Metric,
  NoPath,
  NoPathVector,
  OverloadedDuration,
  PathErrors,
  RequestMissing,
  Rp,
  Svec,
} from 'pcepkit/paths';
import { hex } from 'pcepkit/testing';
import { describe, expect, test } from 'vitest';
import { codec, encoding, expectBothWays, messageHex, objectHex, withCode } from './support.js';

describe('objects match the figures of RFC 5440, both ways', () => {
  test('RP', () =>
    expectBothWays(
      `02 12 000c  # class 2, type 1, P
       00000005    # priority 5
       fffffffe    # request ID`,
      Rp({ mandatory: true, priority: 5, requestId: 0xfffffffe }),
    ));

  test.each([
    ['reoptimisation', '08'],
    ['bidirectional', '10'],
    ['loose', '20'],
  ])('the %s flag of RP', (flag, octet) =>
    expectBothWays(`02 10 000c  000000${octet}  00000001`, Rp({ [flag]: true, requestId: 1 })),
  );

  test('RP with a flag and a TLV that we do not know', () =>
    expectBothWays(
      `02 10 0014
       00000080 00000001    # an RFC 5541 flag, request 1
       fff0 0001 aa 000000  # one octet, padded`,
      Rp({
        requestId: 1,
        flags: { unassigned: 0x80 },
        tlvs: [UnknownTlv({ type: 0xfff0, body: hex('aa') })],
      }),
    ));

  test('NO-PATH', () =>
    expectBothWays(
      `03 10 0008
       01 8000 00  # chain broken, C, reserved`,
      NoPath({ nature: 'chain-broken', listsConstraints: true }),
    ));

  test.each([
    ['unavailable', 1],
    ['unknownDestination', 2],
    ['unknownSource', 4],
  ])('the %s bit of NO-PATH-VECTOR', (flag, bit) =>
    expectBothWays(
      `03 10 0010  00 0000 00
       0001 0004 0000000${bit}  # type 1, length 4, flags`,
      NoPath({ tlvs: [NoPathVector({ [flag]: true })] }),
    ),
  );

  test('END-POINTS for IPv4', () =>
    expectBothWays(
      `04 12 000c
       c0000201  # source
       c6336409  # destination`,
      Ipv4EndPoints({ mandatory: true, source: '192.0.2.1', destination: '198.51.100.9' }),
    ));

  test('END-POINTS for IPv6', () =>
    expectBothWays(
      `04 22 0024
       20010db8 00000000 00000000 00000001  # source
       20010db8 00010000 00000000 00000009  # destination`,
      Ipv6EndPoints({ mandatory: true, source: '2001:db8::1', destination: '2001:db8:1::9' }),
    ));

  test('BANDWIDTH that is asked for, with the I flag', () =>
    expectBothWays(
      `05 11 0008
       49989680  # 1,250,000 octets a second`,
      Bandwidth({ ignored: true, bytesPerSecond: 1_250_000 }),
    ));

  test('BANDWIDTH of an existing LSP', () =>
    expectBothWays('05 20 0008  3fc00000  # 1.5', ExistingBandwidth({ bytesPerSecond: 1.5 })));

  test.each([
    ['01 01', { bound: true, type: 'igp' }],
    ['02 02', { computed: true, type: 'te' }],
    ['00 03', { type: 'hops' }],
    ['00 0b', { type: 'sidDepth' }],
    ['00 0c', { type: 'delay' }],
    ['00 0d', { type: 'delayVariation' }],
    ['00 0e', { type: 'loss' }],
    ['00 c8', { type: 200 }],
  ])('METRIC with flags and type %s', (octets, fields) =>
    expectBothWays(
      `06 10 000c
       0000 ${octets}  # reserved, flags, type
       41200000        # 10`,
      Metric({ ...fields, value: 10 }),
    ),
  );

  test('LSPA', () =>
    expectBothWays(
      `09 10 0014
       80000001 00000002 00000004  # exclude any, include any, include all
       07 03 01 00                 # setup, holding, L, reserved`,
      Lspa({
        excludeAny: 0x80000001,
        includeAny: 2,
        includeAll: 4,
        setupPriority: 7,
        holdPriority: 3,
        localProtection: true,
      }),
    ));

  test.each([
    ['linkDiverse', 1],
    ['nodeDiverse', 2],
    ['srlgDiverse', 4],
  ])('SVEC with %s', (flag, bit) =>
    expectBothWays(
      `0b 10 0010
       00 00000${bit}     # reserved, flags
       00000001 00000102  # request IDs`,
      Svec({ [flag]: true, requestIds: [1, 258] }),
    ),
  );

  test('LOAD-BALANCING', () =>
    expectBothWays(
      `0e 10 000c
       0000 00 04  # reserved, flags, Max-LSP
       447a0000    # at least 1000 octets a second`,
      LoadBalancing({ maxLsps: 4, minBytesPerSecond: 1000 }),
    ));

  test('OVERLOADED-DURATION', () =>
    expectBothWays(
      `0c 10 0010  00 00 02 01  # overloaded
       0002 0004 0000012c       # for 300 seconds`,
      Notification({ type: 2, value: 1, tlvs: [OverloadedDuration({ seconds: 300 })] }),
    ));

  test('REQ-MISSING', () =>
    expectBothWays(
      `0d 10 0010  00 00 07 00  # error 7
       0003 0004 00000009       # request 9`,
      ErrorObject({ type: 7, value: 0, tlvs: [RequestMissing({ requestId: 9 })] }),
    ));
});

test.each([
  ['an RP without its request ID', '0210', 4],
  ['an empty NO-PATH', '0310', 0],
  ['IPv4 END-POINTS with three addresses', '0410', 12],
  ['IPv6 END-POINTS with IPv4 addresses', '0420', 8],
  ['a BANDWIDTH of two words', '0510', 8],
  ['a METRIC without a value', '0610', 4],
  ['an LSPA without priorities', '0910', 12],
  ['an SVEC without flags', '0b10', 0],
  ['a LOAD-BALANCING without bandwidth', '0e10', 4],
])('%s is refused with its offset', (_, start, size) => {
  const bytes = hex(messageHex(3, objectHex(start, '00'.repeat(size))));
  expect(() => codec.decode(bytes)).toThrow(expect.objectContaining({ code: 'wrong-size', offset: 4 }));
});

test.each([
  ['a priority of 8', Rp({ requestId: 1, priority: 8 })],
  ['a request ID of 33 bits', Rp({ requestId: 2 ** 32 })],
  ['an IPv6 address in IPv4 END-POINTS', Ipv4EndPoints({ source: '::1', destination: '192.0.2.1' })],
  ['a bandwidth beyond a float', Bandwidth({ bytesPerSecond: 1e39 })],
  ['a metric with an unknown name', Metric({ type: 'latency' })],
])('%s is not encoded', (_, object) => expect(encoding(object)).toThrow(withCode('bad-value')));

test('the errors have the numbers of RFC 5440 §7.15', () => {
  const numbers = Object.entries(PathErrors).map(([name, { type, value }]) => [name, `${type}/${value}`]);
  expect(Object.fromEntries(numbers)).toEqual({
    ComputedMetricForbidden: '5/1',
    StrictPathForbidden: '5/2',
    RpMissing: '6/1',
    RroMissing: '6/2',
    EndPointsMissing: '6/3',
    SynchronisedRequestMissing: '7/0',
    MandatoryFlagClear: '10/1',
  });
});
