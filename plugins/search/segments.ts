import * as wasm from '#wasm/search';
import { PcepError } from 'pcepkit';
import { nodeLabel, type TopologyLink, type TopologyNode } from 'pcepkit/topology';
import type { Graph } from './graph.js';
import { totalWeight, worstBranch } from './metrics.js';
import { writePlan } from './plan.js';
import type { Problem } from './problem.js';
import type { Route } from './route.js';
import type { PathSegment } from './spec.js';

/** The links of every shortest IGP path between two nodes. */
export function igpBranches(graph: Graph, from: TopologyNode, to: TopologyNode): TopologyLink[] | undefined {
  return graph.outputLinks(graph.engine.exports.branches(graph.numberOf(from), graph.numberOf(to)));
}

function segmentOf(graph: Graph, word: number, reader: TopologyNode): PathSegment {
  const node = word & wasm.ADJACENCY ? undefined : graph.nodes[word]!;
  if (node) return { label: graph.srv6 ? 0 : nodeLabel(reader, node)!, node };
  const number = word ^ wasm.ADJACENCY;
  const link = graph.links[number];
  return link
    ? { label: graph.srv6 ? 0 : link.sid!, node: link.target, link }
    : graph.crossings[number - graph.links.length]!;
}

interface Search {
  /** A path that must be one of the branches. */
  readonly along?: readonly TopologyLink[];
  readonly ceiling?: number;
  readonly depth: number;
  readonly byCost?: boolean;
}

function search(
  graph: Graph,
  problem: Problem,
  { along, ceiling, depth, byCost = false }: Search,
): Route | undefined {
  const { from, to, metric, legs } = problem;
  if (legs.length >= wasm.MAX_SEGMENT_LEGS) {
    throw new PcepError(
      'bad-value',
      `a list of segments can follow ${wasm.MAX_SEGMENT_LEGS - 1} waypoints, not ${legs.length}`,
    );
  }
  if (!depth || from.pseudonode) return undefined;
  graph.useSrv6(problem.segments!.srv6);
  writePlan(graph, problem, { ceiling, floors: !along });
  if (along) graph.setInput(along);
  const count = graph.engine.outcome(
    graph.engine.exports.segments(along?.length ?? 0, Math.min(depth, graph.nodes.length), byCost),
  );
  if (count === undefined) return undefined;

  const segments: PathSegment[] = [];
  const branches: TopologyLink[] = [];
  let reader = from;
  for (const word of graph.output(count)) {
    const segment = segmentOf(graph, word, reader);
    const { node, link, exit } = segment;
    segments.push(segment);
    for (const one of exit ? [link!, exit] : link ? [link] : igpBranches(graph, reader, node)!)
      branches.push(one);
    reader = node;
  }
  const links = along ?? worstBranch(branches, from, to, metric);
  return { links, branches, segments, bottleneck: 0, weight: totalWeight(links, metric) };
}

/** The fewest segments of which `route` is a branch and no branch costs more, if the MSD allows. */
export function encode(graph: Graph, problem: Problem, route: Route): Route | undefined {
  if (!route.links.length) return { ...route, segments: [] };
  return search(graph, problem, { along: route.links, ceiling: route.weight, depth: problem.segments!.msd });
}

/** The best list of segments for a problem whose best path is `route`. It may take another way, to fit the MSD. */
export function bestSegments(graph: Graph, problem: Problem, route: Route): Route | undefined {
  const { msd, fewest } = problem.segments!;
  const direct = encode(graph, problem, route);
  if (direct && (!fewest || direct.segments!.length <= 1)) return direct;
  const depth = fewest ? search(graph, problem, { depth: msd })?.segments!.length : msd;
  const cheapest = depth ? search(graph, problem, { depth, byCost: true }) : undefined;
  return cheapest && !fewest ? search(graph, problem, { depth: msd, ceiling: cheapest.weight }) : cheapest;
}
