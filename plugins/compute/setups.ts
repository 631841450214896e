import type { Element } from 'pcepkit';
import type { Hop } from 'pcepkit/paths';
import type { Path, PathFinder } from 'pcepkit/search';
import type { TopologyLink, TopologyNode } from 'pcepkit/topology';
import type { Draft } from './draft.js';

/** One hop's worth of a route: where it ends, and the links that it takes. */
export interface Step {
  readonly to: TopologyNode;
  readonly links: readonly TopologyLink[];
}

/** How the paths of one setup type are searched, written and read. */
export interface Setup {
  /** Runs before the objects of a demand are read. */
  prepare?(draft: Draft): void;
  hops(path: Path, draft: Draft): Hop[];
  /** Where one ERO or RRO subobject leads from `at`. Undefined if the topology cannot tell. */
  step(hop: Element, at: TopologyNode, finder: PathFinder): Step | undefined;
}

/** The links that a route takes. */
export interface Trace {
  readonly branches: readonly TopologyLink[];
  /** False if some hop means nothing in the topology. `branches` then has what comes before it. */
  readonly complete: boolean;
}

/** The way that the IGP takes, over every equal-cost branch. */
export function routedStep(
  finder: PathFinder,
  at: TopologyNode,
  to: TopologyNode | undefined,
): Step | undefined {
  const links = to && (to === at ? [] : finder.branches(at, to));
  return links && { to: to!, links };
}

/** Of several nodes that share an address or a SID, the one in the same AS. */
export const nearest = (nodes: readonly TopologyNode[], at: TopologyNode): TopologyNode | undefined =>
  nodes.length === 1 ? nodes[0] : nodes.find(({ as }) => as === at.as);

/** A route that stops short of `to` goes on as the IGP takes it. */
export function trace(
  finder: PathFinder,
  setup: Setup,
  hops: readonly Element[],
  from: TopologyNode,
  to: TopologyNode | undefined,
): Trace {
  const branches = new Set<TopologyLink>();
  let at = from;
  const take = (step: Step | undefined): boolean => {
    step?.links.forEach((link) => branches.add(link));
    at = step?.to ?? at;
    return !!step;
  };
  const complete =
    hops.length > 0 &&
    hops.every((hop) => take(setup.step(hop, at, finder))) &&
    take(routedStep(finder, at, to));
  return { branches: [...branches], complete };
}
