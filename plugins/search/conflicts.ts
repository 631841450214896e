// What the routes of a set have in common and should not.
import type { TopologyLink, TopologyNode } from 'pcepkit/topology';
import type { Graph } from './graph.js';
import { linksOfNode, type Problem } from './problem.js';
import type { Route } from './route.js';

/** What paths can share. */
export type Risk = 'link' | 'node' | 'srlg';

/** How some paths of a set must differ. Each kind of diversity includes link diversity, in both directions. */
export interface Diversity {
  /** Positions in the set. Default: all. */
  readonly members?: readonly number[];
  readonly link?: boolean;
  /** A node where both paths start or end does not count. */
  readonly node?: boolean;
  readonly srlg?: boolean;
  /** Beyond that, share as few of these as can be. This comes before cost. */
  readonly minimise?: Risk;
  /** Members that keep their own best cost, and need not differ from each other. */
  readonly first?: readonly number[];
}

/** One path of a set: to be found, or already there. */
export interface Member {
  readonly ends: readonly TopologyNode[];
  readonly problem?: Problem;
  readonly fixed?: Route;
}

/** A thing that paths can use, and the links that a path must keep off so as not to use it. */
export interface Resource {
  readonly key: string;
  readonly links: () => readonly TopologyLink[];
}

/** Unless it is `tolerable`, one of `users` must give the resource up. */
export interface Conflict extends Resource {
  readonly users: readonly number[];
  readonly tolerable: boolean;
}

export const risksOf = ({ link, node, srlg }: Diversity): Risk[] =>
  [node && 'node', srlg && 'srlg', (link || node || srlg) && 'link'].filter(Boolean) as Risk[];

/** The resources of one kind on `links`. Nodes in `spared` are left out. */
export function resourcesOn(
  graph: Graph,
  links: readonly TopologyLink[],
  risk: Risk,
  spared: readonly TopologyNode[],
): Resource[] {
  if (risk === 'srlg') {
    return [...new Set(links.flatMap(({ srlgs }) => srlgs))].map((srlg) => ({
      key: `srlg ${srlg}`,
      links: () => graph.inSrlg(srlg),
    }));
  }
  if (risk === 'node') {
    return [...new Set(links.flatMap(({ source, target }) => [source, target]))]
      .filter((node) => !spared.includes(node))
      .map((node) => ({ key: `node ${node.index}`, links: () => linksOfNode(node) }));
  }
  return links.map((link) => {
    const reverse = graph.topology.reverseOf(link) ?? link;
    return { key: `link ${Math.min(link.index, reverse.index)}`, links: () => [link, reverse] };
  });
}

function shared(
  graph: Graph,
  members: readonly Member[],
  routes: readonly Route[],
  users: [number, number],
  risk: Risk,
): Resource[] {
  const [a, b] = users;
  const spared = members[a]!.ends.filter((node) => members[b]!.ends.includes(node));
  const theirs = new Set(resourcesOn(graph, routes[b]!.branches, risk, spared).map(({ key }) => key));
  return resourcesOn(graph, routes[a]!.branches, risk, spared).filter(({ key }) => theirs.has(key));
}

/** Links that have room for each of the routes on them, but not for all. */
function overloads(graph: Graph, members: readonly Member[], routes: readonly Route[]): Conflict[] {
  const usersOf = new Map<TopologyLink, number[]>();
  members.forEach(({ problem }, user) => {
    for (const link of problem?.bandwidth ? routes[user]!.branches : [])
      usersOf.set(link, [...(usersOf.get(link) ?? []), user]);
  });
  return [...usersOf].flatMap(([link, users]) => {
    const problems = users.map((user) => members[user]!.problem!);
    const holdings = problems.flatMap(({ holding }) => (holding?.links.includes(link) ? holding : []));
    const room = graph.room(link, Math.max(...problems.map(({ priority }) => priority)), holdings);
    const fits = users.length < 2 || problems.reduce((sum, { bandwidth }) => sum + bandwidth, 0) <= room;
    return fits ? [] : { key: `room ${link.index}`, links: () => [link], users, tolerable: false };
  });
}

export function conflictsOf(
  graph: Graph,
  members: readonly Member[],
  diversities: readonly Diversity[],
  routes: readonly Route[],
): Conflict[] {
  const conflicts = overloads(graph, members, routes);
  for (const diversity of diversities) {
    const { members: positions = members.map((_, i) => i), first = [], minimise } = diversity;
    const exempt = (i: number): boolean => first.includes(i);
    const hard = risksOf(diversity);
    for (const a of positions) {
      for (const b of positions) {
        if (a >= b || (exempt(a) && exempt(b)) || (members[a]!.fixed && members[b]!.fixed)) continue;
        graph.engine.spend(10 * (routes[a]!.branches.length + routes[b]!.branches.length));
        for (const risk of minimise && !hard.includes(minimise) ? [...hard, minimise] : hard) {
          const tolerable = !hard.includes(risk);
          for (const resource of shared(graph, members, routes, [a, b], risk))
            conflicts.push({ ...resource, users: [a, b], tolerable });
        }
      }
    }
  }
  return conflicts;
}
