// Most searches have only constraints that each link meets or fails on its own, and take microseconds in WASM.
// The general way would take as long again, so they have one of their own.
import type { Graph } from './graph.js';
import { fromWeight } from './metrics.js';
import { rowOf } from './plan.js';
import type { Problem } from './problem.js';
import type { Path } from './spec.js';

export const isPlain = (graph: Graph, problem: Problem): boolean =>
  problem.objective === 'cost' &&
  !(problem.bounds.length || problem.bans.length || problem.legs.length) &&
  !(problem.segments ?? problem.holding) &&
  problem.from !== problem.to &&
  !graph.hasOverloaded;

export function plainPath(graph: Graph, problem: Problem): Path | undefined {
  const { from, to, metric, bandwidth, priority, excludeAny, includeAny, includeAll } = problem;
  const row = rowOf(metric);
  graph.engine.exports.setFilter(bandwidth, priority, excludeAny, includeAny, includeAll);
  const links = graph.shortest(from, to, row);
  if (!links) return undefined;
  const cost = fromWeight(metric, graph.engine.exports.outputWeight(links.length, row));
  return {
    found: true,
    cost,
    nodes: graph.outputNodes(from, links.length),
    links,
    branches: links,
    segments: undefined,
  };
}
