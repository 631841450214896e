import { builtins } from 'pcepkit/builtins';
import { compute } from 'pcepkit/compute';
import { As4Hop, OspfAreaHop } from 'pcepkit/domain';
import * as LS from 'pcepkit/ls';
import { addressHop, Iro } from 'pcepkit/paths';
import { RSVP_TE } from 'pcepkit/setup-types';
import { SR_MPLS, SrHop } from 'pcepkit/sr-mpls';
import { stateful } from 'pcepkit/stateful';
import { readTopology, topologyToJson } from 'pcepkit/topology';
import { describe, expect, it } from 'vitest';
import { linkBetween, networkOf } from '../search/networks.js';
import { idOf, link, metric, node, prefix, startPce } from './support.js';

it('a link that is withdrawn moves the delegated LSP on it, which returns with the link', async () => {
  const own = networkOf('a-b b-z a-c:5 c-z:5');
  const { publisher, clock } = await startPce({ plugins: builtins });
  await publisher(own, { node: 'b' }, { address: '10.0.0.2' });
  await publisher(own, { node: 'c' }, { address: '10.0.0.4' });
  const more = [stateful({ forwarding: { install: () => 'up' } })];
  const { pcc } = await publisher(own, { node: 'a' }, { address: '10.0.0.1', more });
  const hops = ['10.0.0.2', '10.0.0.3'].map((address) => addressHop(address));
  const lsp = pcc.use(stateful).add({
    name: 'web',
    source: '10.0.0.1',
    destination: '10.0.0.3',
    setupType: RSVP_TE,
    hops,
    delegate: true,
    operational: 'up',
  });
  const via = async (ms) => {
    await clock.advance(ms);
    return lsp.hops[0].address;
  };
  expect(await via(1000)).toBe('10.0.0.2');
  own.changeLink(linkBetween(own, 'b', 'z'), { up: false });
  expect(await via(1000)).toBe('10.0.0.4');
  own.changeLink(linkBetween(own, 'b', 'z'), { up: true });
  expect(await via(20_000)).toBe('10.0.0.2');
});

it('SR and low-delay paths work on a learned topology, to an address in a prefix', async () => {
  const own = networkOf('a-b b-z a-c:5 c-z:5', {
    '*': { delay: 10 },
    'a-b': { delay: 900 },
    z: { prefixes: ['198.51.100.0/24'] },
  });
  const { publisher, pce } = await startPce({ plugins: builtins });
  await publisher(own, { remote: true });
  const labels = (metric) =>
    pce
      .use(compute)
      .route({ source: 'a', destination: '198.51.100.9', metric })
      .hops.map(({ label }) => label);
  expect([labels('igp'), labels('delay')]).toEqual([[16003], [16004, 16003]]);
});

it('the ASes and areas that were learned steer a domain sequence', async () => {
  const place = (as, ...areas) => ({ as, areas });
  const own = networkOf('a-b b-z a-c:5 c-z:5 a-d:9 d-z:9', {
    a: place(1, '0.0.0.0', '0.0.0.7'),
    b: place(1, '0.0.0.0'),
    z: place(1, '0.0.0.0', '0.0.0.7'),
    c: place(1, '0.0.0.7'),
    d: place(70000),
  });
  const { publisher, pce } = await startPce({ plugins: builtins });
  await publisher(own, { remote: true });
  const via = (...subobjects) => {
    const demand = {
      source: 'a',
      destination: 'z',
      setupType: RSVP_TE,
      objects: [Iro({ mandatory: true, subobjects })],
    };
    return pce.use(compute).solve([demand])[0].nodes[1].name;
  };
  expect([
    via(),
    via(OspfAreaHop({ area: '0.0.0.7' })),
    via(As4Hop({ as: 70000, loose: true }), As4Hop({ as: 1, loose: true })),
  ]).toEqual(['b', 'c', 'd']);
});

