// The best answer to one problem. Every exclusion that the problem still has is mandatory here.
import type { TopologyLink } from 'pcepkit/topology';
import type { Graph } from './graph.js';
import { totalWeight, toWeight } from './metrics.js';
import { rowOf, writePlan } from './plan.js';
import type { Problem } from './problem.js';
import type { Route } from './route.js';
import { bestSegments } from './segments.js';

/** Stands for unlimited bandwidth, so that bottlenecks can be added up. */
const AMPLE = 2 ** 48;

/** Runs `search` with everything in place that a link meets or fails on its own. */
export function filtered<T>(graph: Graph, problem: Problem, search: () => T): T {
  const { bandwidth, priority, excludeAny, includeAny, includeAll, bans, holding } = problem;
  graph.engine.exports.setFilter(bandwidth, priority, excludeAny, includeAny, includeAll);
  const noTransit = graph.noTransit(problem.from);
  if (!bans.length && !holding && !noTransit.length) return search();
  return graph.crediting(holding, () =>
    graph.without([...noTransit, ...bans.flatMap(({ links }) => links)], search),
  );
}

function cheapestLinks(graph: Graph, problem: Problem): TopologyLink[] | undefined {
  const { from, to, metric, bounds, legs } = problem;
  const { exports } = graph.engine;
  if (!legs.length) {
    if (from === to) return [];
    const links = graph.shortest(from, to, rowOf(metric));
    if (!links || bounds.every(([bounded, value]) => totalWeight(links, bounded) <= toWeight(bounded, value)))
      return links;
  }
  writePlan(graph, problem);
  return graph.outputLinks(exports.bounded());
}

function cheapest(graph: Graph, problem: Problem): Route | undefined {
  const links = cheapestLinks(graph, problem);
  if (!links) return undefined;
  const route = {
    links,
    branches: links,
    segments: undefined,
    bottleneck: 0,
    weight: totalWeight(links, problem.metric),
  };
  return problem.segments ? bestSegments(graph, problem, route) : route;
}

/** The load of a link or its residual bandwidth (RFC 5541 §4), such that less is better. */
function badnessIn(graph: Graph, { objective, holding }: Problem): (link: TopologyLink) => number {
  const held = new Set(holding?.links);
  return (link) => {
    const residual = graph.room(link, 7, held.has(link) ? [holding!] : undefined);
    if (objective === 'residual') return -Math.min(residual, AMPLE);
    return link.bandwidth === Infinity ? 0 : link.bandwidth ? 1 - residual / link.bandwidth : 1;
  };
}

/** The links that would make a route's bottleneck worse than it is. */
export function worseThan(graph: Graph, problem: Problem, { bottleneck }: Route): TopologyLink[] {
  const badness = badnessIn(graph, problem);
  return problem.objective === 'cost' ? [] : graph.links.filter((link) => badness(link) > bottleneck);
}

/** Halves the range of bottlenecks until the lowest one that leaves a path is found. */
function leastBottleneck(graph: Graph, problem: Problem): Route | undefined {
  const badness = badnessIn(graph, problem);
  const ranked = (route: Route | undefined): Route | undefined =>
    route && {
      ...route,
      bottleneck: route.branches.reduce((worst, link) => Math.max(worst, badness(link)), -AMPLE),
    };
  let best = ranked(cheapest(graph, problem));
  if (!best) return undefined;

  graph.engine.spend(4 * graph.links.length);
  const values = graph.links.map(badness);
  let levels = [...new Set(values)].filter((level) => level < best!.bottleneck).sort((a, b) => a - b);
  while (levels.length) {
    const level = levels[levels.length >> 1]!;
    const banned = graph.links.filter((_, number) => values[number]! > level);
    const route = ranked(graph.without(banned, () => cheapest(graph, problem)));
    best = route ?? best;
    levels = levels.filter((other) => (route ? other < route.bottleneck : other > level));
  }
  return best;
}

export function solve(graph: Graph, problem: Problem): Route | undefined {
  return filtered(graph, problem, () =>
    (problem.objective === 'cost' ? cheapest : leastBottleneck)(graph, problem),
  );
}
