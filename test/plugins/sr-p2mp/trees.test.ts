// The shapes of trees, each shown by a packet that follows the installed labels.
import { srMpls } from 'pcepkit/sr-mpls';
import { srP2mp } from 'pcepkit/sr-p2mp';
import { Topology } from 'pcepkit/topology';
import { describe, expect, test } from 'vitest';
import { addressOf, networkOf, startLab, UNABLE } from './lab.js';

const tv = (leaves, more) => ({ name: 'tv', root: 'a', leaves: [...leaves], ...more });
const rolesOf = ({ candidates: [{ segments }] }) =>
  segments.map(({ router, role }) => `${router} ${role}`).sort();
const hopsAt = (lab, id) =>
  lab
    .root(id)
    .segments()
    .flatMap(({ branches }) => branches.map(({ hops }) => hops));
const booked = ({ site: { network } }) =>
  Object.fromEntries(
    network
      .links()
      .flatMap((link) =>
        network.booked(link) ? [[link.source.id + link.target.id, network.booked(link)]] : [],
      ),
  );
const withLinks = (links, attributes) => () => {
  const network = networkOf(links);
  for (const link of network.links())
    network.changeLink(link, attributes([link.source.id, link.target.id].sort().join('')) ?? {});
  return network;
};

test('a tree has a root, transits, buds and leaves, and every leaf gets exactly one copy', async () => {
  const lab = await startLab('ab bc bd de');
  const status = await lab.trees.set(tv('cde'));
  expect(status).toMatchObject({ state: 'up', root: 'a', leaves: ['c', 'd', 'e'], unreached: [] });
  expect(rolesOf(status)).toEqual(['a ingress', 'b transit', 'c leaf', 'd bud', 'e leaf']);
  expect(lab.ways()).toEqual(['abc', 'abd', 'abde']);
  expect(lab.site.errors).toEqual([]);
});

test('the root may be a leaf too', async () => {
  const lab = await startLab('ab');
  expect(rolesOf(await lab.trees.set(tv('ab')))).toEqual(['a bud', 'b leaf']);
  expect(lab.served()).toBe('ab');
});

test('the cheapest tree shares links that the shortest paths do not', async () => {
  const lab = await startLab('ac:15 ad:16 cd:3');
  await lab.trees.set(tv('cd'));
  expect(lab.ways()).toEqual(['ac', 'ad']);
  await lab.trees.set(tv('cd', { objective: 'cheapest' }));
  expect(lab.ways()).toEqual(['ac', 'acd']);
});

test('with spray only the root and the leaves have segments, and each copy books its own bandwidth', async () => {
  const lab = await startLab('ab bc bd de');
  const status = await lab.trees.set(tv('cde', { spray: true, bandwidth: 8 }));
  expect(rolesOf(status)).toEqual(['a ingress', 'c leaf', 'd leaf', 'e leaf']);
  expect(lab.served()).toBe('cde');
  expect(booked(lab)).toEqual({ ab: 24, bc: 8, bd: 16, de: 8 });
});

test('copies that do not fit on one link go another way, or are reported', async () => {
  const lab = await startLab(
    withLinks('ab bc bd be af:20 fb:20', (ends) => ({ bandwidth: ['ab', 'af'].includes(ends) ? 8 : 80 })),
  );
  const { unreached } = await lab.trees.set(tv('cde', { spray: true, bandwidth: 8 }));
  expect(lab.ways()).toEqual(['abc', 'afbd']);
  expect(unreached).toEqual([{ leaf: 'e', cause: 'no-path' }]);
});

test('a tree books its bandwidth once per link, and a second waits for room', async () => {
  const lab = await startLab(withLinks('ab bc bd', () => ({ bandwidth: 100e6 })));
  await lab.trees.set(tv('cd', { bandwidth: 60e6, candidates: [{ name: 'one' }, { name: 'two' }] }));
  expect(booked(lab)).toEqual({ ab: 60e6, bc: 60e6, bd: 60e6 });
  expect(await lab.trees.set({ ...tv('c', { bandwidth: 60e6 }), name: 'radio' })).toMatchObject({
    state: 'down',
  });
  await lab.trees.remove('tv');
  await lab.settle();
  expect(lab.served('radio')).toBe('c');
  expect(booked(lab)).toEqual({ ab: 60e6, bc: 60e6 });
});

test.each([
  ['affinity', { excludeAny: 1 }],
  ['an excluded node', { excludeNodes: ['b'] }],
  ['an excluded SRLG', { excludeSrlgs: [7] }],
  ['a delay bound', { bounds: { delay: 500 } }],
  ['bandwidth', { bandwidth: 16 }],
  ['the metric', { metric: 'delay' }],
])('%s steers the tree, and the SID lists in it', async (_, constraint) => {
  const poor = { adminGroup: 1, srlgs: [7], delay: 1000, bandwidth: 8 };
  const build = withLinks('ab bd ac:20 cd:20 de', (ends) => (ends === 'bd' ? poor : { delay: 100 }));
  for (const routers of [{}, { b: UNABLE, c: UNABLE }]) {
    const lab = await startLab(build, { routers });
    await lab.trees.set(tv('de', constraint));
    expect(lab.ways()).toEqual(['acd', 'acde']);
  }
});

