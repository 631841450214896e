// A network as another implementation would send it. No octet here comes from our encoder.
import { createCodec } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { scriptedPeer } from 'pcepkit/testing';
import { describe, expect, it } from 'vitest';
import { answers, startPce } from './support.js';

const uint = (octets) => (value) => value.toString(16).padStart(2 * octets, '0');
const [u8, u16, u24, u32, u64] = [1, 2, 3, 4, 8].map(uint);
const ip = (text) => text.split('.').map(Number).map(u8).join('');
const sized = (head, extra, parts) => head + u16(extra + parts.join('').length / 2) + parts.join('');
const tlv = (type, ...parts) => {
  const bare = sized(u16(type), 0, parts);
  return bare.padEnd(8 * Math.ceil(bare.length / 8), '0');
};
const object = (objectClass, type, ...parts) => sized(u8(objectClass) + u8(type << 4), 4, parts);
const mandatory = (objectClass, ...parts) => sized(u8(objectClass) + '12', 4, parts);
const message = (type, ...objects) => sized('20' + u8(type), 4, objects);

const [NODE, LINK, PREFIX] = [1, 2, 3];
const [SYNC, REMOVE] = [1, 2];
const [ISIS_L2, OSPF, DIRECT] = [2, 3, 4];
const [LOCAL, REMOTE, LINK_NAMES, PREFIX_NAMES, OF_NODE, OF_LINK, OF_PREFIX] = [
  65512, 65513, 65514, 65515, 65516, 65517, 65518,
];
const ls = (type, protocol, flags, lsId, ...tlvs) =>
  object(248, type, u8(protocol), u24(flags), u64(lsId), ...tlvs);
const report = (...objects) => message(252, ...objects);
const MARKER = ls(NODE, 0, 0, 0);

const open = (remote) => [
  message(
    1,
    object(
      1,
      1,
      '20000001', // Version 1, no timers
      tlv(65510, u32(+remote)),
      tlv(34, '00000002', '00010000', tlv(26, '0000000a')), // RSVP-TE and SR, with an MSD of 10
    ),
  ),
  message(2),
];

/** 1-2-4 costs 20 and 1-3-4 costs 30. Router N is 10.0.0.N, and has 10.A.B.N on the link between A and B. */
const LINKS = [
  [1, 2, 10],
  [2, 4, 10],
  [1, 3, 15],
  [3, 4, 15],
].flatMap(([a, b, cost]) => [
  [a, b, cost],
  [b, a, cost],
]);
const routerId = (n) => ip(`10.0.0.${n}`);
const end = (at, other) => `10.${Math.min(at, other)}.${Math.max(at, other)}.${at}`;
/** LS-IDs that differ only above bit 32. */
const idOf = (a, b = 0) => BigInt(10 * a + b) << 40n;

function dialect({ protocol, full }) {
  const isis = protocol === ISIS_L2;
  const more = (...tlvs) => (full ? tlvs : []);
  const name = (type, n) =>
    tlv(
      type,
      ...more(tlv(512, u32(64500)), tlv(513, u32(0)), isis ? '' : tlv(514, u32(0))),
      tlv(515, isis ? uint(6)(n) : routerId(n)),
    );
  const first = (type, lsId, n, ...tlvs) =>
    ls(type, protocol, SYNC, lsId, ...more(tlv(65511, u64(0))), name(LOCAL, n), ...tlvs);
  const metric = (cost) => tlv(1095, isis ? u24(cost) : u16(cost));

  const node = (n, id = routerId(n)) =>
    first(
      NODE,
      idOf(n),
      n,
      tlv(
        OF_NODE,
        isis || full ? tlv(1028, id) : '',
        ...more(
          tlv(263, u16(0), u16(2)),
          tlv(266, '010a'), // Base MPLS MSD 10
          tlv(1024, '00'),
          tlv(1025, 'abcdef'),
          tlv(1026, '72' + u8(0x30 + n)),
          isis ? tlv(1027, '490001') : '',
          tlv(1029, '20010db8' + uint(12)(n)),
          tlv(1035, '0001'),
          tlv(1037, '80'), // A mapping server's preference, which we do not know
        ),
        // Inside the value the SID/Label sub-TLV is not padded: 1000 labels from 20000.
        tlv(1034, isis ? '8000' : '0000', u24(1000), u16(1161), u16(3), u24(20000)),
      ),
    );

  const link = (a, b, cost, remoteId = full ? routerId(b) : undefined) =>
    first(
      LINK,
      idOf(a, b),
      a,
      name(REMOTE, b),
      tlv(LINK_NAMES, ...more(tlv(258, u32(b), u32(a))), tlv(259, ip(end(a, b))), tlv(260, ip(end(b, a)))),
      tlv(
        OF_LINK,
        remoteId ? tlv(1030, remoteId) : '',
        ...more(
          tlv(1028, routerId(a)),
          tlv(1088, u32(1)),
          tlv(1089, '4e9502f9'), // 1.25e9 octets a second
          tlv(1090, '4e9502f9'),
          tlv(1091, '4e9502f9'.repeat(8)),
          tlv(1092, u32(cost)),
          tlv(1093, '0200'),
          tlv(1094, 'c0'),
          tlv(1096, u32(7), u32(8)),
          tlv(1097, 'ff'),
          tlv(1098, '657468'),
          tlv(1114, u32(500)),
        ),
        metric(cost),
        tlv(1099, isis ? '30' : '60', '000000', u24(24000 + b)), // A local label
      ),
    );

  /** `relayed`: a border router passes it on from another area or level. */
  const prefix = (lsId, n, reach, { index, relayed } = {}) =>
    first(
      PREFIX,
      lsId,
      n,
      tlv(PREFIX_NAMES, !isis && (full || relayed) ? tlv(264, relayed ? '02' : '01') : '', tlv(265, reach)),
      tlv(
        OF_PREFIX,
        ...more(tlv(1152, '00'), tlv(1153, u32(9)), tlv(1154, u64(9)), tlv(1155, u32(0)), tlv(1157, '01')),
        // IS-IS has the flags R (re-advertised) and N (node).
        index ? tlv(1158, isis ? (relayed ? 'e0' : '40') : '00', '000000', u32(index)) : '',
      ),
    );

  const router = (n) => [
    ...LINKS.filter(([a]) => a === n).map((one) => link(...one)),
    prefix(idOf(n, 8), n, '20' + routerId(n), { index: n }),
    ...(n === 4 ? [prefix(idOf(n, 9), n, '18c63364')] : []), // 198.51.100.0/24
    node(n),
  ];
  const update = (type, lsId, attributes) => report(ls(type, protocol, 0, lsId, attributes));
  return { node, link, prefix, router, metric, update };
}

