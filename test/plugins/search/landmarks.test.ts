import { PathFinder } from 'pcepkit/search';
import { Topology } from 'pcepkit/topology';
import { expect, test } from 'vitest';
import { roundsOf } from '../../rounds.js';
import { seeded } from './networks.js';

const ROUNDS = roundsOf(3);
const LIMIT = 1e9;

const WEIGHTS = {
  'small whole numbers': ({ below }) => below(20),
  fractions: ({ below }) => below(1000) / 7000,
  'a few drained links': ({ below, chance }) => (chance(0.1) ? 0xffffffff : 1 + below(9)),
  'large numbers': ({ below }) => 1 + below(0xffffff),
};

/** A mesh with gaps, one-way links and parts that cannot be reached. */
function mesh(random, side, weight) {
  const topology = new Topology();
  const nodes = Array.from({ length: side * side }, (_, i) => topology.addNode(`n${i}`));
  const join = (a, b) =>
    random.chance(0.85) &&
    topology.addLink(a, b, { teMetric: weight(random), adminGroup: +random.chance(0.1) });
  nodes.forEach((node, i) => {
    for (const other of [(i + 1) % side ? nodes[i + 1] : undefined, nodes[i + side]].filter(Boolean)) {
      join(node, other);
      join(other, node);
    }
  });
  return topology;
}

/** Bellman and Ford's method, which shares nothing with the search. */
function leastCost(topology, { from, to, excludeAny }) {
  const usable = topology.links().filter(({ up, adminGroup }) => up && !(adminGroup & excludeAny));
  const costs = new Map([[from, 0]]);
  for (let changed = true; changed;) {
    changed = false;
    for (const { source, target, teMetric } of usable) {
      if (!(costs.get(source) + teMetric < (costs.get(target) ?? Infinity))) continue;
      costs.set(target, costs.get(source) + teMetric);
      changed = true;
    }
  }
  return costs.get(to);
}

const anyQuery = ({ pick, below }, nodes) => ({
  from: pick(nodes),
  to: pick(nodes),
  metric: 'te',
  excludeAny: below(2),
});

function stepsFor(finder, queries) {
  return queries.reduce((sum, query) => {
    finder.path(query);
    return sum + LIMIT - finder.graph.engine.exports.workLeft();
  }, 0);
}

test.each(Object.entries(WEIGHTS))('paths stay optimal while links of %s change', (_, weight) => {
  for (let seed = 0; seed < ROUNDS; seed++) {
    const random = seeded(seed);
    const topology = mesh(random, 8, weight);
    const [finder, nodes, links] = [new PathFinder(topology), topology.nodes(), topology.links()];
    for (let step = 0; step < 700; step++) {
      if (random.chance(0.12))
        topology.changeLink(random.pick(links), { teMetric: random.chance(0.3) ? 0 : weight(random) });
      if (random.chance(0.03)) topology.changeLink(random.pick(links), { up: random.chance(0.6) });
      if (step === 500) topology.addLink(nodes[0], nodes.at(-1), { teMetric: 0 });
      const query = anyQuery(random, nodes);
      const [path, least] = [finder.path(query), leastCost(topology, query)];
      const isChain = path.links?.every((link, i) => link.up && link.source === path.nodes[i]);
      const isLeast = path.found
        ? isChain && path.nodes.at(-1) === query.to && Math.abs(path.cost - least) <= 1e-12 * least
        : least === undefined;
      if (!isLeast) expect.fail(`seed ${seed}, step ${step}: ${path.cost} in place of ${least}`);
    }
  }
});

test.each(Object.entries(WEIGHTS))(
  'landmarks spare most steps with %s, and again after every link changed',
  (_, weight) => {
    const random = seeded(1);
    const topology = mesh(random, 30, weight);
    const [guided, plain] = [true, false].map(
      (landmarks) => new PathFinder(topology, { landmarks, workLimit: LIMIT }),
    );
    const nodes = topology.nodes();
    const queries = Array.from({ length: 150 }, () => anyQuery(random, nodes)).filter(
      (one) => plain.path(one).cost < 2 ** 31,
    );
    for (let round = 0; round < 2; round++) {
      stepsFor(guided, queries);
      expect(stepsFor(guided, queries)).toBeLessThan(stepsFor(plain, queries) / 2);
      for (const link of topology.links())
        topology.changeLink(link, {
          teMetric: link.teMetric < 2 ** 31 ? weight(random) % 2 ** 31 : link.teMetric,
        });
    }
  },
);

test('memory stays level while links change, come and go, and is given up at the end', () => {
  const random = seeded(2);
  const topology = mesh(random, 20, WEIGHTS.fractions);
  const [finder, nodes] = [new PathFinder(topology), topology.nodes()];
  const churn = (rounds) => {
    for (let round = 0; round < rounds; round++) {
      const link = random.pick(topology.links());
      topology.removeLink(link);
      topology.changeLink(topology.addLink(link.source, link.target), { teMetric: random.below(9) });
      for (let i = 0; i < 5; i++) finder.path({ ...anyQuery(random, nodes), bounds: { hops: 18 } });
    }
    return finder.memory.size;
  };
  const size = churn(30);
  expect(churn(100)).toBe(size);
  finder.close();
  expect(finder.memory.size).toBeLessThanOrEqual(65536);
});
