import { ErrorObject, find, PCErr, UnknownTlv } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import * as LS from 'pcepkit/ls';
import { endPoints, Ero, PCReq, Rp } from 'pcepkit/paths';
import { describe, expect, it } from 'vitest';
import {
  answers,
  link,
  linkUpdate,
  MARKER,
  metric,
  node,
  prefix,
  removal,
  startPce,
  viewOf,
} from './support.js';

const EMPTY = { nodes: [], links: [] };
const syncing = (object) => ({ ...object, sync: true });
const request = (from, to) =>
  PCReq({ objects: [Rp({ requestId: 1, mandatory: true }), endPoints(from, to, true)] });

describe('the capability', () => {
  it('is in the Open of a PCE, with R unless that is turned off', async () => {
    for (const remote of [undefined, false]) {
      const { open } = await (await startPce({ options: { remote } })).router();
      expect(find(open, LS.LsCapability).remote).toBe(remote ?? true);
    }
  });

  it.each([
    ['the PCC did not advertise it', {}, null],
    ['the PCE withholds it from that peer', { peer: () => ({ enable: { ls: false } }) }, true],
  ])('is needed: a report gets 19/252 and Close when %s', async (_, settings, remote) => {
    const { router, network } = await startPce(settings);
    const peer = await router('192.0.2.1', { remote });
    expect(answers(await peer.synchronise(node(1, 1)))).toEqual(['19/252', 'Close']);
    expect(viewOf(network)).toEqual(EMPTY);
  });

  it.each([
    ['an IGP as its protocol', true, false, node(2, 1, [], { protocol: 'ospfv2' })],
    ['another router', true, false, link(2, 2, 1)],
    ['another router, to a PCE without R', false, true, node(2, 2)],
  ])('needs R on both sides: 19/253 and Close for a report with %s', async (_, ours, theirs, object) => {
    const { router } = await startPce({ options: { remote: ours } });
    const peer = await router('192.0.2.1', { remote: theirs });
    expect(await peer.synchronise(node(1, 1), link(3, 1, 2), link(4, '0000.0000.0002.01', 1))).toEqual([]);
    expect(answers(await peer.report(object))).toEqual(['19/253', 'Close']);
  });
});

describe('synchronisation', () => {
  it.each([LS.LsNode, LS.LsLink, LS.LsIpv4Prefix, LS.LsIpv6Prefix].map((type) => type({ lsId: 0n })))(
    'ends with a marker that is an $kind, and is not acknowledged',
    async (marker) => {
      const { router, network, database, pce } = await startPce();
      const peer = await router();
      await peer.report(syncing(link(1, 1, 2)));
      expect([database.isSynchronised(pce.sessions[0]), network.links().length]).toEqual([false, 0]);
      expect(await peer.report(marker)).toEqual([]);
      expect([database.isSynchronised(pce.sessions[0]), network.links().length]).toEqual([true, 1]);
    },
  );

  it('leaves nothing behind when it is cut short, even after a request has used it', async () => {
    const { router, network, database, clock } = await startPce({ plugins: builtins });
    const peer = await router();
    const [reply] = await peer.send(
      LS.LSRpt({ objects: [node(1, 1), link(2, 1, 2)].map(syncing) }),
      request('10.0.0.1', '10.0.0.2'),
    );
    expect(find(reply, Ero).subobjects).toMatchObject([{ address: '10.0.0.2' }]);
    await peer.report(syncing(link(3, 2, 3)), syncing(removal(2)));
    await peer.hangUp();
    await clock.advance(1000);
    expect([viewOf(network), database.entries()]).toEqual([EMPTY, []]);
  });

  it.each([
    ['a bad value', LS.LSRpt({ objects: [syncing(link(2, 1, 2, [LS.MaxBandwidth({ value: -1 })]))] })],
    [
      'a malformed sub-TLV',
      LS.LSRpt({ objects: [syncing(link(2, 1, 2, [UnknownTlv({ type: 1092, body: Uint8Array.of(1) })]))] }),
    ],
  ])('ends with 252/1 and Close at %s', async (_, message) => {
    const { router, database } = await startPce();
    const peer = await router();
    await peer.report(syncing(node(1, 1)));
    expect(answers(await peer.send(message))).toEqual(['252/1', 'Close']);
    expect(database.entries()).toEqual([]);
  });

  it.each([
    [5, 'ls-internal'],
    [2, 'ls-internal-renumbered'],
  ])('is given up when the PCC sends 252/%d', async (value, code) => {
    const { router, errors, database } = await startPce();
    const peer = await router();
    await peer.report(syncing(node(1, 1)));
    expect(answers(await peer.send(PCErr({ objects: [ErrorObject({ type: 252, value })] })))).toEqual([
      'Close',
    ]);
    expect([errors[0].code, database.entries()]).toEqual([code, []]);
  });
});

