// Trees from one root to many leaves.
import { PcepError, quote, type Steps } from 'pcepkit';
import type { TopologyLink, TopologyNode } from 'pcepkit/topology';
import type { Graph } from './graph.js';
import { type Begin, grow, growAlong, growAsDesired, linksOf } from './growth.js';
import { fromWeight, totalWeight } from './metrics.js';
import { keepingBans, lookUp, type Problem, problemOf, whyUnknown } from './problem.js';
import { solve } from './solve.js';
import type { NodeRef, PathSpec, Waypoint } from './spec.js';

/** A tree to find. Its constraints hold for every link, and `bounds`, on one metric at most, for every leaf. */
export interface TreeSpec extends Omit<PathSpec, 'from' | 'to' | 'objective' | 'via' | 'segments'> {
  readonly root: NodeRef;
  readonly leaves: readonly NodeRef[];
  /** The shortest path to each leaf, which is the default, or a low sum over all links. */
  readonly objective?: 'shortest' | 'cheapest';
  /** The waypoints on the way to a leaf. Undefined leaves it out. */
  readonly via?: (leaf: TopologyNode) => readonly Waypoint[] | undefined;
  /** An earlier tree. A leaf that it reaches within the constraints keeps its path. */
  readonly keep?: readonly TopologyLink[];
}

/** A leaf that a tree lacks. */
export interface MissedLeaf {
  /** As the spec named it. */
  readonly leaf: NodeRef;
  /** `conflict`: it has a path, but none that agrees with `keep` or with the waypoints of the other leaves. */
  readonly cause: 'unknown-node' | 'no-path' | 'conflict';
}

/** A tree that was found. It may lack some of the leaves, or all. */
export interface Tree {
  readonly root: TopologyNode;
  /** Each once, and after the link that leads to its source. */
  readonly links: readonly TopologyLink[];
  /** The sum over `links` of the metric that was minimised. */
  readonly cost: number;
  /** The way from the root to each leaf that is reached. */
  readonly paths: ReadonlyMap<TopologyNode, readonly TopologyLink[]>;
  readonly missed: readonly MissedLeaf[];
}

function baseOf(
  graph: Graph,
  spec: Omit<TreeSpec, 'via' | 'keep'>,
): { base: Problem; shared: Omit<PathSpec, 'to'> } {
  const { root: name, leaves, objective = 'shortest', ...rest } = spec;
  const root = lookUp(graph.topology, name);
  if (!root) throw new PcepError('bad-value', whyUnknown(graph.topology, name));
  if (!Array.isArray(leaves)) throw new PcepError('bad-value', `leaves must be a list, not ${quote(leaves)}`);
  if (objective !== 'shortest' && objective !== 'cheapest')
    throw new PcepError('bad-value', `objective must be shortest or cheapest, not ${quote(objective)}`);
  const shared = { ...rest, from: root };
  const base = problemOf(graph, { ...shared, to: root }, root, root);
  // Under two bounds, leaves that each have a path may have no tree in common.
  if (base.bounds.length > 1) throw new PcepError('bad-value', 'a tree can have a bound on one metric only');
  return { base, shared };
}

export function* treeOf(graph: Graph, spec: TreeSpec, begin: Begin): Steps<Tree> {
  const { via: viaOf, keep, ...common } = spec;
  const { base, shared } = baseOf(graph, common);
  const root = base.from;
  const nodes = spec.leaves.map((leaf) => lookUp(graph.topology, leaf));
  const own = new Map<TopologyNode, Problem>();
  for (const to of new Set(nodes)) {
    const via = to && viaOf?.(to);
    if (to && !viaOf) own.set(to, { ...base, to });
    else if (via) own.set(to!, problemOf(graph, { ...shared, to: to!, via }, root, to!));
    yield;
  }
  const paths = yield* growAsDesired(base, (problem) => {
    begin();
    return viaOf ? growAlong(graph, problem, own, spec, begin) : grow(graph, problem, [...own.keys()], spec);
  });

  const hasPath = (node: TopologyNode): boolean => {
    if (!own.has(node) || !(viaOf || keep?.length)) return false;
    begin();
    return !!solve(
      graph,
      keepingBans(own.get(node)!, ({ desired }) => !desired),
    );
  };
  const missed: MissedLeaf[] = [];
  for (const [i, node] of nodes.entries()) {
    if (node && paths.has(node)) continue;
    missed.push({
      leaf: spec.leaves[i]!,
      cause: node ? (hasPath(node) ? 'conflict' : 'no-path') : 'unknown-node',
    });
    yield;
  }
  const links = linksOf(paths);
  return { root, links, cost: fromWeight(base.metric, totalWeight(links, base.metric)), paths, missed };
}
