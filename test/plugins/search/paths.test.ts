import { PathFinder, measure } from 'pcepkit/search';
import { describe, expect, it } from 'vitest';
import { roundsOf } from '../../rounds.js';
import { allPaths, byRank, feasiblePaths, meets, rankOf, valueOf } from './exhaustive.js';
import {
  idsOf,
  KINDS,
  lanNetwork,
  linkBetween,
  networkOf,
  randomNetwork,
  randomSpec,
  seeded,
} from './networks.js';

const ROUNDS = roundsOf(400);

function without(spec, constraint) {
  const [name, metric] = constraint.split('.');
  const rest = { ...spec, [name]: undefined };
  return metric
    ? { ...spec, bounds: Object.fromEntries(Object.entries(spec.bounds).filter(([key]) => key !== metric)) }
    : rest;
}

/** Says whether there was a path. */
function agreesWithExhaustiveSearch(topology, finder, spec, seed) {
  const feasible = feasiblePaths(topology, spec);
  const result = finder.path(spec);
  expect(result.found, `seed ${seed}`).toBe(feasible.length > 0);
  if (!result.found) return false;
  const best = feasible.map((path) => rankOf(topology, spec, [path])).sort(byRank)[0];
  expect(
    feasible.map((path) => path.map(({ index }) => index)),
    `seed ${seed}`,
  ).toContainEqual(result.links.map(({ index }) => index));
  expect(rankOf(topology, spec, [result.links]), `seed ${seed}`).toEqual(best);
  expect(result.cost).toBeCloseTo(best[1], 6);
  expect(measure(result, 'loss')).toBeCloseTo(valueOf(result.links, 'loss'), 9);
  return true;
}

