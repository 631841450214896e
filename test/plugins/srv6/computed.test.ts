import { builtins } from 'pcepkit/builtins';
import { compute } from 'pcepkit/compute';
import { paths } from 'pcepkit/paths';
import { policies } from 'pcepkit/policies';
import { PathFinder } from 'pcepkit/search';
import { srPolicy } from 'pcepkit/sr-policy';
import { SRV6, srv6, Srv6Hop } from 'pcepkit/srv6';
import { stateful } from 'pcepkit/stateful';
import { connectPair, settle } from 'pcepkit/testing';
import { readTopology, topology, topologyToJson } from 'pcepkit/topology';
import { expect, onTestFinished, test } from 'vitest';
import { roundsOf } from '../../rounds.js';
import { meets, valueOf } from '../search/exhaustive.js';
import { lanNetwork, randomNetwork, randomSpec, seeded } from '../search/networks.js';
import { srv6RoutersOf } from './forwarding.js';

const ROUNDS = 60 * roundsOf(4);

// The IGP goes a > b > d. `plain` has no SRv6, and the quick way from c to d is the IGP's last choice.
const NETWORK = `
nodes:
  - { id: a, routerId: 192.0.2.1, addresses: ["2001:db8::1"], srv6Sid: "fc00:0:1::" }
  - { id: b, routerId: 192.0.2.2, srv6Sid: "fc00:0:2::" }
  - { id: plain, routerId: 192.0.2.5 }
  - { id: c, routerId: 192.0.2.3, endSid: "FC00:0:3:0::" }
  - { id: d, routerId: 192.0.2.4, addresses: ["2001:db8::4"], srv6Sid: "fc00:0:4::" }
links:
  - { source: a, target: b, igp: 1, delay: 900, bandwidth: 10G }
  - { source: b, target: d, igp: 1, delay: 900, bandwidth: 10G }
  - { source: a, target: plain, igp: 1, delay: 100 }
  - { source: plain, target: c, igp: 1, delay: 100 }
  - { source: d, target: c, igp: 9, delay: 100, srv6Sid: "fc00:0:4:e003::", reverseSrv6Sid: "fc00:0:3:e004::" }
`;
const ENDS = { source: '2001:db8::1', destination: '2001:db8::4', setupType: SRV6 };
const sidsOf = ({ hops }) => hops.map(({ sid }) => sid);

async function site(options = {}) {
  const network = await readTopology(NETWORK);
  const forwarding = { install: () => 'up' };
  const pair = await connectPair({
    plugins: builtins,
    pce: { plugins: [topology({ network })] },
    pcc: {
      plugins: [srv6({ headEnd: true, ...options }), srPolicy({ headEnd: true }), stateful({ forwarding })],
    },
  });
  onTestFinished(pair.close);
  const routesOf = (holder) =>
    srv6RoutersOf(network)
      .send(network.node('a'), sidsOf(holder))
      .map((walk) => walk.map(({ target }) => target.id).join(' '));
  return { ...pair, network, routesOf };
}

test('a request gets the End and End.X SIDs that take a packet the best way', async () => {
  const { pcc, routesOf } = await site();
  const [plain] = (await pcc.use(paths).request(ENDS)).paths;
  expect([sidsOf(plain), routesOf(plain)]).toEqual([['fc00:0:4::'], ['b d']]);
  const [quick] = (await pcc.use(paths).request({ ...ENDS, metric: 'delay' })).paths;
  expect(quick.hops).toMatchObject([
    { sid: 'fc00:0:3::', behaviour: 'end' },
    { sid: 'fc00:0:3:e004::', behaviour: 'end.x' },
  ]);
  expect(routesOf(quick)).toEqual(['plain c d']);
});

test("the router's MSD leaves the best list that fits, or no path", async () => {
  const { pcc, routesOf } = await site({ msd: { encapsulation: 1 } });
  expect(routesOf((await pcc.use(paths).request({ ...ENDS, metric: 'delay' })).paths[0])).toEqual(['b d']);
  expect((await pcc.use(paths).request({ ...ENDS, bounds: { delay: 500 } })).paths).toEqual([]);
});

test('a destination with no SID has no path, and the answer says so', async () => {
  const { pce } = await site();
  expect(pce.use(compute).route({ source: 'a', destination: 'plain', setupType: SRV6 })).toMatchObject({
    found: false,
    message: expect.stringContaining('the SRv6 SIDs that the network has'),
  });
});