async function start() {
  const lab = await startPce({ plugins: builtins });
  async function connect(n, remote) {
    const connection = await lab.transport.connect({
      host: '127.0.0.1',
      port: 4189,
      localAddress: `10.0.0.${n}`,
    });
    const peer = scriptedPeer(connection, createCodec(builtins));
    await peer.send(...open(remote));
    return peer;
  }
  return { ...lab, connect };
}

const LEAST_TE_METRIC = mandatory(6, '00000002', u32(0));

/** Sends `before` and two requests in one write. Gives the hops for RSVP-TE and the labels for SR. */
async function ask(peer, before = [], to = '10.0.0.4', from = '10.0.0.1', iro = '') {
  const request = (id, ...tlvs) =>
    message(3, mandatory(2, u32(0), u32(id), ...tlvs), mandatory(4, ip(from), ip(to)), LEAST_TE_METRIC, iro);
  const replies = await peer.send(...before, request(1), request(2, tlv(28, u32(1))));
  expect(answers(replies)).toEqual(['PCRep', 'PCRep']);
  return replies.map(({ objects }) =>
    objects.find(({ kind }) => kind === 'ero')?.subobjects.map(({ label, address }) => label ?? address),
  );
}

const VIA_2 = ['10.1.2.2', '10.2.4.4'];
const VIA_3 = ['10.1.3.3', '10.3.4.4'];