describe('on random networks', () => {
  it.each([...Object.keys(KINDS).map((kind) => [kind, [kind]]), ['any mixture', undefined]])(
    'the best path under %s is that of exhaustive search',
    (_, kinds) => {
      let found = 0;
      for (let seed = 0; seed < ROUNDS; seed++) {
        const random = seeded(seed);
        const topology = randomNetwork(random);
        found += agreesWithExhaustiveSearch(
          topology,
          new PathFinder(topology),
          randomSpec(random, topology, kinds),
          seed,
        );
      }
      expect(found).toBeGreaterThan(ROUNDS / 5);
    },
  );

  it('the best path across LANs is that of exhaustive search', () => {
    let found = 0;
    for (let seed = 0; seed < 2 * ROUNDS; seed++) {
      const random = seeded(seed);
      const topology = lanNetwork(random);
      const finder = new PathFinder(topology);
      found += agreesWithExhaustiveSearch(topology, finder, randomSpec(random, topology), seed);
    }
    expect(found).toBeGreaterThan(ROUNDS / 2);
  });

  it('answers stay right while the network changes', () => {
    for (let seed = 0; seed < ROUNDS / 20; seed++) {
      const random = seeded(seed);
      const { pick, below, chance } = random;
      const topology = randomNetwork(random);
      const finder = new PathFinder(topology);
      const releases = [];
      const changes = [
        () =>
          topology.changeLink(pick(topology.links()), {
            igpMetric: below(9),
            up: chance(0.8),
            srlgs: [below(9)],
          }),
        () =>
          topology.changeLink(pick(topology.links()), {
            bandwidth: pick([10, 100]),
            adminGroup: below(4),
            delay: 100 * below(9),
          }),
        () => releases.push(topology.book([pick(topology.links())], 30, below(8))),
        () => releases.shift()?.(),
        () => topology.links().length > 8 && topology.removeLink(pick(topology.links())),
        () => topology.addLink(pick(topology.nodes()), pick(topology.nodes()), { bandwidth: 40 }),
        () => {
          const node = pick(topology.nodes());
          topology.removeNode(node);
          topology.addLink(topology.addNode(node.id), pick(topology.nodes()), { bandwidth: 100 });
          topology.addLink(pick(topology.nodes()), node.id, { bandwidth: 100 });
        },
      ];
      for (let step = 0; step < 40; step++) {
        pick(changes)();
        agreesWithExhaustiveSearch(topology, finder, randomSpec(random, topology), `${seed}.${step}`);
      }
    }
  });

  it('the constraints that are blamed leave no path, and any fewer of them do', () => {
    const causes = new Set();
    for (let seed = 0; seed < 2 * ROUNDS; seed++) {
      const random = seeded(seed);
      const topology = randomNetwork(random);
      const spec = randomSpec(
        random,
        topology,
        ['bandwidth', 'affinities', 'bounds', 'exclusions', 'waypoints'].filter(() => random.chance(0.6)),
      );
      const result = new PathFinder(topology).path(spec);
      if (result.found) continue;
      const all = [
        'bandwidth',
        'excludeAny',
        'includeAny',
        'includeAll',
        'exclude',
        'via',
        ...Object.keys(spec.bounds ?? {}).map((metric) => `bounds.${metric}`),
      ];
      const blamed = all.filter((name) => !result.constraints.includes(name)).reduce(without, spec);
      const hasPath = (one) => allPaths(spec.from, spec.to).some((path) => meets(topology, one, path));
      expect(hasPath(blamed), `seed ${seed}`).toBe(false);
      for (const name of result.constraints)
        expect(hasPath(without(blamed, name)), `seed ${seed}, ${name}`).toBe(true);
      for (const name of result.constraints.length ? result.constraints : [result.cause]) causes.add(name);
    }
    expect([...causes]).toEqual(
      expect.arrayContaining(['disconnected', 'bandwidth', 'includeAny', 'exclude', 'via', 'bounds.delay']),
    );
  });

  it('the k best paths are those of exhaustive search, each once', () => {
    for (let seed = 0; seed < ROUNDS; seed++) {
      const random = seeded(seed);
      const topology = randomNetwork(random);
      const spec = randomSpec(random, topology);
      const expected = feasiblePaths(topology, spec)
        .map((path) => rankOf(topology, spec, [path]))
        .sort(byRank)
        .slice(0, 8);
      const { paths = [] } = new PathFinder(topology).alternatives(spec, 8);
      expect(
        paths.map(({ links }) => rankOf(topology, spec, [links])),
        `seed ${seed}`,
      ).toEqual(expected);
      expect(new Set(paths.map(({ links }) => links.map(({ index }) => index).join())).size).toBe(
        paths.length,
      );
      expect(paths.every(({ links }) => meets(topology, spec, links))).toBe(true);
    }
  });
});

