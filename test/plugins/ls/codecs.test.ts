import { createCodec, definePlugin, find, Open, OpenMessage } from 'pcepkit';
import * as LS from 'pcepkit/ls';
import { connectPair, hex, seededRandom } from 'pcepkit/testing';
import { describe, expect, it } from 'vitest';
import { PLUGINS } from './support.js';

const codec = createCodec(PLUGINS);
const half = (value) => value.toString(16).padStart(4, '0');

function bothWays(text, message) {
  expect(codec.decode(hex(text))).toEqual(message);
  expect(codec.encode(message)).toEqual(hex(text));
}

/** An LSRpt with one sub-TLV in the TLV of type `holder`. */
function framed(holder, type, value) {
  const { length } = hex(value);
  const padded = 4 * Math.ceil(length / 4);
  return `20fc ${half(28 + padded)}  f810 ${half(24 + padded)} 04000000 0000000000000001
    ${half(holder)} ${half(4 + padded)}  ${half(type)} ${half(length)} ${value} ${'00'.repeat(padded - length)}`;
}

const HOLDERS = {
  65512: LS.LocalNodeDescriptors,
  65514: LS.LinkDescriptors,
  65515: LS.PrefixDescriptors,
  65516: LS.NodeAttributesTlv,
  65517: LS.LinkAttributesTlv,
  65518: LS.PrefixAttributesTlv,
};
const report = (holder, tlv) =>
  LS.LSRpt({ objects: [LS.LsNode({ lsId: 1n, tlvs: [HOLDERS[holder]({ tlvs: [tlv] })] })] });

it('an LS object has a protocol, 24 flag bits, a 64-bit LS-ID and padded sub-TLVs', () => {
  const named = (value) => ({ tlvs: [LS.IgpRouterId({ value })] });
  bothWays(
    `20 fc 0070                                # LSRpt
     f8 20 003c  02 000001 fedcba9876543210    # link: IS-IS level 2, S
     ffe7 0008 0000000100000020                # routing universe
     ffe8 000c 0203 0006 192168001001 0000     # local node: a system ID
     ffe9 000c 0203 0007 19216800100203 00     # remote node: a pseudonode
     f8 40 0010  05 000002 0000000000000009    # IPv6 prefix: static, R
     f8 30 0010  63 000000 000000000000000a    # IPv4 prefix: an unknown protocol
     f8 10 0010  04 000000 0000000000000000    # node: the end marker`,
    LS.LSRpt({
      objects: [
        LS.LsLink({
          protocol: 'isis-l2',
          sync: true,
          lsId: 0xfedcba9876543210n,
          tlvs: [
            LS.RoutingUniverse({ identifier: 0x100000020n }),
            LS.LocalNodeDescriptors(named('1921.6800.1001')),
            LS.RemoteNodeDescriptors(named('1921.6800.1002.03')),
          ],
        }),
        LS.LsIpv6Prefix({ protocol: 'static', remove: true, lsId: 9n }),
        LS.LsIpv4Prefix({ protocol: 99, lsId: 10n }),
        LS.LsNode({ lsId: 0n }),
      ],
    }),
  );
});

it('the capability has R as its last bit', () => {
  const open = Open({
    keepalive: 30,
    deadTimer: 120,
    sessionId: 0,
    tlvs: [LS.LsCapability({ remote: true })],
  });
  bothWays('20010014 01100010 201e7800 ffe6 0004 00000001', OpenMessage({ objects: [open] }));
});

