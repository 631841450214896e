import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { type FinderOptions, PathFinder } from 'pcepkit/search';
import { Topology } from 'pcepkit/topology';
import { check, measure } from './measure.js';
import { runBoost } from './peers/index.js';
import { printRates } from './table.js';
import { carrier, type Problem, repetita } from './workloads/networks.js';

const ROUNDS = { count: 3, seconds: 0.05 };
const SPRINT = 'rf1239_real_hard.graph';
const GIGABIT = 1e9;

/** Returns a function that answers every query of `problem`. */
function solverFor(
  { nodes: count, links, queries }: Problem,
  options?: FinderOptions,
): () => { found: number; costSum: number } {
  const topology = new Topology();
  const nodes = Array.from({ length: count }, (_, i) => topology.addNode(String(i)));
  for (const [from, to, igpMetric, bandwidth, adminGroup] of links) {
    topology.addLink(nodes[from]!, nodes[to]!, { igpMetric, bandwidth: bandwidth * GIGABIT, adminGroup });
  }
  const finder = new PathFinder(topology, options);
  const requests = queries.map(([from, to, bandwidth, excludeAny]) => ({
    from: nodes[from]!,
    to: nodes[to]!,
    metric: 'igp' as const,
    bandwidth: bandwidth * GIGABIT,
    excludeAny,
  }));
  return () => {
    let [found, costSum] = [0, 0];
    for (const request of requests) {
      const path = finder.path(request);
      if (!path.found) continue;
      if (path.nodes.at(-1) !== request.to) throw new Error('a path ends at the wrong node');
      found++;
      costSum += path.cost;
    }
    return { found, costSum };
  };
}

async function benchProblem(name: string, problem: Problem): Promise<void> {
  const [guided, plain] = [solverFor(problem), solverFor(problem, { landmarks: false })];
  const peer = runBoost(problem);
  const expected = peer ?? plain();
  const checked = (solve: typeof plain) => (): void => {
    const { found, costSum } = solve();
    check(`the number of paths found in ${name}`, found, expected.found);
    check(`the sum of the costs in ${name}`, costSum, expected.costSum);
  };
  const title = `Constrained paths: ${name}, ${problem.nodes} nodes`;
  const rates = await measure(title, problem.queries.length, ROUNDS, {
    'path with its hops': checked(guided),
    'without landmarks': checked(plain),
  });
  printRates('queries', rates, peer && { name: 'Boost Graph, cost only', best: peer.queriesPerSecond });
}

/** Constrained shortest paths beside Boost's, which must find as many at the same cost. */
export async function benchPaths(sprintFile: string | undefined): Promise<void> {
  const file = sprintFile ?? join(process.env.PCEPKIT_SHARED ?? '../shared', 'corpus/topologies', SPRINT);
  if (sprintFile || existsSync(file)) {
    await benchProblem(sprintFile ?? 'Sprint backbone', repetita(readFileSync(file, 'utf8')));
  } else {
    console.log(`SKIPPED: the Sprint backbone. Get ${SPRINT} from REPETITA, then: npm run bench -- FILE\n`);
  }
  for (const nodes of [10_000, 100_000]) await benchProblem('carrier', carrier(nodes));
}