describe('a search', () => {
  it('adds metrics beyond 32 bits exactly', () => {
    const finder = new PathFinder(
      networkOf('a-b:4294967295 b-c:4294967295 c-z:4294967295 a-x:4294967295 x-y:4294967295 y-z:4294967294'),
    );
    expect(finder.path({ from: 'a', to: 'z' })).toMatchObject({ cost: 12884901884 });
    expect(idsOf(finder.path({ from: 'a', to: 'z' }))).toBe('a x y z');
    expect(finder.path({ from: 'a', to: 'z', metric: 'hops', bounds: { igp: 12884901883 } }).found).toBe(
      false,
    );
  });

  it('goes the long way round to a waypoint instead of there and back', () => {
    const finder = new PathFinder(networkOf('a-m m-z m-w a-x:5 x-w:5'));
    expect(idsOf(finder.path({ from: 'a', to: 'z', via: [{ nodes: ['w'] }] }))).toBe('a x w m z');
  });

  it('gives the empty path from a node to itself', () => {
    expect(new PathFinder(networkOf('a-b')).path({ from: 'a', to: '10.0.0.1' })).toMatchObject({
      found: true,
      cost: 0,
      links: [],
    });
  });

  it('names the cause when there is no path', () => {
    const finder = new PathFinder(networkOf('a>b c-d', { '*': { bandwidth: 1e9 } }));
    expect(finder.path({ from: 'a', to: 'nowhere\x1b' })).toMatchObject({
      cause: 'unknown-node',
      unknown: ['to'],
      message: 'there is no node "nowhere\\u001b"',
    });
    expect(finder.path({ from: 'b', to: 'a', bandwidth: 1 })).toMatchObject({
      cause: 'disconnected',
      message: 'no links lead from "b" to "a"',
    });
    expect(finder.path({ from: 'a', to: 'b', bandwidth: 2.5e9 }).message).toBe(
      'there is no path from "a" to "b" with a bandwidth of 2.5 Gb/s',
    );
  });

  it("does not count an LSP's own booking against it, and counts it again afterwards", () => {
    const topology = networkOf('a-b a-c c-b', { '*': { bandwidth: 10 } });
    const links = [linkBetween(topology, 'a', 'b')];
    topology.book(links, 8, 3);
    const finder = new PathFinder(topology);
    const spec = { from: 'a', to: 'b', bandwidth: 9 };
    const holding = { links, bandwidth: 8, holdPriority: 3, booked: true, signalled: false };
    expect(idsOf(finder.path({ ...spec, holding }))).toBe('a b');
    expect(idsOf(finder.path(spec))).toBe('a c b');
    expect(idsOf(finder.path({ ...spec, setupPriority: 2 }))).toBe('a b');
  });

  it('takes what routers report as unreserved, and credits only what they have signalled', () => {
    const topology = networkOf('a-b', { '*': { bandwidth: 10, unreserved: [10, 10, 10, 10, 2, 2, 2, 2] } });
    const finder = new PathFinder(topology);
    const holding = { links: topology.links(), bandwidth: 8, holdPriority: 4, booked: false };
    const found = (more) => finder.path({ from: 'a', to: 'b', bandwidth: 9, ...more }).found;
    expect([
      found({}),
      found({ setupPriority: 3 }),
      found({ holding }),
      found({ holding: { ...holding, signalled: true } }),
    ]).toEqual([false, true, false, true]);
  });

  it('writes a changed attribute in place, and lays the network out only when its shape changes', () => {
    const topology = networkOf('a-b a-c c-b');
    const finder = new PathFinder(topology);
    const route = () => idsOf(finder.path({ from: 'a', to: 'b' }));
    expect(route()).toBe('a b');
    topology.changeLink(linkBetween(topology, 'a', 'b'), { igpMetric: 5 });
    topology.changeNode('c', { sid: 16099 });
    topology.book(topology.links(), 1);
    expect([route(), finder.memory.layouts]).toEqual(['a c b', 1]);
    topology.removeNode('c');
    expect([route(), finder.memory.layouts]).toEqual(['a b', 2]);
  });

  it('says that it gave up, which is not "no path", and still works afterwards', () => {
    // Every choice between the two links of a rung trades one metric for the other, so no partial path beats another.
    const topology = networkOf('');
    topology.addNode('n0');
    for (let i = 0; i < 30; i++) {
      topology.addLink(`n${i}`, topology.addNode(`n${i + 1}`), { igpMetric: 2 ** i, delay: 0 });
      topology.addLink(`n${i}`, `n${i + 1}`, { igpMetric: 0, delay: 2 ** i });
    }
    const finder = new PathFinder(topology, { workLimit: 100_000 });
    const spec = { from: 'n0', to: 'n30', exclude: [{ links: [linkBetween(topology, 'n0', 'n1')] }] };
    expect(() => finder.path({ ...spec, bounds: { delay: 0x15555555 } })).toThrow(
      expect.objectContaining({ code: 'work-limit' }),
    );
    expect(finder.path({ from: 'n0', to: 'n30', metric: 'delay' })).toMatchObject({ cost: 0 });
  });

  it.each([
    [{ bandwith: 5 }, /not "bandwith"/],
    [{ metric: 'latency' }, /metric must be one of igp, te/],
    [{ bounds: { jitter: 5 } }, /not "jitter"/],
    [{ bandwidth: NaN }, /bandwidth must be a number/],
    [{ setupPriority: 8 }, /from 0 to 7/],
    [{ exclude: [{ nodes: ['q'] }] }, /no node "q"/],
  ])('refuses %o instead of ignoring it', (mistake, message) => {
    expect(() => new PathFinder(networkOf('a-b')).path({ from: 'a', to: 'b', ...mistake })).toThrow(message);
  });
});
