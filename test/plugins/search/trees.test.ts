import { PathFinder } from 'pcepkit/search';
import { Topology } from 'pcepkit/topology';
import { expect, test } from 'vitest';
import { roundsOf } from '../../rounds.js';
import { randomNetwork, seeded } from './networks.js';

const rounds = roundsOf(150);
const sum = (links, key) =>
  links.reduce((total, link) => total + (link.source.pseudonode ? 0 : link[key]), 0);

function question(seed) {
  const random = seeded(seed);
  const { below, chance, pick, some } = random;
  const topology = randomNetwork(random, { nodes: 7 + below(3), extra: 4 + below(5), lans: below(2) });
  const [root, ...others] = topology.nodes().filter(({ pseudonode }) => !pseudonode);
  const shunned = chance(0.3) ? pick(others) : undefined;
  const spec = {
    root,
    leaves: [...new Set(some(others, 3 + below(4)))],
    metric: 'te',
    bandwidth: pick([0, 0, 10, 30]),
    excludeAny: pick([0, 0, 0, 2]),
    exclude: shunned && [{ nodes: [shunned] }],
    bounds: chance(0.6) ? { delay: 100 * (10 + below(30)) } : undefined,
  };
  const usable = (link) =>
    link.up &&
    (!spec.bandwidth || topology.available(link) >= spec.bandwidth) &&
    !(link.adminGroup & spec.excludeAny) &&
    link.target !== shunned;
  return { topology, spec, usable, random };
}

/** Every loop-free path within the constraints, by the node where it ends. */
function allPaths({ spec, usable }) {
  const found = new Map();
  const walk = (node, links) => {
    if (sum(links, 'delay') > (spec.bounds?.delay ?? Infinity)) return;
    found.set(node, [...(found.get(node) ?? []), links]);
    for (const link of node.outgoing.filter(usable)) {
      if (link.target !== spec.root && !links.some(({ target }) => target === link.target))
        walk(link.target, [...links, link]);
    }
  };
  walk(spec.root, []);
  return found;
}

/** The cost of the best choice of one path for each leaf in which no node has two parents. */
function optimum(choices, parents = new Map(), cost = 0, best = Infinity) {
  if (!choices.length) return Math.min(cost, best);
  for (const path of choices[0]) {
    if (path.some((link) => (parents.get(link.target) ?? link) !== link)) continue;
    const fresh = path.filter(({ target }) => !parents.has(target));
    const total = cost + sum(fresh, 'teMetric');
    if (total >= best) continue;
    best = optimum(
      choices.slice(1),
      new Map([...parents, ...fresh.map((link) => [link.target, link])]),
      total,
      best,
    );
  }
  return best;
}

function expectSound(tree, spec, paths) {
  expect([...tree.paths.keys()]).toHaveLength(spec.leaves.filter((leaf) => paths.has(leaf)).length);
  expect(tree.missed).toEqual(
    spec.leaves.filter((leaf) => !paths.has(leaf)).map((leaf) => ({ leaf, cause: 'no-path' })),
  );
  expect(new Set(tree.links.map(({ target }) => target)).size).toBe(tree.links.length);
  expect(tree.cost).toBe(sum(tree.links, 'teMetric'));
  const text = (links) => links.map(({ index }) => index).join();
  for (const [leaf, links] of tree.paths) expect(paths.get(leaf).map(text)).toContain(text(links));
}

test('a shortest-path tree reaches every leaf that any path does, and without a bound by its best path', () => {
  for (let seed = 0; seed < rounds; seed++) {
    const asked = question(seed);
    const { topology, spec } = asked;
    const [tree, paths] = [new PathFinder(topology).tree(spec), allPaths(asked)];
    expectSound(tree, spec, paths);
    for (const [leaf, links] of spec.bounds ? [] : tree.paths)
      expect(sum(links, 'teMetric')).toBe(Math.min(...paths.get(leaf).map((path) => sum(path, 'teMetric'))));
  }
});

