// Two like paths between the same ends have a direct answer, which no network can make slow.
import type { TopologyLink } from 'pcepkit/topology';
import { conflictsOf, type Diversity, type Member, resourcesOn, risksOf } from './conflicts.js';
import type { Graph } from './graph.js';
import { totalWeight } from './metrics.js';
import { rowOf, withSlack } from './plan.js';
import type { Problem } from './problem.js';
import type { Route } from './route.js';
import { filtered, solve } from './solve.js';

const SAME = ['from', 'to', 'metric', 'priority'] as const;

/** A problem that allows whatever either of two allows. Its best pair costs no more than theirs. */
function eitherOf(a: Problem, b: Problem): Problem {
  const bannedInB = new Set(b.bans.flatMap(({ links }) => links));
  const links = a.bans.flatMap((ban) => ban.links).filter((link) => bannedInB.has(link));
  return {
    ...a,
    bandwidth: a.holding || b.holding ? 0 : Math.min(a.bandwidth, b.bandwidth),
    excludeAny: (a.excludeAny & b.excludeAny) >>> 0,
    includeAny: a.includeAny && b.includeAny && (a.includeAny | b.includeAny) >>> 0,
    includeAll: (a.includeAll & b.includeAll) >>> 0,
    bans: [{ links, desired: false }],
    holding: undefined,
  };
}

/** Of the two paths in `flow`, the dearer. */
function dearerPath(
  graph: Graph,
  flow: readonly TopologyLink[],
  { from, to, metric }: Problem,
): TopologyLink[] {
  // Links of cost 0 can be used in both directions, and then neither direction is needed.
  const rest = new Set(flow.filter((link) => !flow.includes(graph.topology.reverseOf(link)!)));
  const one: TopologyLink[] = [];
  for (let node = from; node !== to; node = one.at(-1)!.target)
    one.push(node.outgoing.find((link) => rest.delete(link))!);
  return totalWeight(one, metric) >= totalWeight([...rest], metric) ? one : [...rest];
}

/** The best pair, or undefined if there is none, where that can be proved from the best pair of a looser problem. */
export function suurballe(
  graph: Graph,
  members: readonly Member[],
  diversities: readonly Diversity[],
): Route[] | undefined | 'undecided' {
  const [a, b] = members.map(({ problem }) => problem);
  const binding = diversities.filter(
    ({ members: some = [0, 1], first = [] }) => new Set(some).size === 2 && first.length < 2,
  );
  const risks = [...new Set(binding.flatMap(risksOf))];
  if (
    members.length !== 2 ||
    !a ||
    !b ||
    !risks.length ||
    a.from === a.to ||
    SAME.some((key) => a[key] !== b[key])
  )
    return 'undecided';

  const ends = [graph.numberOf(a.from), graph.numberOf(a.to)] as const;
  const flow = filtered(graph, eitherOf(a, b), () =>
    graph.outputLinks(graph.engine.exports.disjointPair(...ends, rowOf(a.metric), risks.includes('node'))),
  );
  if (!flow) return undefined;
  if (a.objective !== 'cost' || b.objective !== 'cost' || diversities.some(({ first }) => first?.length))
    return 'undecided';

  const avoiding = (problem: Problem, links: readonly TopologyLink[]): Route | undefined => {
    const taken = risks.flatMap((risk) => resourcesOn(graph, links, risk, [a.from, a.to]));
    return graph.without(
      taken.flatMap((resource) => resource.links()),
      () => solve(graph, problem),
    );
  };
  const first = avoiding(a, dearerPath(graph, flow, a));
  const second = first && avoiding(b, first.branches);
  if (!second || first.weight + second.weight > withSlack(totalWeight(flow, a.metric))) return 'undecided';
  return conflictsOf(graph, members, diversities, [first, second]).length ? 'undecided' : [first, second];
}