describe.each([
  { title: 'OSPF, minimal', protocol: OSPF },
  { title: 'OSPF, full', protocol: OSPF, full: true },
  { title: 'IS-IS, minimal', protocol: ISIS_L2 },
  { title: 'IS-IS, full', protocol: ISIS_L2, full: true },
])('$title', (style) => {
  const { node, link, prefix, router, metric, update } = dialect(style);

  async function learned(...more) {
    const lab = await start();
    const peer = await lab.connect(1, true);
    expect(await peer.send(report(...[1, 2, 3, 4].flatMap(router), ...more), report(MARKER))).toEqual([]);
    return { ...lab, peer };
  }

  it('paths follow an update, a withdrawal and a removal', async () => {
    const { peer, errors } = await learned();
    const change = (...attributes) => [update(LINK, idOf(2, 4), tlv(OF_LINK, ...attributes))];
    expect(await ask(peer)).toEqual([VIA_2, [20004]]);
    expect(await ask(peer, [], '198.51.100.7')).toEqual([VIA_2, [20004]]);
    expect(await ask(peer, change(tlv(1092, u32(99))))).toEqual([VIA_3, [20003, 20004]]);
    expect(await ask(peer, change(tlv(1092)))).toEqual([VIA_2, [20004]]);
    expect(await ask(peer, change(metric(50)))).toEqual([VIA_3, [20004]]);
    const remove = (type, lsId) => [report(ls(type, style.protocol, REMOVE, lsId))];
    expect(await ask(peer, remove(LINK, idOf(3, 4)))).toEqual([VIA_2, [20004]]);
    expect(await ask(peer, remove(PREFIX, idOf(4, 8)))).toEqual([VIA_2, [20002, 24004]]);
    expect(await ask(peer, remove(LINK, idOf(2, 4)))).toEqual([undefined, undefined]);
    expect(errors).toEqual([]);
  });

  if (style.full)
    it('a domain sequence finds the AS and the area', async () => {
      const { peer } = await learned();
      // RFC 7897: subobject 5 is an AS, 6 an OSPF area and 7 an IS-IS area.
      const area = (n) =>
        style.protocol === OSPF ? '06080000' + u32(n) : '07080300' + u24(0x490001 + n) + '00';
      const within = (as, n) =>
        ask(peer, [], undefined, undefined, mandatory(10, '05080000', u32(as), area(n)));
      const none = [undefined, undefined];
      expect([await within(64500, 0), await within(64500, 1), await within(64501, 0)]).toEqual([
        [VIA_2, [20004]],
        none,
        none,
      ]);
    });

  it('an overloaded router starts and ends paths, and carries none', async () => {
    const { peer } = await learned();
    const flags = (value) => [update(NODE, idOf(2), tlv(OF_NODE, tlv(1024, value)))];
    expect(await ask(peer, flags('80'))).toEqual([VIA_3, [20004]]);
    expect(await ask(peer, [], '10.0.0.2')).toEqual([['10.1.2.2'], [20002]]);
    expect(await ask(peer, [], '10.0.0.4', '10.0.0.2')).toEqual([['10.2.4.4'], [20004]]);
    expect(await ask(peer, flags('00'))).toEqual([VIA_2, [20004]]);
  });

  it('a prefix that a border router passes on still ends at its owner', async () => {
    const { peer } = await learned(
      prefix(1, 2, '18c63364', { index: 9, relayed: true }),
      prefix(2, 2, '20' + routerId(4), { index: 4, relayed: true }),
    );
    const withoutOwnSid = [report(ls(PREFIX, style.protocol, REMOVE, idOf(2, 8)))];
    expect(await ask(peer, withoutOwnSid, '198.51.100.7')).toEqual([VIA_2, [20004]]);
  });

  it("a link that gives its far end another router's ID does not hide that router", async () => {
    const { peer, connect } = await learned();
    await (await connect(3, true)).send(report(link(1, 2, 10, routerId(4)), MARKER));
    expect(await ask(peer)).toEqual([VIA_2, [20004]]);
  });

  it.each([2, 4])('two routers are apart again once %d gives up the ID of the other', async (n) => {
    const lab = await start();
    const peer = await lab.connect(1, true);
    const wrong = node(n, routerId(6 - n));
    await peer.send(report(wrong, ...[1, 2, 3, 4].flatMap(router), wrong, MARKER));
    const mended = [update(NODE, idOf(n), tlv(OF_NODE, tlv(1028, routerId(n))))];
    expect(await ask(peer, mended)).toEqual([VIA_2, [20004]]);
    expect(lab.network.nodes()).toHaveLength(4);
  });

  it('the router ID 0.0.0.0 joins no routers', async () => {
    const { peer, network } = await learned(node(2, u32(0)), node(3, u32(0)));
    expect([network.nodes().length, await ask(peer)]).toEqual([4, [VIA_2, [20004]]]);
  });
});

it.each([false, true])('routers that each report themselves give the same paths (full: %s)', async (full) => {
  const { connect } = await start();
  const { router } = dialect({ protocol: DIRECT, full });
  let peer;
  for (const n of [4, 3, 2, 1]) await (peer = await connect(n, false)).send(report(...router(n), MARKER));
  expect(await ask(peer)).toEqual([VIA_2, [20004]]);
});

const { router } = dialect({ protocol: OSPF });
const local = (...tlvs) => tlv(LOCAL, ...tlvs);

it.each([
  ['an LS object that is too short', object(248, NODE, u32(0))],
  ['a router ID of 19 octets', ls(NODE, OSPF, SYNC, 1, local(tlv(515, '01'.repeat(19))))],
  ['a universe of 4 octets', ls(NODE, OSPF, SYNC, 1, tlv(65511, u32(1)), local(tlv(515, routerId(1))))],
  ['no descriptors', ls(LINK, OSPF, SYNC, 1)],
])('%s ends a synchronisation with one PCErr, and nothing of its message stays', async (_, bad) => {
  const { connect, network, database, errors } = await start();
  const peer = await connect(1, true);
  const replies = await peer.send(report(...router(1), bad, ...router(2), MARKER));
  expect([answers(replies), errors.length]).toEqual([['252/1', 'Close'], 1]);
  expect([network.nodes(), database.entries()]).toEqual([[], []]);
});

it('a sub-TLV that runs past its TLV ends the session as any malformed message does', async () => {
  const { connect, database } = await start();
  const peer = await connect(1, true);
  const bad = ls(NODE, OSPF, SYNC, 1, local(u16(515), u16(8), routerId(1)));
  const replies = await peer.send(report(...router(1)), report(bad));
  expect([replies, database.entries()]).toMatchObject([[{ kind: 'Close' }], []]);
});