describe('a report', () => {
  it('is visible to a request in the same write', async () => {
    const peer = await (await startPce({ plugins: builtins })).router();
    await peer.synchronise(link(1, 1, 2, [metric(10)]), link(2, 1, 3), link(3, 3, 2));
    const ask = request('10.0.0.1', '10.0.0.2');
    const replies = await peer.send(ask, LS.LSRpt({ objects: [removal(3)] }), ask);
    expect(replies.map((reply) => find(reply, Ero).subobjects.length)).toEqual([2, 1]);
  });

  it('changes only what it carries, and withdraws an attribute with length 0', async () => {
    const { router, network, database } = await startPce();
    const peer = await router();
    const unknown = (...octets) => UnknownTlv({ type: 9999, body: Uint8Array.from(octets) });
    await peer.synchronise(
      link(1, 1, 2, [metric(10), LS.TeMetric({ value: 7 }), LS.Srlgs({ value: [1] }), unknown(1)]),
    );
    const [learned] = network.links();
    await peer.report(linkUpdate(1, metric(20)));
    expect(learned).toMatchObject({ igpMetric: 20, teMetric: 7, srlgs: [1] });
    expect(find(database.entries()[0].object, LS.LinkAttributesTlv).tlvs).toContainEqual(unknown(1));
    await peer.report(linkUpdate(1, LS.TeMetric({ value: null }), unknown()));
    expect(learned).toMatchObject({ igpMetric: 20, teMetric: 20, srlgs: [1] });
    expect(find(database.entries()[0].object, LS.LinkAttributesTlv).tlvs).toHaveLength(2);
  });

  it('with R removes the element, and LS-IDs that differ in their high bits are different', async () => {
    const { router, network } = await startPce();
    const peer = await router();
    await peer.synchronise(link(2n ** 63n + 1n, 1, 2), link(2n ** 63n + 2n, 2, 3));
    expect(await peer.report(removal(2n ** 63n + 1n), removal(77))).toEqual([]);
    expect(network.nodes().map(({ id }) => id)).toEqual(['10.0.0.2', '10.0.0.3']);
  });

  it('that is missing gets 6/252', async () => {
    const peer = await (await startPce()).router();
    expect(answers(await peer.report())).toEqual(['6/252']);
  });

  const twice = LS.LocalNodeDescriptors({
    tlvs: ['10.0.0.1', '10.0.0.2'].map((value) => LS.IgpRouterId({ value })),
  });
  it.each([
    ['LS-ID 0 and S', syncing(node(0, 3))],
    ['the last LS-ID', node(2n ** 64n - 1n, 3)],
    ['a new LS-ID and no descriptors', linkUpdate(9, metric(1))],
    ['no remote node', { ...node(9, 3), kind: 'ls-link' }],
    ['no router ID', LS.LsNode({ lsId: 9n, tlvs: [LS.LocalNodeDescriptors()] })],
    ['a descriptor twice', LS.LsNode({ lsId: 9n, tlvs: [twice] })],
    ['two topologies', link(9, 1, 3, [], [LS.MultiTopology({ value: [{ id: 1 }, { id: 2 }] })])],
    ['other descriptors for an LS-ID', link(1, 1, 3)],
    ['another type for an LS-ID', LS.LsNode({ lsId: 1n })],
    ['a prefix that is too long', prefix(9, 3, 33, [1, 2, 3, 4, 5])],
    ['a prefix that is cut short', prefix(9, 3, 24, [1, 2])],
    ['a bandwidth that is no number', linkUpdate(1, metric(5), LS.MaxBandwidth({ value: NaN }))],
    ['a reserved label', link(9, 1, 3, [LS.AdjacencySid({ value: { label: 3 } })])],
    [
      'an SRGB beyond the labels',
      node(9, 3, [LS.SrCapabilities({ value: { ranges: [{ start: 16, size: 2 ** 20 }] } })]),
    ],
    ['an area of 14 octets', node(9, 3, [LS.IsisArea({ value: '49'.repeat(14) })])],
  ])('with %s gets 252/1 with its LS object, and harms nothing else', async (_, object) => {
    const { router, network } = await startPce();
    const peer = await router();
    await peer.synchronise(link(1, 1, 2, [metric(10)]));
    const replies = await peer.report(object, linkUpdate(1, LS.TeMetric({ value: 4 })));
    expect(answers(replies)).toEqual(['252/1']);
    expect(replies[0].objects.at(-1)).toMatchObject({
      kind: object.kind,
      lsId: object.lsId,
      mandatory: false,
    });
    expect(network.links()).toMatchObject([{ igpMetric: 10, teMetric: 4, bandwidth: Infinity }]);
    expect(network.nodes()).toHaveLength(2);
  });

  it('is read whatever its P and I flags', async () => {
    const { router, network } = await startPce();
    expect(await (await router()).synchronise(node(1, 1, [], { mandatory: true, ignored: true }))).toEqual(
      [],
    );
    expect(network.nodes()).toHaveLength(1);
  });
});

