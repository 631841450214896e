// A network as steps from router to router, since a LAN between them belongs to no domain of its own.
import { areaOf, type Topology, type TopologyLink, type TopologyNode } from 'pcepkit/topology';

/** One link, or the two that cross a LAN. */
export interface Step {
  readonly source: TopologyNode;
  readonly target: TopologyNode;
  readonly links: readonly TopologyLink[];
  /** None between two ASes, or between two areas of IS-IS. */
  readonly area: string | undefined;
}

const BACKBONE = ['0.0.0.0'];

/** A router that states no area is in those of its links, or else in area 0, like an AS of RFC 7897 §4.2.1. */
export function areasOf({ areas, outgoing, incoming }: TopologyNode): readonly string[] {
  if (areas.length) return areas;
  const named = new Set([...outgoing, ...incoming].flatMap(({ area }) => area ?? []));
  return named.size ? [...named] : BACKBONE;
}

function stepOver(links: readonly TopologyLink[]): Step {
  const [{ source }, { target }] = [links[0]!, links.at(-1)!];
  if (source.as !== target.as) return { source, target, links, area: undefined };
  const shared = areasOf(source).filter((area) => areasOf(target).includes(area));
  const area = links[0]!.area ?? links.map(areaOf).find((one) => shared.includes(one!)) ?? shared[0];
  return { source, target, links, area };
}

export function stepsOf(topology: Topology): Step[] {
  return topology.links().flatMap((link) => {
    if (link.source.pseudonode) return [];
    if (!link.target.pseudonode) return stepOver([link]);
    const exits = link.target.outgoing.filter(({ target }) => target !== link.source);
    return exits.map((exit) => stepOver([link, exit]));
  });
}

/** The steps of a path. */
export const stepsAlong = (links: readonly TopologyLink[]): Step[] =>
  links.flatMap((link, i) =>
    link.source.pseudonode ? [] : stepOver(links.slice(i, i + (link.target.pseudonode ? 2 : 1))),
  );

export const linksOf = (steps: readonly Step[]): TopologyLink[] => [
  ...new Set(steps.flatMap(({ links }) => links)),
];
