// Of answers that tie, the search may give another than the one in use, which is no reason to move traffic.
import type { Diversity, FixedPath, Paths, PathSpec } from 'pcepkit/search';
import type { Topology, TopologyLink } from 'pcepkit/topology';
import { type Draft, isDraft } from './draft.js';

/** Whether two lists, each without repeats, have the same links in any order. */
export const sameLinks = (a: readonly TopologyLink[], b: readonly TopologyLink[]): boolean =>
  a.length === b.length && (a.every((link, i) => link === b[i]) || new Set([...a, ...b]).size === a.length);

/** `spec` in a network that has only `links`. */
export function confined(topology: Topology, spec: PathSpec, links: readonly TopologyLink[]): PathSpec {
  const own = new Set(links);
  return {
    ...spec,
    exclude: [...(spec.exclude ?? []), { links: topology.links().filter((one) => !own.has(one)) }],
  };
}

const isRankedByCost = ({ spec: { objective = 'cost', segments, exclude = [], via = [] } }: Draft): boolean =>
  objective === 'cost' &&
  !segments?.fewest &&
  ![...exclude, ...via.flatMap(({ avoid = [] }) => avoid)].some(({ desired }) => desired);

function isAsGood(other: Paths, best: Paths, diversities: readonly Diversity[]): boolean {
  // Sums of fractions differ in their last digits.
  const within = (cost: number, limit: number): boolean => cost <= limit * (1 + 1e-12);
  const total = ({ paths }: Paths): number => paths.reduce((sum, { cost }) => sum + cost, 0);
  const links = ({ paths }: Paths): TopologyLink[] => [...new Set(paths.flatMap(({ branches }) => branches))];
  return (
    within(total(other), total(best)) &&
    diversities.every(
      ({ first = [], minimise }) =>
        first.every((i) => within(other.paths[i]!.cost, best.paths[i]!.cost)) &&
        (!minimise || sameLinks(links(other), links(best))),
    )
  );
}

/** An answer as good as `found`, in which each member in turn keeps its incumbent links if it can. */
export function keepingIncumbents(
  topology: Topology,
  members: readonly (Draft | FixedPath)[],
  diversities: readonly Diversity[],
  found: Paths,
  attempt: (specs: readonly (PathSpec | FixedPath)[]) => Paths | undefined,
): Paths {
  const incumbents = members.map((member) => (isDraft(member) ? member.incumbent : undefined));
  if (!incumbents.some(Boolean) || !members.filter(isDraft).every(isRankedByCost)) return found;
  const stays = ({ paths }: Paths, i: number): boolean =>
    !!incumbents[i] && sameLinks(paths[i]!.branches, incumbents[i]);
  let best = found;
  incumbents.forEach((links, turn) => {
    if (!links?.every(({ up }) => up) || stays(best, turn)) return;
    const other = attempt(
      members.map((member, i) => {
        if (!isDraft(member)) return member;
        return i === turn || stays(best, i) ? confined(topology, member.spec, incumbents[i]!) : member.spec;
      }),
    );
    if (other && stays(other, turn) && isAsGood(other, best, diversities)) best = other;
  });
  return best;
}