describe('the limit', () => {
  it('gets 19/4 and Close, counts only what is held, and is for each PCC', async () => {
    const { router, network } = await startPce({ options: { maxElements: 2 } });
    const [one, other] = [await router('192.0.2.1'), await router('192.0.2.2')];
    expect(await other.synchronise(node(1, 8), node(2, 9))).toEqual([]);
    expect(await one.synchronise(node(1, 1), node(2, 2), node(2, 2), removal(2), node(3, 3))).toEqual([]);
    expect(answers(await one.report(node(4, 4)))).toEqual(['19/4', 'Close']);
    expect(network.nodes()).toHaveLength(4);
  });

  it('counts a large element as several', async () => {
    const peer = await (await startPce({ options: { maxElements: 2 } })).router();
    expect(
      answers(await peer.synchronise(node(1, 1, [LS.OpaqueNode({ value: new Uint8Array(3000) })]))),
    ).toEqual(['19/4', 'Close']);
  });

  it('allows 256 links from one node to another', async () => {
    const { router, network } = await startPce();
    const peer = await router();
    await peer.synchronise(...Array.from({ length: 256 }, (_, i) => link(i + 1, 1, 2)));
    expect([network.links().length, answers(await peer.report(link(999, 1, 2)))]).toEqual([
      256,
      ['19/4', 'Close'],
    ]);
  });

  it('stops an element that grows by updates', async () => {
    const peer = await (await startPce()).router();
    await peer.synchronise(link(1, 1, 2));
    const grow = (type) => peer.report(linkUpdate(1, UnknownTlv({ type, body: new Uint8Array(60_000) })));
    expect([await grow(1), await grow(2), answers(await grow(3))]).toEqual([[], [], ['19/4', 'Close']]);
  });

  it.each([{ maxElements: -1 }, { retainMs: NaN }, { universe: 1 }, { flapLimit: 0 }])(
    'and other options are checked: %o',
    async (options) => {
      await expect(startPce({ options })).rejects.toMatchObject({ code: 'bad-option' });
    },
  );
});

