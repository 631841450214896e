import { measure as valueOf, PathFinder, type PathSpec } from 'pcepkit/search';
import type { Figure, Settings } from '../figure.js';
import { check, measure } from '../measure.js';
import { boost, BOOST_ROUNDS, boostRate } from '../peers/index.js';
import { networks, type Problem } from '../workloads/networks.js';
import { solveAll, specsOf, topologyOf } from '../workloads/topology.js';

const [SEARCHES, TREES, LEAVES] = [100, 10, 100];

/** Each bound lies halfway between the least delay and that of the cheapest path, which it therefore rules out. */
function delayBounded(finder: PathFinder, specs: readonly PathSpec[]): PathSpec[] {
  return specs.flatMap((spec) => {
    const [cheapest, quickest] = [finder.path(spec), finder.path({ ...spec, metric: 'delay' })];
    if (!cheapest.found || !quickest.found || valueOf(cheapest, 'delay') === quickest.cost) return [];
    return { ...spec, bounds: { delay: (valueOf(cheapest, 'delay') + quickest.cost) / 2 } };
  });
}

async function* onNetwork(name: string, problem: Problem): AsyncGenerator<Figure> {
  const topology = topologyOf(problem);
  const finder = new PathFinder(topology);
  const all = specsOf(problem, topology);
  const specs = all.slice(0, SEARCHES);
  const bounded = delayBounded(finder, specs);
  const peer = boost(boostRate(problem, solveAll(finder, all)));

  const pairs = (): number =>
    specs.reduce((sum, spec) => {
      const pair = finder.together([spec, spec], [{ node: true }]);
      return pair.found ? sum + pair.paths[0]!.cost + pair.paths[1]!.cost : sum;
    }, 0);
  const trees = (objective: 'shortest' | 'cheapest') => (): number =>
    specs.slice(0, TREES).reduce((sum, { from, bandwidth, excludeAny }, i) => {
      const leaves = all.slice(i, i + LEAVES).map(({ to }) => to);
      return sum + finder.tree({ root: from, leaves, objective, bandwidth, excludeAny }).cost;
    }, 0);
  const works = [
    ['Path with a delay bound', bounded.length, () => solveAll(finder, bounded).costSum],
    [
      'Path as a SID list',
      SEARCHES,
      () =>
        solveAll(
          finder,
          specs.map((spec) => ({ ...spec, segments: {} })),
        ).costSum,
    ],
    ['Node-diverse pair', SEARCHES, pairs],
    [`Shortest-path tree, ${LEAVES} leaves`, TREES, trees('shortest')],
    [`Minimum-cost tree, ${LEAVES} leaves`, TREES, trees('cheapest')],
  ] as const;
  for (const [work, count, pass] of works) {
    const expected = pass();
    const value = await measure(count, BOOST_ROUNDS, () =>
      check(`the sum of the costs of "${work}"`, pass(), expected),
    );
    yield { work: `${work}, ${name}`, value, unit: 'searches/s', peer };
  }
}

/** The harder searches. Boost has none of them, so its plain path only gives the scale. */
export async function* searches({ sprint }: Settings): AsyncGenerator<Figure> {
  for (const [name, problem] of networks(sprint, [10_000])) yield* onNetwork(name, problem);
}
