// SR-MPLS paths: a list of node and adjacency SIDs.
import { is, isIpv6 } from 'pcepkit';
import type { PathSegment } from 'pcepkit/search';
import { type Adjacency, maxSidDepth, type Nai, RecordedSr, SrHop } from 'pcepkit/sr-mpls';
import { sidIndexAt, type TopologyLink } from 'pcepkit/topology';
import { nearest, routedStep, type Setup } from './setups.js';

function naiOf({ node, link }: PathSegment): Nai | undefined {
  if (!link) return node.routerId;
  for (const local of link.sourceAddresses) {
    const remote = link.targetAddresses.find((address) => isIpv6(address) === isIpv6(local));
    if (remote) return { local, remote };
  }
  const { sourceInterface: localInterface, targetInterface: remoteInterface } = link;
  const [local, remote] = [link.source.routerId, link.target.routerId];
  if (
    !local ||
    !remote ||
    isIpv6(local) ||
    isIpv6(remote) ||
    localInterface === undefined ||
    remoteInterface === undefined
  )
    return undefined;
  return { local, remote, localInterface, remoteInterface };
}

const isNamedBy = (link: TopologyLink, { local, remote, localInterface }: Adjacency): boolean =>
  localInterface === undefined
    ? link.sourceAddresses.includes(local) || link.targetAddresses.includes(remote)
    : link.sourceInterface === localInterface;

export const sr: Setup = {
  prepare({ demand: { session }, spec }) {
    const own = typeof spec.from === 'string' ? undefined : spec.from.msd;
    spec.segments = { msd: Math.min(session ? maxSidDepth(session) : Infinity, own ?? Infinity) };
  },

  hops: ({ segments }) => segments!.map((segment) => SrHop({ label: segment.label, nai: naiOf(segment) })),

  /** Routers forward by the SID, so the NAI counts only where there is no label. */
  step(hop, at, finder) {
    if (!is(hop, SrHop) && !is(hop, RecordedSr)) return undefined;
    const { label, nai } = hop;
    if (label !== undefined || typeof nai === 'object') {
      const link = at.outgoing.find((one) =>
        label === undefined ? isNamedBy(one, nai as Adjacency) : one.sid === label,
      );
      if (link || label === undefined) return link && { to: link.target, links: [link] };
    }
    const index = hop.index ?? sidIndexAt(at, label);
    if (index === undefined && label !== undefined) return undefined;
    const nodes =
      index === undefined ? finder.topology.owners(nai as string) : finder.topology.withSidIndex(index);
    return routedStep(finder, at, nearest(nodes, at));
  },
};
