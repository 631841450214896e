// The best set of paths. Each is found on its own; where two collide, both ways to mend that are tried.
import type { TopologyLink } from 'pcepkit/topology';
import { type Conflict, conflictsOf, type Diversity, type Member, type Resource } from './conflicts.js';
import type { Graph } from './graph.js';
import { suurballe } from './pair.js';
import { withSlack } from './plan.js';
import { CASE_STEPS, Queue } from './queue.js';
import type { Route } from './route.js';
import { solve } from './solve.js';

interface Case {
  /** For each member, what it has given up. */
  readonly yielded: readonly (readonly Resource[])[];
  readonly tolerated: readonly string[];
  readonly routes: readonly Route[];
  readonly bottleneck: number;
  readonly weight: number;
}

/** Among equals, the case that has been taken furthest goes first. */
const byPromise = (a: Case, b: Case): number =>
  a.tolerated.length - b.tolerated.length ||
  a.bottleneck - b.bottleneck ||
  a.weight - b.weight ||
  b.yielded.flat().length - a.yielded.flat().length;

const keyOf = (resources: readonly Resource[]): string =>
  resources
    .map(({ key }) => key)
    .sort()
    .join();

function caseOf(yielded: Case['yielded'], tolerated: Case['tolerated'], routes: Case['routes']): Case {
  const total = (part: 'bottleneck' | 'weight'): number =>
    routes.reduce((sum, route) => sum + route[part], 0);
  return { yielded, tolerated, routes, bottleneck: total('bottleneck'), weight: total('weight') };
}

/** Finds one member's route, given what it has yielded. Cases repeat these, so the answers are kept. */
function routerFor(
  graph: Graph,
  { problem, fixed }: Member,
  keepsBest: boolean,
): (yielded: readonly Resource[]) => Route | undefined {
  const known = new Map<string, Route | undefined>();
  const find = (banned: readonly TopologyLink[]): Route | undefined => {
    if (fixed) return banned.some((link) => fixed.branches.includes(link)) ? undefined : fixed;
    const route = graph.without(banned, () => solve(graph, problem!));
    const best = keepsBest ? known.get('') : undefined;
    return route && best && (route.bottleneck > best.bottleneck || route.weight > withSlack(best.weight))
      ? undefined
      : route;
  };
  return (yielded) => {
    graph.engine.spend(CASE_STEPS);
    const key = keyOf(yielded);
    if (!known.has(key)) known.set(key, find(yielded.flatMap(({ links }) => links())));
    return known.get(key);
  };
}

export function together(
  graph: Graph,
  members: readonly Member[],
  diversities: readonly Diversity[],
): readonly Route[] | undefined {
  const quick = suurballe(graph, members, diversities);
  if (quick !== 'undecided') return quick;

  const routers = members.map((member, i) =>
    routerFor(
      graph,
      member,
      diversities.some(({ first }) => first?.includes(i)),
    ),
  );
  const mend = ({ yielded, tolerated, routes }: Case, conflict: Conflict): Case[] => {
    const cases = conflict.users.flatMap((user) => {
      const own = [...yielded[user]!, conflict];
      const route = routers[user]!(own);
      return route ? caseOf(yielded.with(user, own), tolerated, routes.with(user, route)) : [];
    });
    if (conflict.tolerable) cases.push(caseOf(yielded, [...tolerated, conflict.key], routes));
    return cases.sort(byPromise);
  };

  const alone = routers.map((route) => route([]));
  if (alone.includes(undefined)) return undefined;
  const open = new Queue(byPromise);
  const seen = new Set<string>();
  open.push(
    caseOf(
      members.map(() => []),
      [],
      alone as Route[],
    ),
  );
  for (let next = open.pop(); next; next = open.pop()) {
    const { routes, tolerated } = next;
    const conflicts = conflictsOf(graph, members, diversities, routes).filter(
      ({ key, tolerable }) => !tolerable || !tolerated.includes(key),
    );
    // The conflict that is dearest to mend narrows the search most, and one that cannot be mended ends it.
    let chosen: Case[] | undefined;
    for (const conflict of conflicts) {
      const cases = mend(next, conflict);
      if (!chosen || !cases.length || byPromise(cases[0]!, chosen[0]!) > 0) chosen = cases;
      if (!chosen.length) break;
    }
    if (!chosen) return routes;
    for (const one of chosen) {
      const key = [...one.yielded.map(keyOf), one.tolerated.toSorted()].join(';');
      if (seen.size < seen.add(key).size) open.push(one);
    }
  }
  return undefined;
}
