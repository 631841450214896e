// The k best paths. Each one found splits the paths that remain by the place where they first leave it.
import type { TopologyLink } from 'pcepkit/topology';
import type { Graph } from './graph.js';
import type { Problem } from './problem.js';
import { CASE_STEPS, Queue } from './queue.js';
import { byRank, type Route } from './route.js';
import { encode } from './segments.js';
import { filtered, solve, worseThan } from './solve.js';

/** The paths that start with the first `shared` links of `route` and use none of `banned`. */
interface Case {
  readonly route: Route;
  readonly shared: number;
  readonly banned: readonly TopologyLink[];
}

const rivalsOf = (link: TopologyLink): TopologyLink[] =>
  link.source.outgoing.filter((other) => other !== link);

/** With segments, a path that does not fit the MSD is passed over. */
export function alternatives(graph: Graph, problem: Problem, count: number): Route[] {
  const plain = { ...problem, segments: undefined };
  const open = new Queue<Case>((a, b) => byRank(a.route, b.route));
  const consider = (shared: readonly TopologyLink[], banned: readonly TopologyLink[]): void => {
    graph.engine.spend(CASE_STEPS);
    const route = graph.without([...banned, ...shared.flatMap(rivalsOf)], () => solve(graph, plain));
    if (route) open.push({ route, shared: shared.length, banned });
  };

  const found: Route[] = [];
  consider([], []);
  for (let next = open.pop(); next; next = open.pop()) {
    const { route, shared, banned } = next;
    const usable = problem.segments
      ? filtered(graph, problem, () =>
          graph.without(worseThan(graph, problem, route), () => encode(graph, problem, route)),
        )
      : route;
    if (usable && found.push(usable) === count) break;
    for (let at = shared; at < route.links.length; at++) {
      consider(route.links.slice(0, at), [...(at === shared ? banned : []), route.links[at]!]);
    }
  }
  return found;
}
