import { PathFinder, type PathSpec } from 'pcepkit/search';
import type { Topology } from 'pcepkit/topology';
import type { Figure, Settings } from '../figure.js';
import { check, inTurns, measure, time } from '../measure.js';
import { boost, BOOST_ROUNDS, boostRate } from '../peers/index.js';
import { ngraphSolver } from '../peers/ngraph.js';
import { networks, type Problem } from '../workloads/networks.js';
import { createDice } from '../workloads/random.js';
import { solveAll, specsOf, topologyOf, type Totals } from '../workloads/topology.js';

const QUERIES_PER_CHANGE = 100;

/** Sets one link to between half and one and a half times the metric that it began with. */
function changer(topology: Topology): () => void {
  const { below } = createDice();
  const links = topology.links();
  const first = links.map(({ igpMetric }) => igpMetric);
  return () => {
    const i = below(links.length);
    const wanted = Math.max(1, Math.round((first[i]! * (50 + below(101))) / 100));
    topology.changeLink(links[i]!, { igpMetric: wanted === links[i]!.igpMetric ? wanted + 1 : wanted });
  };
}

/** One long round from a new finder, because a best round would be one with no upkeep in it. */
async function rateUnderChurn(problem: Problem): Promise<number> {
  const [topology, twin] = [topologyOf(problem), topologyOf(problem)];
  const changes = Math.max(50, 2e6 / problem.nodes) | 0;
  const run = (network: Topology, finder: PathFinder, asked: number): number => {
    const [change, specs] = [changer(network), specsOf(problem, network)];
    const specAt = (n: number, i: number): PathSpec =>
      specs[(n * (QUERIES_PER_CHANGE + 1) + i) % specs.length]!;
    let sampled = 0;
    for (let n = 0; n < changes; n++) {
      change();
      for (let i = 0; i < asked; i++) {
        const path = finder.path(specAt(n, i));
        if (i === 0 && path.found) sampled += path.cost;
      }
    }
    return sampled;
  };
  let costs = 0;
  const seconds = await time(() => (costs = run(topology, new PathFinder(topology), QUERIES_PER_CHANGE)));
  check(
    'the sum of the costs after each change',
    costs,
    run(twin, new PathFinder(twin, { landmarks: false }), 1),
  );
  return (changes * QUERIES_PER_CHANGE) / seconds;
}

async function* onNetwork(name: string, problem: Problem): AsyncGenerator<Figure> {
  const topology = topologyOf(problem);
  const specs = specsOf(problem, topology);
  const [guided, plain] = [new PathFinder(topology), new PathFinder(topology, { landmarks: false })];
  const expected = solveAll(plain, specs);
  const checked = (solve: () => Totals) => (): void => {
    const { found, costSum } = solve();
    check(`the number of paths found in ${name}`, found, expected.found);
    check(`the sum of the costs in ${name}`, costSum, expected.costSum);
  };
  const rate = (finder: PathFinder): Promise<number> =>
    measure(
      specs.length,
      BOOST_ROUNDS,
      checked(() => solveAll(finder, specs)),
    );
  const rates = await inTurns(3, {
    guided: () => rate(guided),
    peer: () => boostRate(problem, expected),
    plain: () => rate(plain),
  });
  const common = { unit: 'paths/s', peer: boost(rates.peer) };
  yield { ...common, work: `Path, ${name}`, value: rates.guided };
  yield { ...common, work: `Path, ${name}, without landmarks`, value: rates.plain };
  yield { ...common, work: `Path, ${name}, metrics changing`, value: await rateUnderChurn(problem) };

  const ngraph = checked(ngraphSolver(problem));
  const slow = await inTurns(2, { rate: async () => specs.length / (await time(ngraph)) });
  const peer = { name: 'ngraph.path', value: slow.rate };
  yield { ...common, work: `Path, ${name}, against JavaScript`, value: rates.guided, peer };
}

/** Constrained shortest paths beside Boost's and ngraph.path's, which must find as many at the same cost. */
export async function* paths({ sprint }: Settings): AsyncGenerator<Figure> {
  for (const [name, problem] of networks(sprint, [10_000, 100_000])) yield* onNetwork(name, problem);
}