it('queries during a synchronisation do not make the search lay the network out for each report', async () => {
  const { router, pce } = await startPce({ plugins: builtins });
  const [peer, { finder }] = [await router(), pce.use(compute)];
  const query = () => finder.path({ from: idOf(1), to: idOf(21) });
  for (let n = 1; n <= 20; n++) {
    await peer.report({ ...link(n, n, n + 1), sync: true });
    query();
  }
  await peer.synchronise();
  expect([query().cost, finder.memory.layouts]).toEqual([20, 2]);
});

/** Routers 1 to 3 on a LAN, where N has the address 10.9.0.N. 2 and 3 each have a link on to 4. */
const LAN_FILE = `
  nodes:
    - { id: r1, routerId: 10.0.0.1, sid: 16001, as: 1, area: '49.0001' }
    - { id: r2, routerId: 10.0.0.2, sid: 16002, as: 1, area: '49.0001' }
    - { id: r3, routerId: 10.0.0.3, sid: 16003, as: 1, area: '49.0001' }
    - { id: r4, routerId: 10.0.0.4, sid: 16004, as: 1, area: '49.0001' }
    - { id: lan, pseudonode: true }
  links:
    - { source: r1, target: lan, igp: 10, bw: 1G, adminGroup: 1, sourceAddress: 10.9.0.1,
        lanSids: [{ neighbour: r2, sid: 24002 }, 10.0.0.3=24003] }
    - { source: r2, target: lan, igp: 10, sourceAddress: 10.9.0.2 }
    - { source: lan, target: r3, igp: 10, targetAddress: 10.9.0.3 }
    - { source: r2, target: r4, igp: 10 }
    - { source: r3, target: r4, igp: 10 }`;

/** The same as an IGP describes it, with nothing on the ways out of the LAN. */
function reported(lan, nameOf, adjacencies, extra = () => []) {
  const own = [LS.MaxBandwidth({ value: 125e6 }), LS.AdminGroup({ value: 1 }), ...adjacencies];
  const addresses = (n) => [
    LS.Ipv4Interface({ value: `10.9.0.${n}` }),
    LS.Ipv4Neighbour({ value: '10.9.0.2' }),
  ];
  return [
    ...[1, 2, 3].flatMap((n) => [
      link(n, nameOf(n), lan, [metric(10), ...(n === 1 ? own : [])], addresses(n)),
      link(10 + n, lan, nameOf(n)),
    ]),
    ...[2, 3].map((n) => link(20 + n, nameOf(n), nameOf(4), [metric(10)])),
    ...[1, 2, 3, 4].flatMap((n) => [
      node(30 + n, nameOf(n), [LS.LocalIpv4RouterId({ value: idOf(n) }), ...extra()]),
      prefix(40 + n, nameOf(n), 32, [10, 0, 0, n], [LS.PrefixSid({ value: { index: n } })]),
    ]),
  ];
}

const systemId = (n) => `0000.0000.000${n}`;
const lanSid = (neighbour, label) => LS.LanAdjacencySid({ value: { neighbour, label } });
const learning = (objects) => async (lab) => (await lab.router()).synchronise(...objects);
const publishing =
  (...roles) =>
  async (lab) => {
    const own = await readTopology(LAN_FILE);
    for (const role of roles) await lab.publisher(own, role);
  };