describe('what a lost session reported', () => {
  async function lost(options) {
    const lab = await startPce({ options });
    const peer = await lab.router();
    await peer.synchronise(link(1, 1, 2, [metric(10)]), link(2, 1, 3));
    await peer.hangUp();
    return lab;
  }

  it('expires after the configured time', async () => {
    const { network, clock, database } = await lost({ retainMs: 5000 });
    await clock.advance(4999);
    expect(database.entries('192.0.2.1')).toMatchObject([{ stale: true }, { stale: true }]);
    expect(network.links()).toHaveLength(2);
    await clock.advance(1);
    expect(viewOf(network)).toEqual(EMPTY);
  });

  it('goes at once with retainMs 0', async () => {
    expect(viewOf((await lost({ retainMs: 0 })).network)).toEqual(EMPTY);
  });

  it('is replaced by the next snapshot, and links that are in both stay untouched', async () => {
    const { network, router, clock } = await lost();
    const changes = [];
    network.watch(({ type }) => changes.push(type));
    await (await router()).synchronise(link(7, 1, 2, [metric(10)]));
    await clock.advance(100_000);
    expect(changes).toEqual(['link-removed', 'node-removed']);
  });

  it('survives a snapshot that is cut short, until its own time is up', async () => {
    const { network, router, clock } = await lost();
    await clock.advance(50_000);
    const again = await router();
    await again.report(link(7, 1, 2, [metric(99)]));
    expect(network.links()[0].igpMetric).toBe(99);
    await again.hangUp();
    expect(network.links()).toMatchObject([{ igpMetric: 10 }, {}]);
    await clock.advance(10_000);
    expect(viewOf(network)).toEqual(EMPTY);
  });

  it('leaves no timer when the PCE closes', async () => {
    const { pce, clock } = await lost();
    await pce.close();
    expect(clock.pending).toBe(0);
  });
});

it('a link that flaps is kept out until it has been back for the hold time', async () => {
  const { router, network, clock, database } = await startPce();
  const peer = await router();
  await peer.report(MARKER);
  const seen = [];
  for (let lsId = 1; lsId <= 6; lsId++) {
    await peer.report(removal(lsId - 1 || 99), link(lsId, 1, 2));
    seen.push(network.links().length);
    await clock.advance(9000);
  }
  expect([seen, database.entries()[0].damped]).toEqual([[1, 1, 1, 0, 0, 0], true]);
  await peer.report(linkUpdate(6, metric(5)));
  await clock.advance(1000);
  expect(network.links()).toMatchObject([{ igpMetric: 5 }]);
  await peer.report(removal(6), link(7, 1, 2));
  expect(network.links()).toHaveLength(1);
});

it('the numbers of ONOS apply to one peer, beside ours for another', async () => {
  const onos = { codePoints: LS.ONOS_CODE_POINTS };
  const { router, network } = await startPce({
    peer: (address) => (address === '192.0.2.9' ? onos : undefined),
  });
  const peer = await router('192.0.2.9', onos);
  const replies = await peer.send(`
    20 e0 005c                                # LSRpt, 224
    e0 20 0048  04 000001 0000000000000001    # link, class 224
    ff02 0010 0001 0004 0000fbf4 0004 0004 0a000001   # local node: AS and router ID
    ff03 0008 0004 0004 0a000002              # remote node
    ff04 0008 0007 0004 0a010001              # link descriptors: interface address
    ff06 0008 001d 0003 00002a 00             # link attributes: IGP metric
    e0 10 0010  04 000000 0000000000000000    # the end marker`);
  await (await router()).synchronise(link(1, 2, 1, [metric(7)]));
  expect(replies).toEqual([]);
  expect(network.links()).toMatchObject([
    { source: { as: 64500 }, sourceAddresses: ['10.1.0.1'], igpMetric: 42 },
    { igpMetric: 7 },
  ]);
  expect(network.nodes()).toHaveLength(2);
});
