import type { PathFinder, PathSpec } from 'pcepkit/search';
import { Topology } from 'pcepkit/topology';
import { GIGABIT, type Problem } from './networks.js';
import { createDice } from './random.js';
import { nodeSid, routerId } from './wire.js';

/** The network of `problem`, with SIDs, and with delays that have nothing to do with its metrics. */
export function topologyOf({ nodes: count, links }: Problem, topology = new Topology()): Topology {
  const { below } = createDice();
  const nodes = Array.from({ length: count }, (_, i) =>
    topology.addNode(String(i), { routerId: routerId(i), sid: nodeSid(i) }),
  );
  links.forEach(([from, to, igpMetric, gigabits, adminGroup], i) => {
    const own = { delay: 100 + below(2000), sid: 500_000 + i };
    topology.addLink(nodes[from]!, nodes[to]!, {
      igpMetric,
      bandwidth: gigabits * GIGABIT,
      adminGroup,
      ...own,
    });
  });
  return topology;
}

export function specsOf({ queries }: Problem, topology: Topology): PathSpec[] {
  const nodes = topology.nodes();
  return queries.map(([from, to, gigabits, excludeAny]) => ({
    from: nodes[from]!,
    to: nodes[to]!,
    metric: 'igp',
    bandwidth: gigabits * GIGABIT,
    excludeAny,
  }));
}

/** What two searches must agree on. */
export interface Totals {
  readonly found: number;
  readonly costSum: number;
}

export function solveAll(finder: PathFinder, specs: readonly PathSpec[]): Totals {
  let [found, costSum] = [0, 0];
  for (const spec of specs) {
    const path = finder.path(spec);
    if (!path.found) continue;
    if (path.nodes[path.links.length] !== spec.to) throw new Error('a path ends at the wrong node');
    found++;
    costSum += path.cost;
  }
  return { found, costSum };
}
