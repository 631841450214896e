// How a tree is grown: in WASM, and then mended for each leaf that has waypoints of its own.
import * as wasm from '#wasm/search';
import type { Steps } from 'pcepkit';
import type { TopologyLink, TopologyNode } from 'pcepkit/topology';
import type { Graph } from './graph.js';
import { toWeight } from './metrics.js';
import { rowOf, withSlack } from './plan.js';
import { type Ban, keepingBans, type Problem } from './problem.js';
import { filtered, solve } from './solve.js';

interface Growth {
  readonly objective?: 'shortest' | 'cheapest';
  readonly keep?: readonly TopologyLink[];
}

type Paths = Map<TopologyNode, readonly TopologyLink[]>;

/** Gives the next search its own allowance of work. */
export type Begin = () => unknown;

/** Work in WASM between two pauses. It takes about a millisecond. */
const STRIDE = 20_000;

export function* grow(
  graph: Graph,
  problem: Problem,
  leaves: Iterable<TopologyNode>,
  spec: Growth,
): Steps<Paths> {
  const { engine } = graph;
  const [bounded = problem.metric, limit = Infinity] = problem.bounds[0] ?? [];
  const ceiling = limit === Infinity ? limit : withSlack(toWeight(bounded, limit));
  filtered(graph, problem, () =>
    engine.exports.startTree(graph.numberOf(problem.from), rowOf(problem.metric), rowOf(bounded), ceiling),
  );
  const wanted = engine.octets('treeLeaves', 0, graph.nodes.length);
  const kept = engine.octets('keptLinks', 0, graph.links.length);
  for (const leaf of leaves) wanted[graph.numberOf(leaf)] = 1;
  for (const link of spec.keep ?? []) if (graph.topology.has(link)) kept[graph.linkNumber(link)] = 1;
  yield engine.exports.plantTree(spec.objective === 'cheapest');
  let status: number;
  while ((status = engine.exports.growTree(STRIDE)) === wasm.UNFINISHED) yield;
  const links = graph.outputLinks(status)!;
  yield;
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
    yield;
  }
  return paths;
}

/** Each once, and after the link that leads to its source. */
export function linksOf(paths: Paths): TopologyLink[] {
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
const rivalsOf = (graph: Graph, links: Iterable<TopologyLink>): TopologyLink[] =>
  [...new Set(links)].flatMap((link) => graph.linksInto(link.target).filter((other) => other !== link));

/** The links that no leg may use. For a strict tree of domains, what is left is exactly that tree. */
function* offRoute(graph: Graph, problems: Iterable<Problem>): Steps<TopologyLink[]> {
  const allowed = new Set<TopologyLink>();
  for (const { legs, to } of problems) {
    if (legs.some(({ over }) => !over) || !legs.at(-1)?.nodes.includes(to)) return [];
    for (const { over } of legs) for (const link of over!) allowed.add(link);
    yield;
  }
  return graph.links.filter((link) => !allowed.has(link));
}

/** Grows the tree, and then finds a new way for each leaf whose own waypoints that did not respect. */
export function* growAlong(
  graph: Graph,
  base: Problem,
  own: Map<TopologyNode, Problem>,
  spec: Growth,
  begin: Begin,
): Steps<Paths> {
  const agreeing = (
    leaf: TopologyNode,
    links: Iterable<TopologyLink>,
  ): readonly TopologyLink[] | undefined => {
    begin();
    return solve(graph, without({ ...own.get(leaf)!, bans: base.bans }, rivalsOf(graph, links)))?.links;
  };
  const downstream = [...own.values()].filter(({ from, to }) => from !== to);
  const paths = yield* grow(graph, without(base, yield* offRoute(graph, downstream)), [...own.keys()], spec);
  const strays: TopologyNode[] = [];
  for (const [leaf, path] of paths) {
    if (path.length && !agreeing(leaf, path)) strays.push(leaf);
    yield;
  }
  for (const leaf of strays) paths.delete(leaf);
  for (const leaf of strays) {
    const path = agreeing(leaf, linksOf(paths));
    if (path) paths.set(leaf, path);
    yield;
  }
  return paths;
}

/** With every desired exclusion if that costs no leaf, and otherwise with each in turn that costs none. */
export function* growAsDesired(base: Problem, attempt: (problem: Problem) => Steps<Paths>): Steps<Paths> {
  const desires = base.bans.filter(({ desired }) => desired);
  const keeping = (kept: readonly Ban[]): Steps<Paths> =>
    attempt(keepingBans(base, (ban) => !ban.desired || kept.includes(ban)));
  let best = yield* keeping([]);
  if (!desires.length) return best;
  const served = best.size;
  const ideal = yield* keeping(desires);
  if (ideal.size >= served) return ideal;
  const kept: Ban[] = [];
  for (const desire of desires.length > 1 ? desires : []) {
    const paths = yield* keeping([...kept, desire]);
    if (paths.size < served) continue;
    kept.push(desire);
    best = paths;
  }
  return best;
}