describe.each([
  ['in a file', LAN_FILE, () => {}],
  ['in a file and reported too', LAN_FILE, publishing({ remote: true })],
  ['published by each router', undefined, publishing(...['r1', 'r2', 'r3', 'r4'].map((node) => ({ node })))],
  [
    'from IS-IS',
    undefined,
    learning(
      reported(
        `${systemId(2)}.01`,
        systemId,
        [lanSid(systemId(2), 24002), lanSid(systemId(3), 24003)],
        () => [LS.IsisArea({ value: '49.0001' })],
      ),
    ),
  ],
  [
    'from OSPF',
    undefined,
    learning(
      reported('10.0.0.2-10.9.0.2', idOf, [
        LS.AdjacencySid({ value: { label: 24002 } }),
        lanSid('10.0.0.3', 24003),
      ]),
    ),
  ],
])('a LAN %s', (_, file, fill) => {
  async function lan() {
    const lab = await startPce({ plugins: builtins, network: file && (await readTopology(file)) });
    await fill(lab);
    const computer = lab.pce.use(compute);
    const route = (to, query) => computer.route({ source: '10.0.0.1', destination: idOf(to), ...query });
    const trace = (hops, setupType, to) =>
      computer.trace(hops, setupType, lab.network.find('10.0.0.1'), lab.network.find(idOf(to)));
    return { ...lab, computer, route, trace };
  }

  it('is one hop with the cost, bandwidth and colours of the attaching interface', async () => {
    const { computer, network } = await lan();
    const path = (more) => computer.finder.path({ from: '10.0.0.1', to: '10.0.0.3', ...more });
    expect([network.nodes().length, path().cost, path({ metric: 'hops' }).cost]).toEqual([5, 10, 1]);
    expect(
      [{ bandwidth: 1e9, includeAll: 1 }, { bandwidth: 2e9 }, { excludeAny: 1 }].map(
        (more) => path(more).found,
      ),
    ).toEqual([true, false, false]);
  });

  it('has no hop of its own in an ERO, which traces back to both links and serves as an IRO', async () => {
    const { route, trace, computer } = await lan();
    const { hops, links } = route(3, { setupType: RSVP_TE });
    expect(hops).toEqual([addressHop('10.9.0.3')]);
    for (const given of [hops, [addressHop('10.0.0.3')]]) {
      expect(trace(given, RSVP_TE, 3)).toEqual({ branches: links, complete: true });
      const objects = [Iro({ mandatory: true, subobjects: given })];
      const [outcome] = computer.solve([
        { source: '10.0.0.1', destination: '10.0.0.4', setupType: RSVP_TE, objects },
      ]);
      expect(outcome.hops).toEqual([addressHop('10.9.0.3'), addressHop('10.0.0.4')]);
    }
  });

  it('is crossed by a node SID on every equal-cost branch', async () => {
    const { route, trace } = await lan();
    const { hops, branches } = route(4);
    expect([hops.map(({ label }) => label), branches.length]).toEqual([[16004], 5]);
    expect(new Set(trace(hops, SR_MPLS, 4).branches)).toEqual(new Set(branches));
  });

  it.each([2, 3])(
    'is crossed by the LAN adjacency SID for router %d when its node SID goes another way',
    async (n) => {
      const { route, trace, network } = await lan();
      network.addLink(network.find('10.0.0.1'), network.find(idOf(n)), { igpMetric: 1, teMetric: 99 });
      const { hops, links } = route(n, { metric: 'te' });
      const nai = { local: '10.9.0.1', remote: `10.9.0.${n}` };
      expect(hops).toMatchObject([{ label: 24000 + n, nai }]);
      for (const given of [hops, [SrHop({ nai })]])
        expect(trace(given, SR_MPLS, n)).toEqual({ branches: links, complete: true });
    },
  );
});

it('a file gives a LAN no router ID or SID, gives its routers LAN SIDs, and writes them back', async () => {
  const links = ['a', 'b', 'c'].map((source) => ({ source, target: 'lan' }));
  const network = await readTopology(
    JSON.stringify({ nodes: ['a', 'b', 'c', { id: 'lan', pseudonode: true }], links }),
  );
  expect(network.node('lan')).toMatchObject({
    routerId: undefined,
    sid: undefined,
    outgoing: Array(3).fill({ sid: undefined, lanSids: undefined }),
  });
  expect(network.node('b').outgoing[0].lanSids).toEqual([
    { neighbour: 'a', sid: 24000 },
    { neighbour: 'c', sid: 24001 },
  ]);
  const json = topologyToJson(network);
  expect(topologyToJson(await readTopology(json))).toBe(json);
});

it('a file may not give one label to two neighbours on a LAN', async () => {
  await expect(readTopology(LAN_FILE.replace('24003', '24002'))).rejects.toThrow(
    'already uses the label 24002',
  );
});
