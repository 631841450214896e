import type { TopologyLink } from 'pcepkit/topology';
import { fromWeight } from './metrics.js';
import type { Problem } from './problem.js';
import type { Path, PathSegment } from './spec.js';

/** An answer to a {@link Problem}, with what it is ranked by. */
export interface Route {
  readonly links: readonly TopologyLink[];
  readonly branches: readonly TopologyLink[];
  readonly segments: readonly PathSegment[] | undefined;
  /** How bad its worst link is, for an objective other than cost. It ranks before `weight`. */
  readonly bottleneck: number;
  readonly weight: number;
}

export const byRank = (a: Route, b: Route): number => a.bottleneck - b.bottleneck || a.weight - b.weight;

export function pathOf(
  { from, metric }: Pick<Problem, 'from' | 'metric'>,
  { links, branches, segments, weight }: Route,
): Path {
  const nodes = [from];
  for (const link of links) nodes.push(link.target);
  return { found: true, cost: fromWeight(metric, weight), nodes, links, branches, segments };
}
