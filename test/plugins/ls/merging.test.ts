import * as LS from 'pcepkit/ls';
import { areaOf, readTopology } from 'pcepkit/topology';
import { describe, expect, it } from 'vitest';
import { link, linkUpdate, metric, node, prefix, removal, startPce, viewOf } from './support.js';

const near = (value) => LS.Ipv4Interface({ value });
const routerId = (value) => LS.LocalIpv4RouterId({ value });
const OSPF = { protocol: 'ospfv2' };

const file = () =>
  readTopology(`
    nodes:
      - { id: a, routerId: 10.0.0.1, sid: 16001, prefixes: 198.51.100.0/24 }
      - { id: b, routerId: 10.0.0.2 }
    links:
      - { source: a, target: b, igpMetric: 5, delay: 900, sourceAddress: 10.1.0.1 }
      - { source: a, target: b, igpMetric: 6, delay: 900, sourceAddress: 10.2.0.1 }`);

it('a link may come before its nodes, and holds them until it goes', async () => {
  const { router, network } = await startPce();
  const peer = await router();
  await peer.synchronise(link(1, 1, 2));
  await peer.report(node(2, 2, [LS.NodeName({ value: 'fra' })]));
  expect(network.links()[0].target).toBe(network.find('fra'));
  await peer.report(removal(2));
  expect(network.links()[0].target).toMatchObject({ routerId: '10.0.0.2', name: undefined });
  await peer.report(removal(1));
  expect(network.nodes()).toEqual([]);
});

it('attributes reach the topology in its own units', async () => {
  const { router, network } = await startPce();
  await (
    await router()
  ).synchronise(
    node(1, 1, [
      LS.SrCapabilities({
        value: {
          ranges: [
            { start: 1000, size: 2 },
            { start: 5000, size: 9 },
          ],
        },
      }),
      LS.NodeMsd({
        value: [
          { type: 2, depth: 1 },
          { type: 1, depth: 6 },
        ],
      }),
    ]),
    prefix(2, 1, 32, [10, 9, 9, 9], [LS.PrefixSid({ value: { index: 8 } })]),
    prefix(
      3,
      1,
      32,
      [10, 0, 0, 1],
      [LS.PrefixSid({ value: { algorithm: 128, index: 7 } }), LS.PrefixSid({ value: { index: 3 } })],
    ),
    link(4, 1, 2, [
      LS.IgpMetric({ value: { metric: 0xc5, octets: 1 } }),
      LS.MaxBandwidth({ value: 50e9 }),
      LS.ReservableBandwidth({ value: 12.5e9 }),
      LS.LinkDelay({ value: { microseconds: 3500 } }),
      LS.LinkLoss({ value: { units: 1e6 } }),
      LS.AdjacencySid({ value: { label: 24005 } }),
      LS.LinkIds({ value: { local: 4, remote: 0 } }),
    ]),
  );
  expect(network.node('10.0.0.1')).toMatchObject({ sid: 5001, msd: 6 });
  expect(network.links()).toMatchObject([
    {
      igpMetric: 5,
      bandwidth: 100e9,
      delay: 3500,
      loss: 3,
      sid: 24005,
      sourceInterface: 4,
      targetInterface: undefined,
    },
  ]);
});

it('prefixes of both families resolve end points, and a SID that a border router relays is not its own', async () => {
  const { router, network } = await startPce();
  const peer = await router();
  await peer.synchronise(
    prefix(1, 1, 16, [198, 51]),
    prefix(2, 2, 20, [198, 51, 0x6f]),
    prefix(3, 2, 32, [0x20, 1, 0xd, 0xb8], [], { type: LS.LsIpv6Prefix }),
    prefix(4, 2, 32, [10, 0, 0, 9], [LS.PrefixSid({ value: { index: 9 } })], {
      descriptors: [LS.OspfRouteType({ value: 'inter-area' })],
    }),
  );
  const owners = () =>
    ['198.51.100.7', '198.51.1.1', '2001:db8::5'].map((address) => network.find(address).id);
  expect(owners()).toEqual(['10.0.0.2', '10.0.0.1', '10.0.0.2']);
  expect(network.node('10.0.0.2').sid).toBeUndefined();
  await peer.report(removal(2));
  expect(owners()[0]).toBe('10.0.0.1');
});