test('a tree follows a domain tree', async () => {
  const as = { a: { as: 1 }, b: { as: 2 }, c: { as: 3 }, d: { as: 4 }, e: { as: 5 } };
  const lab = await startLab(() => networkOf('ab bd ac:30 cd:30 be', as));
  const { unreached } = await lab.trees.set(tv('bde', { domains: 'AS1 AS3 AS4; AS1 AS2' }));
  expect(lab.ways()).toEqual(['ab', 'acd']);
  expect(unreached).toEqual([{ leaf: 'e', cause: 'no-path' }]);
});

test('unreachable leaves are reported, the rest are served, and each is added when it can be', async () => {
  const lab = await startLab('ab bc bd be', { routers: { d: false } });
  lab.changeLink('be', { up: false });
  const status = await lab.trees.set(tv(['c', 'd', 'e', 'nowhere', '198.51.100.1']));
  expect(status.state).toBe('partial');
  expect(status.unreached.map(({ leaf, cause }) => `${leaf} ${cause}`)).toEqual([
    'd cannot-replicate',
    'e no-path',
    'nowhere unknown-node',
    '198.51.100.1 unknown-node',
  ]);
  expect(lab.served()).toBe('c');
  lab.changeLink('be', { up: true });
  await lab.startRouter('d');
  await lab.settle();
  expect(lab.served()).toBe('cde');
});

describe('steering', () => {
  const pair =
    (there, back, id = addressOf) =>
    () => {
      const network = new Topology();
      for (const name of 'ab') network.addNode(name, { routerId: id(name), addresses: [addressOf(name)] });
      network.addLink('a', 'b', there);
      network.addLink('b', 'a', back);
      return network;
    };
  const ends = (source, target) => ({ sourceAddresses: [source], targetAddresses: [target] });
  const ids = (sourceInterface, targetInterface) => ({ sourceInterface, targetInterface });

  test.each([
    ['an IPv4 next hop', pair(ends('10.0.0.1', '10.0.0.2'), ends('10.0.0.2', '10.0.0.1')), '10.0.0.2', false],
    [
      'an IPv6 next hop',
      pair(ends('2001:db8::1', '2001:db8::2'), ends('2001:db8::2', '2001:db8::1')),
      '2001:db8::2',
      false,
    ],
    ['a loopback, with the D flag', pair({}, {}), addressOf('b'), true],
    [
      'an unnumbered interface',
      pair(ids(5, 6), ids(6, 5)),
      { local: addressOf('a'), localInterface: 5, remote: addressOf('b'), remoteInterface: 6 },
      false,
    ],
  ])('by %s', async (_, build, nai, direct) => {
    const lab = await startLab(build);
    await lab.trees.set(tv('b'));
    const [[next, sid]] = hopsAt(lab, 'a');
    expect([next.nai, next.label, !!next.flags?.direct]).toEqual([nai, undefined, direct]);
    expect(sid.label).toBe(lab.root('b').segments()[0].label);
    expect(lab.served()).toBe('b');
  });

  test('by a SID list, across routers that cannot replicate', async () => {
    const lab = await startLab('ab bc cd ce', { routers: { b: UNABLE, c: UNABLE } });
    const status = await lab.trees.set(tv('de'));
    expect(rolesOf(status)).toEqual(['a ingress', 'd leaf', 'e leaf']);
    expect(hopsAt(lab, 'a').map((hops) => hops.map(({ nai }) => nai))).toEqual([
      [addressOf('d'), undefined],
      [addressOf('e'), undefined],
    ]);
    expect(lab.ways()).toEqual(['abcd', 'abce']);
  });

  test('around a router that has neither replication nor SIDs', async () => {
    const lab = await startLab('ab bd ac:20 cd:20', { routers: { b: false } });
    await lab.trees.set(tv('d'));
    expect(lab.ways()).toEqual(['acd']);
  });

  test('the replication SID counts against the MSD, and a next hop does not', async () => {
    const lab = await startLab('ab bc ad', { routers: { a: { more: [srMpls({ msd: 1 })] }, b: UNABLE } });
    expect((await lab.trees.set(tv('cd'))).unreached).toEqual([{ leaf: 'c', cause: 'no-path' }]);
    expect(lab.ways()).toEqual(['ad']);
  });

  test('across a LAN, each neighbour gets a copy', async () => {
    const lab = await startLab(() => {
      const network = new Topology();
      network.addNode('lan', { pseudonode: true });
      [...'abc'].forEach((id, i) => {
        network.addNode(id, { routerId: addressOf(id) });
        network.addLink(id, 'lan', { sourceAddresses: [`10.0.0.${i + 1}`] });
        network.addLink('lan', id);
      });
      return network;
    });
    await lab.trees.set(tv('bc'));
    expect(hopsAt(lab, 'a').map(([{ nai }]) => nai)).toEqual(['10.0.0.2', '10.0.0.3']);
    expect(lab.served()).toBe('bc');
  });

  test('a tree of IPv6 routers has IPv6 identifiers', async () => {
    const lab = await startLab(pair({}, {}, (name) => `2001:db8::${name}`));
    await lab.trees.set(tv('b'));
    expect(lab.root('a').candidates()).toMatchObject([{ leaves: ['2001:db8::b'], state: 'active' }]);
    expect(lab.root('b').segments()).toMatchObject([{ root: '2001:db8::a' }]);
    expect(lab.served()).toBe('b');
  });
});