test('an SRv6 policy books its links, and moves when one fails or a SID changes', async () => {
  const { pce, pcc, pceSession, clock, network, routesOf } = await site();
  const wanted = { colour: 7, endpoint: ENDS.destination, bindingSid: 'fc00:0:1:b007::' };
  await pce.use(policies).create(pceSession, { name: 'six', ...wanted, setupType: SRV6, bandwidth: 1e9 });
  const lsp = pcc.use(stateful).get('six');
  const booked = () => network.links().flatMap((link) => (network.booked(link) ? link.target.id : []));
  const pass = async () => (await clock.advance(1000), await settle());
  expect([routesOf(lsp), booked()]).toEqual([['b d'], ['b', 'd']]);

  const [link] = network.node('b').outgoing.filter(({ target }) => target.id === 'd');
  network.changeLink(link, { up: false });
  await pass();
  expect([routesOf(lsp), booked()]).toEqual([['plain c d'], ['plain', 'c', 'd']]);

  network.changeNode('d', { srv6Sid: 'fc00:0:44::' });
  await pass();
  expect([sidsOf(lsp), pcc.use(policies).of(lsp)]).toMatchObject([['fc00:0:44::'], wanted]);
});

test("an End.X SID in another's list is reached by the IGP", async () => {
  const { pce, network } = await site();
  const hops = [Srv6Hop({ sid: 'FC00:0:3:E004::' })];
  const { branches, complete } = pce.use(compute).trace(hops, SRV6, network.node('a'), network.node('d'));
  expect([branches.map(({ target }) => target.id).sort(), complete]).toEqual([['c', 'd', 'plain'], true]);
});

test('a topology file keeps its SRv6 SIDs, and refuses one that is no IPv6 address', async () => {
  const again = await readTopology(topologyToJson(await readTopology(NETWORK)));
  expect(again.withSrv6Sid('fc00:0:3:e004::')).toMatchObject([{ source: { id: 'c' }, target: { id: 'd' } }]);
  await expect(readTopology(NETWORK.replace('fc00:0:2::', '10.0.0.2'))).rejects.toThrow(
    /"srv6Sid" of node "b" must be an IPv6 address/,
  );
});

test('on random networks every branch meets the constraints, and no list within the MSD is cheaper', () => {
  const seen = { none: 0, several: 0, adjacency: 0 };
  for (let seed = 0; seed < ROUNDS; seed++) {
    const random = seeded(seed);
    const network = seed % 4 ? randomNetwork(random) : lanNetwork(random);
    const finder = new PathFinder(network);
    const kinds = ['bandwidth', 'affinities', 'bounds'].filter(() => random.chance(0.3));
    const spec = { ...randomSpec(random, network, kinds), metric: random.pick(['igp', 'te', 'delay']) };
    const labels = finder.path({ ...spec, segments: {} });
    for (const node of network.nodes().filter(({ pseudonode }) => !pseudonode && random.chance(0.8)))
      network.changeNode(node, { srv6Sid: `fc00:${random.chance(0.1) ? 'a' : node.index + 1}::` });
    for (const link of network
      .links()
      .filter(({ source, target }) => !source.pseudonode && !target.pseudonode))
      if (random.chance(0.7)) network.changeLink(link, { srv6Sid: `fc00:e::${link.index + 1}` });

    const msd = 1 + random.below(3);
    const path = finder.path({ ...spec, segments: { msd, srv6: true } });
    const routers = srv6RoutersOf(network);
    const fits = (walks) => walks.every((walk) => meets(network, spec, walk));
    const costOf = (walks) => Math.max(...walks.map((walk) => valueOf(walk, spec.metric)));
    const best = Math.min(...routers.lists(spec.from, spec.to, msd).filter(fits).map(costOf));
    expect(path.found ? path.cost : Infinity, `seed ${seed}`).toBe(best);
    expect(finder.path({ ...spec, segments: {} }).segments, `seed ${seed}`).toEqual(labels.segments);
    if (!path.found) seen.none++;
    if (!path.found) continue;

    const sids = path.segments.map(({ node, link }) => (link ?? node).srv6Sid);
    const walks = routers.send(spec.from, sids);
    expect([...new Set(walks.map((walk) => walk.at(-1).target.id))], `seed ${seed}`).toEqual([spec.to.id]);
    expect([fits(walks), costOf(walks), sids.length <= msd], `seed ${seed}`).toEqual([true, best, true]);
    seen.several += sids.length > 1;
    seen.adjacency += path.segments.some(({ link }) => link);
  }
  expect(Math.min(...Object.values(seen))).toBeGreaterThan(0);
});
