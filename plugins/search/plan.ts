import * as wasm from '#wasm/search';
import type { Graph } from './graph.js';
import { LINK_METRICS, type LinkMetric, toWeight } from './metrics.js';
import type { Leg, Problem } from './problem.js';

/** Sums of fractions differ in their last bits with the order of adding. Whole sums up to 2^46 stay exact. */
export const withSlack = (ceiling: number): number => ceiling * (1 + 1e-14);

export const rowOf = (metric: LinkMetric): number => LINK_METRICS.indexOf(metric);

function writeLeg(graph: Graph, { nodes, links, over, bans }: Leg, index: number): void {
  const crossing = graph.engine.octets('legLinks', index * graph.links.length, graph.links.length);
  const ends = graph.engine.octets('legEnds', index * graph.nodes.length, graph.nodes.length);
  if (over) crossing.fill(0);
  for (const link of over ?? []) crossing[graph.linkNumber(link)] = wasm.LEG_STAYS;
  for (const link of links)
    if (crossing[graph.linkNumber(link)]) crossing[graph.linkNumber(link)]! |= wasm.LEG_ENDS;
  for (const ban of bans) for (const link of ban.links) crossing[graph.linkNumber(link)] = 0;
  for (const node of nodes) ends[graph.numberOf(node)] = 1;
}

/**
 * Writes the ends, legs and bounds of a problem into WASM. `ceiling` limits the metric that is minimised.
 * A search over the whole network also needs `floors`.
 */
export function writePlan(graph: Graph, problem: Problem, { ceiling = Infinity, floors = true } = {}): void {
  const { exports } = graph.engine;
  const { legs, metric, bounds } = problem;
  // Spent first, so that the limit also stops tables that would not fit in memory.
  graph.engine.spend(
    (legs.length + 1) * (graph.links.length / 4 + graph.nodes.length * (floors ? bounds.length + 2 : 1)),
  );
  exports.plan(graph.numberOf(problem.from), graph.numberOf(problem.to), legs.length + 1);
  legs.forEach((leg, index) => writeLeg(graph, leg, index));

  const ceilings = new Map([[metric, ceiling]]);
  for (const [bounded, value] of bounds) {
    const weight = bounded === 'loss' && value >= 100 ? Infinity : toWeight(bounded, value);
    ceilings.set(bounded, Math.min(weight, ceilings.get(bounded) ?? Infinity));
  }
  for (const [tracked, limit] of ceilings) exports.track(rowOf(tracked), withSlack(limit));
  if (floors) exports.measure();
}