test.each([
  ['without a bound', false],
  ['under a delay bound', true],
])('minimum-cost trees average close to the exact optimum %s', (_, bounded) => {
  const ratios = [];
  for (let seed = 0; seed < 2 * rounds; seed++) {
    const asked = question(seed);
    const { topology, spec } = asked;
    if (!!spec.bounds !== bounded) continue;
    const [tree, paths] = [
      new PathFinder(topology).tree({ ...spec, objective: 'cheapest' }),
      allPaths(asked),
    ];
    expectSound(tree, spec, paths);
    const best = optimum(spec.leaves.flatMap((leaf) => (paths.has(leaf) ? [paths.get(leaf)] : [])));
    expect(tree.cost).toBeGreaterThanOrEqual(best);
    if (best) ratios.push(tree.cost / best);
  }
  const mean = ratios.reduce((a, b) => a + b) / ratios.length;
  if (process.env.PCEPKIT_ROUNDS)
    console.log({ bounded, trees: ratios.length, mean, worst: Math.max(...ratios) });
  expect(mean).toBeLessThan(1.05);
});

test('a search that runs out of work still reaches every leaf within the bound', () => {
  for (let seed = 0; seed < rounds / 3; seed++) {
    const asked = question(seed);
    const spec = { ...asked.spec, objective: 'cheapest' };
    expectSound(new PathFinder(asked.topology, { workLimit: 60 }).tree(spec), spec, allPaths(asked));
  }
});

test('leaves of a kept tree keep their paths, and a leaf that cannot join it is a conflict', () => {
  for (let seed = 0; seed < rounds; seed++) {
    const asked = question(seed);
    const { topology, spec, random } = asked;
    const finder = new PathFinder(topology);
    const earlier = finder.tree({ ...spec, metric: 'igp', leaves: spec.leaves.slice(0, 2) });
    const tree = finder.tree({
      ...spec,
      objective: random.pick(['shortest', 'cheapest']),
      keep: earlier.links,
    });
    for (const [leaf, links] of earlier.paths)
      expect(tree.paths.get(leaf).map(({ index }) => index)).toEqual(links.map(({ index }) => index));
    const paths = allPaths(asked);
    for (const { leaf, cause } of tree.missed) expect(cause).toBe(paths.has(leaf) ? 'conflict' : 'no-path');
  }
});

function network(...links) {
  const topology = new Topology();
  for (const id of new Set(links.flatMap(([a, b]) => [a, b]))) topology.addNode(id);
  for (const [a, b, igpMetric] of links) topology.addLink(a, b, { igpMetric });
  return new PathFinder(topology);
}
const shape = ({ links }) => links.map(({ source, target }) => source.id + target.id).sort();
const diamond = () => network(['r', 'a', 1], ['a', 'x', 1], ['r', 'b', 5], ['b', 'x', 5], ['a', 'y', 1]);

test('each leaf follows its own waypoints', () => {
  const via = ({ id }) => (id === 'x' ? [{ nodes: ['b'] }] : []);
  expect(shape(diamond().tree({ root: 'r', leaves: ['x', 'y'], via }))).toEqual(['ay', 'bx', 'ra', 'rb']);
});

test('a desired exclusion is given up only if it would cost a leaf', () => {
  const exclude = [{ nodes: ['a'], desired: true }];
  expect(shape(diamond().tree({ root: 'r', leaves: ['x'], exclude }))).toEqual(['bx', 'rb']);
  expect(shape(diamond().tree({ root: 'r', leaves: ['x', 'y'], exclude }))).toEqual(['ax', 'ay', 'ra']);
});

test('an unknown leaf is reported, and a question that makes no sense is refused', () => {
  const finder = diamond();
  expect(finder.tree({ root: 'r', leaves: ['q', 'r'] }).missed).toEqual([
    { leaf: 'q', cause: 'unknown-node' },
  ]);
  expect(() => finder.tree({ root: 'q', leaves: [] })).toThrow('there is no node "q"');
  expect(() => finder.tree({ root: 'r', leaves: [], bounds: { delay: 1, hops: 2 } })).toThrow(
    'one metric only',
  );
  expect(() => finder.tree({ root: 'r', leaves: [], bandwith: 1 })).toThrow('bandwith');
});