const V6 = '20010db8 00000000 00000000 00000001';
const NO_PROTECTION = {
  extraTraffic: false,
  unprotected: false,
  shared: false,
  oneToOne: false,
  enhanced: false,
};
const DESCRIPTORS = [
  ['AutonomousSystem', 65512, 512, 'fa56ea00', 4200000000],
  ['BgpLsId', 65512, 513, '00000007', 7],
  ['OspfArea', 65512, 514, '00000001', '0.0.0.1'],
  ['IgpRouterId', 65512, 515, 'c0000201', '192.0.2.1'],
  ['IgpRouterId', 65512, 515, 'c0000201 0a000001', '192.0.2.1-10.0.0.1'],
  ['IgpRouterId', 65512, 515, V6, '2001:db8::1'],
  ['IgpRouterId', 65512, 515, 'abcdef', '0xabcdef'],
  ['MultiTopology', 65514, 263, '0002', [{ id: 2 }]],
  ['LinkIds', 65514, 258, '00000003 00000004', { local: 3, remote: 4 }],
  ['Ipv4Interface', 65514, 259, '0a000001', '10.0.0.1'],
  ['Ipv4Neighbour', 65514, 260, '0a000002', '10.0.0.2'],
  ['Ipv6Interface', 65514, 261, V6, '2001:db8::1'],
  ['Ipv6Neighbour', 65514, 262, V6, '2001:db8::1'],
  ['OspfRouteType', 65515, 264, '04', 'external-2'],
];
const ATTRIBUTES = [
  ['MultiTopology', 65516, 263, '0000 8002', [{ id: 0 }, { id: 2, unassigned: 0x8000 }]],
  [
    'NodeFlags',
    65516,
    1024,
    '94',
    { overload: true, attached: false, external: false, abr: true, router: false, v6: true },
  ],
  ['OpaqueNode', 65516, 1025, '0102', Uint8Array.of(1, 2)],
  ['NodeName', 65516, 1026, '616d73', 'ams'],
  ['IsisArea', 65516, 1027, '490001', '49.0001'],
  ['LocalIpv4RouterId', 65516, 1028, 'c0000201', '192.0.2.1'],
  ['LocalIpv6RouterId', 65517, 1029, V6, '2001:db8::1'],
  [
    'NodeMsd',
    65516,
    266,
    '010a 0204',
    [
      { type: 1, depth: 10 },
      { type: 2, depth: 4 },
    ],
  ],
  [
    'SrCapabilities',
    65516,
    1034,
    'c0 00 001f40 0489 0003 003e80 000064 0489 0003 0186a0',
    {
      flags: 0xc0,
      ranges: [
        { start: 16000, size: 8000 },
        { start: 100000, size: 100 },
      ],
    },
  ],
  ['SrAlgorithms', 65516, 1035, '0001', [0, 1]],
  [
    'SrLocalBlock',
    65516,
    1036,
    '00 00 0003e8 0489 0003 003a98',
    { flags: 0, ranges: [{ start: 15000, size: 1000 }] },
  ],
  ['RemoteIpv4RouterId', 65517, 1030, 'c0000202', '192.0.2.2'],
  ['RemoteIpv6RouterId', 65517, 1031, V6, '2001:db8::1'],
  ['LinkIds', 65517, 258, '00000003 00000000', { local: 3, remote: 0 }],
  ['AdminGroup', 65517, 1088, '80000001', 0x80000001],
  ['MaxBandwidth', 65517, 1089, '4cee6b28', 125e6],
  ['ReservableBandwidth', 65517, 1090, '4b3ebc20', 125e5],
  ['UnreservedBandwidth', 65517, 1091, `${'3f800000'.repeat(7)} 00000000`, [1, 1, 1, 1, 1, 1, 1, 0]],
  ['TeMetric', 65517, 1092, '01000000', 2 ** 24],
  ['Protection', 65517, 1093, '1000', { ...NO_PROTECTION, onePlusOne: true }],
  ['MplsProtocols', 65517, 1094, '40', { ldp: false, rsvpTe: true }],
  ['IgpMetric', 65517, 1095, '3f', { metric: 63, octets: 1 }],
  ['IgpMetric', 65517, 1095, '0100', { metric: 256, octets: 2 }],
  ['IgpMetric', 65517, 1095, 'fffffe', { metric: 0xfffffe, octets: 3 }],
  ['Srlgs', 65517, 1096, '00000007 00000008', [7, 8]],
  ['OpaqueLink', 65517, 1097, 'ff', Uint8Array.of(255)],
  ['LinkName', 65517, 1098, '657430', 'et0'],
  ['AdjacencySid', 65517, 1099, '30 05 0000 005dc0', { flags: 0x30, weight: 5, label: 24000 }],
  [
    'LanAdjacencySid',
    65517,
    1100,
    '60 00 0000 c0000202 005dc1',
    { flags: 0x60, weight: 0, neighbour: '192.0.2.2', label: 24001 },
  ],
  [
    'LanAdjacencySid',
    65517,
    1100,
    '00 00 0000 192168001002 00000009',
    { flags: 0, weight: 0, neighbour: '1921.6800.1002', index: 9 },
  ],
  ['LinkDelay', 65517, 1114, '80 000dac', { anomalous: true, microseconds: 3500 }],
  [
    'LinkDelayRange',
    65517,
    1115,
    '00 000064 00 0000c8',
    { min: { anomalous: false, microseconds: 100 }, max: { microseconds: 200 } },
  ],
  ['DelayVariation', 65517, 1116, '00 00000a', { microseconds: 10 }],
  ['LinkLoss', 65517, 1117, '00 0f4240', { anomalous: false, units: 1e6 }],
  [
    'IgpFlags',
    65518,
    1152,
    '91',
    { down: true, noUnicast: false, localAddress: false, propagateNssa: true, unassigned: 1 },
  ],
  ['RouteTags', 65518, 1153, '00000001 00000002', [1, 2]],
  ['ExtendedTags', 65518, 1154, '8000000000000001', [0x8000000000000001n]],
  ['PrefixMetric', 65518, 1155, '00000014', 20],
  ['OspfForwardingAddress', 65518, 1156, 'c0000209', '192.0.2.9'],
  ['OspfForwardingAddress', 65518, 1156, V6, '2001:db8::1'],
  ['OpaquePrefix', 65518, 1157, '00', Uint8Array.of(0)],
  ['PrefixSid', 65518, 1158, '40 01 0000 00000065', { flags: 0x40, algorithm: 1, index: 101 }],
];