it('a border router is one node in each of its areas, and ASes may share a router ID', async () => {
  const { router, network } = await startPce();
  const at = (id, area, as = 1) => ({ id, area, as });
  await (
    await router()
  ).synchronise(
    link(1, at(1, '0.0.0.0'), at(2, '0.0.0.0')),
    link(2, at(2, '0.0.0.1'), at(3, '0.0.0.1')),
    node(3, at(2, undefined, 2), [LS.IsisArea({ value: '49.0002' })]),
  );
  expect(network.owners('10.0.0.2').toSorted((a, b) => a.as - b.as)).toMatchObject([
    { as: 1, areas: ['0.0.0.0', '0.0.0.1'] },
    { as: 2, areas: ['49.0002'] },
  ]);
  expect(network.links().map(areaOf)).toEqual(['0.0.0.0', '0.0.0.1']);
});

describe('between routers', () => {
  it('a link and each attribute fall back to the remaining source, and go with the last', async () => {
    const { router, network } = await startPce();
    const [own, other] = [await router('192.0.2.1'), await router('192.0.2.2')];
    await own.synchronise(link(1, 1, 2, [metric(10)], [near('10.1.0.1')]));
    await other.synchronise(
      link(
        5,
        1,
        2,
        [metric(20), LS.AdminGroup({ value: 4 })],
        [near('10.1.0.1'), LS.Ipv4Neighbour({ value: '10.1.0.2' })],
        OSPF,
      ),
    );
    expect(network.links()).toMatchObject([{ igpMetric: 10, adminGroup: 4 }]);
    await own.report(linkUpdate(1, LS.IgpMetric({ value: null })));
    expect(network.links()).toMatchObject([{ igpMetric: 20 }]);
    await other.report(removal(5));
    expect(network.links()).toMatchObject([{ igpMetric: 1, adminGroup: 0, targetAddresses: [] }]);
    await own.report(removal(1));
    expect(network.links()).toEqual([]);
  });

  it('the more recent of equals wins, and a live session over a lost one', async () => {
    const { router, network } = await startPce();
    const [one, other] = [await router('192.0.2.1'), await router('192.0.2.2')];
    await one.synchronise(link(1, 1, 2, [metric(10)], [], OSPF));
    await other.synchronise(link(1, 1, 2, [metric(20)], [], OSPF));
    expect(network.links()).toMatchObject([{ igpMetric: 20 }]);
    await other.hangUp();
    expect(network.links()).toMatchObject([{ igpMetric: 10 }]);
  });

  it('parallel links stay apart by their interfaces, or else by their LS-IDs', async () => {
    const { router, network } = await startPce();
    const ids = (local) => [near('10.0.0.1'), LS.LinkIds({ value: { local, remote: 0 } })];
    const all = [link(1, 1, 2, [], ids(1)), link(2, 1, 2, [], ids(2)), link(3, 2, 1), link(4, 2, 1)];
    await (await router('192.0.2.1')).synchronise(...all);
    await (await router('192.0.2.2')).synchronise(...all.toReversed());
    expect(network.links()).toHaveLength(4);
  });

  it('parallel links that two sources list in different orders are paired by their attributes', async () => {
    const { router, network } = await startPce();
    const [one, other] = [await router('192.0.2.1'), await router('192.0.2.2')];
    await one.synchronise(link(1, 1, 2, [metric(10)]), link(2, 1, 2, [metric(20)]));
    await other.synchronise(link(2, 1, 2, [metric(20)]), link(1, 1, 2, [metric(10)]));
    const [kept] = network.links();
    for (const peer of [one, other]) await peer.report(removal(2));
    expect([network.links().length, network.has(kept), kept.igpMetric]).toEqual([1, true, 10]);
  });
});

