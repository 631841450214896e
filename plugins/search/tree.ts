// Trees from one root to many leaves.
import { PcepError, quote } from 'pcepkit';
import type { TopologyLink, TopologyNode } from 'pcepkit/topology';
import type { Graph } from './graph.js';
import { fromWeight, totalWeight, toWeight } from './metrics.js';
import { rowOf, withSlack } from './plan.js';
import { honouringDesires, keepingBans, lookUp, type Problem, problemOf, whyUnknown } from './problem.js';
import { filtered, solve } from './solve.js';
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

type Paths = Map<TopologyNode, readonly TopologyLink[]>;

/** Gives the next search its own allowance of work. */
type Begin = () => unknown;

function grow(graph: Graph, problem: Problem, leaves: Iterable<TopologyNode>, spec: TreeSpec): Paths {
  const { engine } = graph;
  const [bounded = problem.metric, limit = Infinity] = problem.bounds[0] ?? [];
  const ceiling = limit === Infinity ? limit : withSlack(toWeight(bounded, limit));
  const links = filtered(graph, problem, () => {
    engine.exports.startTree(graph.numberOf(problem.from), rowOf(problem.metric), rowOf(bounded), ceiling);
    const wanted = engine.octets('treeLeaves', 0, graph.nodes.length);
    const kept = engine.octets('keptLinks', 0, graph.links.length);
    for (const leaf of leaves) wanted[graph.numberOf(leaf)] = 1;
    for (const link of spec.keep ?? []) if (graph.topology.has(link)) kept[graph.linkNumber(link)] = 1;
    return graph.outputLinks(engine.exports.growTree(spec.objective === 'cheapest'))!;
  });
  const parents = new Map(links.map((link) => [link.target, link]));
  // For each node that has been passed, a path through it and how much of that leads to it.
  const passed = new Map<TopologyNode, [path: readonly TopologyLink[], length: number]>([
    [problem.from, [[], 0]],
  ]);
  const paths: Paths = new Map();
  for (const leaf of leaves) {
    if (!parents.has(leaf) && leaf !== problem.from) continue;
    const rest: TopologyLink[] = [];
    let at = leaf;
    for (; !passed.has(at); at = rest[rest.length - 1]!.source) rest.push(parents.get(at)!);
    const [known, length] = passed.get(at)!;
    const path = known.slice(0, length).concat(rest.reverse());
    rest.forEach(({ target }, i) => passed.set(target, [path, length + i + 1]));
    paths.set(leaf, path);
  }
  return paths;
}

/** Each once, and after the link that leads to its source. */
function linksOf(paths: Paths): TopologyLink[] {
  const links = new Set<TopologyLink>();
  for (const path of paths.values()) {
    for (let i = path.findLastIndex((link) => links.has(link)) + 1; i < path.length; i++) links.add(path[i]!);
  }
  return [...links];
}

const without = (problem: Problem, links: readonly TopologyLink[]): Problem => ({
  ...problem,
  bans: [...problem.bans, { links, desired: false }],
});

/** The other ways into the nodes of `links`. A path that keeps off them agrees with those links. */
const rivalsOf = (links: Iterable<TopologyLink>): TopologyLink[] =>
  [...new Set(links)].flatMap((link) => link.target.incoming.filter((other) => other !== link));

/** The links that no leg may use. For a strict tree of domains, what is left is exactly that tree. */
function offRoute(graph: Graph, problems: Iterable<Problem>): TopologyLink[] {
  const allowed = new Set<TopologyLink>();
  for (const { legs, to } of problems) {
    if (legs.some(({ over }) => !over) || !legs.at(-1)?.nodes.includes(to)) return [];
    for (const { over } of legs) for (const link of over!) allowed.add(link);
  }
  return graph.links.filter((link) => !allowed.has(link));
}

/** Grows the tree, and then finds a new way for each leaf whose own waypoints that did not respect. */
function growAlong(
  graph: Graph,
  base: Problem,
  own: Map<TopologyNode, Problem>,
  spec: TreeSpec,
  begin: Begin,
): Paths {
  const agreeing = (
    leaf: TopologyNode,
    links: Iterable<TopologyLink>,
  ): readonly TopologyLink[] | undefined => {
    begin();
    return solve(graph, without({ ...own.get(leaf)!, bans: base.bans }, rivalsOf(links)))?.links;
  };
  const downstream = [...own.values()].filter(({ from, to }) => from !== to);
  const paths = grow(graph, without(base, offRoute(graph, downstream)), [...own.keys()], spec);
  const strays = [...paths].filter(([leaf, path]) => path.length && !agreeing(leaf, path));
  for (const [leaf] of strays) paths.delete(leaf);
  for (const [leaf] of strays) {
    const path = agreeing(leaf, linksOf(paths));
    if (path) paths.set(leaf, path);
  }
  return paths;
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

export function treeOf(graph: Graph, spec: TreeSpec, begin: Begin): Tree {
  const { via: viaOf, keep, ...common } = spec;
  const { base, shared } = baseOf(graph, common);
  const root = base.from;
  const nodes = spec.leaves.map((leaf) => lookUp(graph.topology, leaf));
  const own = new Map<TopologyNode, Problem>();
  for (const to of new Set(nodes)) {
    const via = to && viaOf?.(to);
    if (to && !viaOf) own.set(to, { ...base, to });
    else if (via) own.set(to!, problemOf(graph, { ...shared, to: to!, via }, root, to!));
  }
  const attempt = (problem: Problem): Paths => {
    begin();
    return viaOf ? growAlong(graph, problem, own, spec, begin) : grow(graph, problem, [...own.keys()], spec);
  };

  let paths = attempt(keepingBans(base, ({ desired }) => !desired));
  if (base.bans.some(({ desired }) => desired)) {
    const served = paths.size;
    paths =
      honouringDesires([base], ([problem]) => {
        const other = attempt(problem!);
        return other.size >= served ? other : undefined;
      }) ?? paths;
  }

  const hasPath = (node: TopologyNode): boolean => {
    if (!own.has(node) || !(viaOf || keep?.length)) return false;
    begin();
    return !!solve(
      graph,
      keepingBans(own.get(node)!, ({ desired }) => !desired),
    );
  };
  const missed = nodes.flatMap((node, i): MissedLeaf[] => {
    if (node && paths.has(node)) return [];
    return [
      { leaf: spec.leaves[i]!, cause: node ? (hasPath(node) ? 'conflict' : 'no-path') : 'unknown-node' },
    ];
  });
  const links = linksOf(paths);
  return { root, links, cost: fromWeight(base.metric, totalWeight(links, base.metric)), paths, missed };
}
