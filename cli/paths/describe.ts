import { type Element, is } from 'pcepkit';
import { UnnumberedHop } from 'pcepkit/paths';
import { SrHop } from 'pcepkit/sr-mpls';
import type { TopologyLink, TopologyNode } from 'pcepkit/topology';

/** Files such as the Topology Zoo's number their nodes, and have the names beside. */
export const nameOf = ({ id, name }: TopologyNode): string =>
  name === undefined || name === id ? id : `${id} (${name})`;

export const routeOf = (nodes: readonly TopologyNode[]): string => nodes.map(nameOf).join(' > ');

const MAX_BRANCHES = 4;

/** The routes that loop-free links form, each ECMP branch on its own. */
export function branchesOf(from: TopologyNode, branches: readonly TopologyLink[]): string {
  function* routes(nodes: readonly TopologyNode[]): Generator<string> {
    const next = branches.filter(({ source, target }) => source === nodes.at(-1) && !nodes.includes(target));
    if (!next.length) yield routeOf(nodes);
    for (const { target } of next) yield* routes([...nodes, target]);
  }
  const shown: string[] = [];
  for (const route of routes([from]))
    if (shown.push(shown.length < MAX_BRANCHES ? route : 'more') > MAX_BRANCHES) break;
  return shown.join(' and ');
}

export function wordOf(hop: Element): string | number {
  if (is(hop, UnnumberedHop)) return `${hop.routerId}#${hop.interfaceId}`;
  return (is(hop, SrHop) ? hop.label : Reflect.get(hop, 'address')) ?? hop.kind;
}

export const hopsOf = (hops: readonly Element[]): string => `[${hops.map(wordOf).join(', ')}]`;