describe('with a file', () => {
  it('reports lie over it, and it is as before when they go', async () => {
    const { router, network } = await startPce({ network: await file(), options: { retainMs: 0 } });
    const peer = await router();
    await peer.synchronise(
      node(1, { id: 1, as: 7 }),
      prefix(2, 1, 32, [10, 0, 0, 1], [LS.PrefixSid({ value: { index: 50 } })]),
      link(3, 1, 2, [metric(60), LS.TeMetric({ value: 3 })], [near('10.2.0.1')]),
      link(4, 1, 2, [], [near('10.3.0.1')]),
      link(5, 2, 3),
    );
    expect(network.node('a')).toMatchObject({
      as: 7,
      sid: 16050,
      prefixes: ['198.51.100.0/24', '10.0.0.1/32'],
    });
    expect(network.node('a').outgoing).toMatchObject([
      { igpMetric: 5 },
      { igpMetric: 60, teMetric: 3, delay: 900 },
      { delay: 0 },
    ]);
    await peer.report(linkUpdate(3, LS.TeMetric({ value: null })));
    expect(network.node('a').outgoing[1].teMetric).toBe(60);
    await peer.hangUp();
    expect(viewOf(network)).toEqual(viewOf(await file()));
  });

  it('a system ID joins its node when the router ID arrives, and brings its links', async () => {
    const { router, network } = await startPce({ network: await file() });
    const peer = await router();
    const [a, b] = ['0000.0000.0001', '0000.0000.0002'];
    await peer.synchronise(link(1, a, b, [metric(50)], [near('10.1.0.1')]));
    expect(network.nodes()).toHaveLength(4);
    await peer.report(
      node(2, a, [routerId('10.0.0.1')]),
      linkUpdate(1, LS.RemoteIpv4RouterId({ value: '10.0.0.2' })),
    );
    expect(network.nodes()).toMatchObject([
      { id: 'a', igpId: a },
      { id: 'b', igpId: b },
    ]);
    expect(network.links().map(({ igpMetric }) => igpMetric)).toEqual([50, 5, 6, 6]);
  });
});

describe('a change by the application', () => {
  async function learned() {
    const lab = await startPce();
    const peer = await lab.router();
    await peer.synchronise(link(1, 1, 2, [metric(10)]));
    return { ...lab, peer, one: lab.network.links()[0] };
  }

  it('stands until the routers say something new about that attribute, and returns when they withdraw it', async () => {
    const { network, peer, one } = await learned();
    network.changeLink(one, { igpMetric: 500, up: false });
    await peer.report(linkUpdate(1, metric(10), LS.AdminGroup({ value: 1 })));
    expect(one).toMatchObject({ igpMetric: 500, adminGroup: 1, up: false });
    await peer.report(linkUpdate(1, metric(11)));
    expect(one).toMatchObject({ igpMetric: 11, up: false });
    await peer.report(linkUpdate(1, LS.IgpMetric({ value: null })));
    expect(one.igpMetric).toBe(500);
  });

  it('that removes an element lasts until its next report', async () => {
    const { network, peer, errors } = await learned();
    network.removeNode('10.0.0.1');
    network.removeNode('10.0.0.2');
    await peer.report(linkUpdate(1, metric(11)));
    expect([network.links(), errors]).toMatchObject([[{ igpMetric: 11 }], []]);
  });

  it('that links to a learned node keeps that node', async () => {
    const { network, peer } = await learned();
    network.addLink(network.addNode('mine'), '10.0.0.2');
    await peer.report(removal(1));
    expect(network.nodes().map(({ id }) => id)).toEqual(['10.0.0.2', 'mine']);
  });

  it('in a watcher that throws is reported, and costs no report', async () => {
    const { network, peer, errors } = await learned();
    network.watch(() => {
      throw new Error('oops');
    });
    expect(await peer.report(link(2, 2, 3))).toEqual([]);
    await peer.report(removal(1), removal(2));
    expect([network.nodes(), errors[0].code]).toEqual([[], 'handler-failed']);
  });
});

it('other universes and topologies stay out of the search, and can be read', async () => {
  const { router, network, database } = await startPce();
  const elsewhere = link(3, 1, 2, [metric(30)]);
  await (
    await router()
  ).synchronise(
    node(4, 1, [LS.NodeName({ value: 'ams' })]),
    link(1, 1, 2, [metric(10)], [LS.MultiTopology({ value: [{ id: 0 }] })]),
    link(2, 1, 2, [metric(20)], [LS.MultiTopology({ value: [{ id: 2 }] })]),
    { ...elsewhere, tlvs: [LS.RoutingUniverse({ identifier: 2n ** 40n }), ...elsewhere.tlvs] },
  );
  expect(network.links()).toMatchObject([{ igpMetric: 10 }]);
  expect(database.scopes()).toEqual([
    { universe: 0n, mtId: 0 },
    { universe: 0n, mtId: 2 },
    { universe: 2n ** 40n, mtId: 0 },
  ]);
  expect(database.snapshot({ mtId: 2 }).links()).toMatchObject([{ igpMetric: 20, source: { name: 'ams' } }]);
  expect(database.snapshot({ universe: 2n ** 40n }).links()).toMatchObject([
    { igpMetric: 30, source: { name: undefined } },
  ]);
});