test('a router gets no more branches than its multipath capability allows', async () => {
  const lab = await startLab('ab bc bd be', { routers: { b: { more: [srP2mp({ maxBranches: 2 })] } } });
  expect((await lab.trees.set(tv('cde'))).unreached).toEqual([{ leaf: 'e', cause: 'branch-limit' }]);
  expect(lab.served()).toBe('cd');
});

describe('link protection', () => {
  const RING = 'ab bc ad:15 db:15 be:15 ec:15';

  test.each([
    ['unicast SIDs', true, 0],
    ['shared segments', 'shared', 1],
  ])(
    'with %s, every leaf gets one copy while a link is down, before and after the repair',
    async (_, protect, shared) => {
      const lab = await startLab(RING);
      const { treeId } = await lab.trees.set(tv('bc', { protect }));
      expect(lab.root('d').segments().length).toBe(shared);
      for (const [ends, ways] of [
        ['ab', ['adb', 'adbc']],
        ['bc', ['ab', 'abec']],
      ]) {
        lab.changeLink(ends, { up: false }, lab.plane.network);
        expect(lab.ways()).toEqual(ways);
        lab.changeLink(ends, { up: true });
      }
      const seen = new Set();
      lab.changeLink('ab', { up: false });
      lab.atEveryStep(() => seen.add(lab.delivered('a', treeId)));
      await lab.settle();
      expect([...seen]).toEqual(['bc']);
      expect(rolesOf(lab.trees.get('tv'))).toContain('d transit');
      await lab.trees.remove('tv');
      await lab.settle();
      lab.expectNothingLeft();
    },
  );

  test('without unicast SIDs, trees share one bypass, which goes with the last of them', async () => {
    const plain = { enable: { 'pcecc-sr': false } };
    const lab = await startLab('ab ac:15 cd:15 db:15', {
      routers: { a: plain, b: plain, c: plain, d: plain },
    });
    await Promise.all(['tv', 'radio'].map((name) => lab.trees.set({ ...tv('b', { protect: true }), name })));
    expect(lab.root('c').segments()).toMatchObject([
      { root: '0.0.0.0', instanceId: 0, treeId: expect.toSatisfy((id) => id > 0) },
    ]);
    await lab.trees.remove('radio');
    await lab.settle();
    lab.changeLink('ab', { up: false }, lab.plane.network);
    expect(lab.ways()).toEqual(['acdb']);
    await lab.trees.remove('tv');
    await lab.settle();
    lab.expectNothingLeft();
  });

  test('a parallel link is the backup, and a link with no way around has none', async () => {
    const lab = await startLab(() => {
      const network = networkOf('bc');
      network.addNode('a', { routerId: addressOf('a') });
      for (const i of [1, 2])
        for (const [from, to] of ['ab', 'ba'])
          network.addLink(from, to, { igpMetric: i, sourceInterface: i, targetInterface: i });
      return network;
    });
    const { candidates } = await lab.trees.set(tv('c', { protect: 'shared' }));
    expect(candidates[0].segments.map(({ branches }) => branches[0]?.backup?.length)).toEqual([
      1,
      undefined,
      undefined,
    ]);
    lab.plane.network.changeLink(lab.plane.network.node('a').outgoing[0], { up: false });
    expect(lab.served()).toBe('c');
  });
});

test.each([
  [{ name: 'a/b' }, /name must be from 1 to 48 characters, without/],
  [{ leaves: 'bc' }, /leaves must be a list of nodes/],
  [{ root: undefined }, /root must be a node/],
  [{ bandwith: 1 }, /"bandwith" is none of name, root/],
  [{ bounds: { delay: 1, hops: 2 } }, /bounds must be a limit on one of/],
  [
    { candidates: [{ name: 'x' }, { name: 'x' }] },
    /two candidate paths are named "x" \(at tree.candidates\[1\]\)/,
  ],
  [{ candidates: [{ name: 'x', preference: -1 }] }, /preference must be from 0/],
  [{ domains: 'AS1 AS2 AS3; AS1 AS3' }, /not a tree/],
  [{ root: 'b' }, /the root of "tv" is "a", and cannot change/],
])('a policy with %j is refused, and nothing changes', async (mistake, message) => {
  const lab = await startLab('ab');
  await lab.trees.set(tv('b'));
  await expect(lab.trees.set(tv('b', mistake))).rejects.toThrow(message);
  expect(lab.trees.all().map(({ policy }) => policy)).toEqual([tv('b')]);
});
