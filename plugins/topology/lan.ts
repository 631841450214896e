// A LAN is a pseudonode with a link to and from each router on it, as in IS-IS and OSPF.
import type { TopologyLink, TopologyNode } from './elements.js';

/** The AS of a node. A LAN that states none is in that of its first router. */
export function asOf(node: TopologyNode): number | undefined {
  return node.pseudonode ? (node.as ?? node.incoming[0]?.source.as) : node.as;
}

/** IS-IS gives a LAN no area. A router that is in only one says best where it lies. */
function areasOf(node: TopologyNode): readonly string[] {
  if (!node.pseudonode || node.areas.length) return node.areas;
  const attached = node.incoming.find(({ source }) => source.areas.length <= 1) ?? node.incoming[0];
  return attached?.source.areas ?? node.areas;
}

/** The area of a link. One between two ASes has none. */
export function areaOf({ source, target, area }: TopologyLink): string | undefined {
  if (asOf(source) !== asOf(target)) return undefined;
  return area ?? areasOf(source).find((one) => areasOf(target).includes(one));
}

/** The interface at the far end of a link. The way out of a LAN takes it from that router's way in. */
export function farInterface(link: TopologyLink): {
  readonly addresses: readonly string[];
  readonly id: number | undefined;
} {
  const { source, target, targetAddresses, targetInterface } = link;
  const unnamed = source.pseudonode && !targetAddresses.length && targetInterface === undefined;
  const back = unnamed ? target.outgoing.find((one) => one.target === source) : undefined;
  return back
    ? { addresses: back.sourceAddresses, id: back.sourceInterface }
    : { addresses: targetAddresses, id: targetInterface };
}

/** For a link into a LAN: each way out that one of its LAN adjacency SIDs takes. */
export function lanAdjacencies({
  source,
  target,
  lanSids,
}: TopologyLink): { exit: TopologyLink; sid: number }[] {
  if (!lanSids || !target.pseudonode || source.pseudonode) return [];
  const labels = new Map<string | undefined, number>(lanSids.map(({ neighbour, sid }) => [neighbour, sid]));
  return target.outgoing.flatMap((exit) => {
    const { id, igpId, routerId, pseudonode } = exit.target;
    const sid = labels.get(id) ?? labels.get(igpId) ?? labels.get(routerId);
    return sid === undefined || pseudonode || exit.target === source ? [] : { exit, sid };
  });
}