describe('a sub-TLV', () => {
  it.each([...DESCRIPTORS, ...ATTRIBUTES])(
    '%s in TLV %d, type %d, is %s',
    (name, holder, type, text, value) => {
      bothWays(framed(holder, type, text), report(holder, LS[name]({ value })));
    },
  );

  it('for a prefix holds only the octets that count', () => {
    bothWays(
      framed(65515, 265, '14 c63360'),
      report(65515, LS.IpReachability({ length: 20, octets: hex('c63360') })),
    );
  });

  it('of length 0 is the value null, for every attribute', () => {
    for (const [name, holder, type] of ATTRIBUTES)
      bothWays(framed(holder, type, ''), report(holder, LS[name]({ value: null })));
  });

  it.each([
    [65517, 1092, '000001'],
    [65517, 1095, '00000001'],
    [65517, 1099, '300000'],
    [65517, 1100, '00000000 c0000202 0000'],
    [65517, 1096, '000000010000'],
    [65516, 1034, '00 00 001f40 0489 0004 00003e80 00'],
    [65516, 1026, '61'.repeat(256)],
    [65518, 1156, '0000000000000000'],
    [65512, 515, ''],
  ])('in TLV %d of type %d is refused at the wrong size', (holder, type, text) => {
    expect(() => codec.decode(hex(framed(holder, type, text)))).toThrow(/LSRpt\/ls-node/);
  });

  it.each([
    LS.IgpMetric({ value: { metric: 2 ** 24 } }),
    LS.IgpMetric({ value: { metric: 1.5 } }),
    LS.IgpMetric({}),
    LS.LinkDelay({ value: { microseconds: 2 ** 24 } }),
    LS.LinkDelay({ value: { microseconds: 1, unassigned: 2 ** 32 } }),
    LS.LinkDelay({ value: { microseconds: 1, unassigned: 1 } }),
    LS.LinkDelay({ value: { microseconds: 1, anomalous: 'false' } }),
    LS.LinkDelayRange({ value: { min: null, max: { microseconds: 1 } } }),
    LS.AdjacencySid({ value: { label: 16, index: 1 } }),
    LS.LanAdjacencySid({ value: { neighbour: '2001:db8::1', label: 16 } }),
  ])('$kind is not encoded with a value that does not fit', (tlv) => {
    expect(() => codec.encode(report(65517, tlv))).toThrow(/expected/);
  });

  it.each([[[null]], ['16000']])('is not encoded with the label ranges %j', (ranges) => {
    expect(() => codec.encode(report(65516, LS.SrCapabilities({ value: { ranges } })))).toThrow(/expected/);
  });

  it('keeps random values through the wire and JSON', () => {
    const random = seededRandom(1);
    for (const definition of LS.lsTlvs.spec.codecs) {
      for (let n = 0; n < 10; n++) {
        const message = codec.sample(definition, random);
        expect(codec.decode(codec.encode(message))).toEqual(message);
        expect(codec.fromJson(JSON.parse(JSON.stringify(codec.toJson(message))))).toEqual(message);
      }
    }
  });
});

it('another plugin can put a router ID in the Open without PCEP-LS', async () => {
  const tlv = LS.NodeAttributesTlv({ tlvs: [LS.LocalIpv4RouterId({ value: '192.0.2.7' })] });
  const mapping = definePlugin({
    name: 'mapping',
    requires: [LS.lsTlvs],
    pcc: (pcc) => pcc.advertise((tlvs) => void tlvs.push(tlv)),
  });
  const { pceSession, close } = await connectPair({ plugins: [LS.lsTlvs, mapping] });
  expect(find(find(pceSession.peerOpen, LS.NodeAttributesTlv), LS.LocalIpv4RouterId).value).toBe('192.0.2.7');
  await close();
});
