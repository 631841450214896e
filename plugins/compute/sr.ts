// SR-MPLS paths: a list of node and adjacency SIDs.
import { is, isIpv6 } from 'pcepkit';
import type { PathSegment } from 'pcepkit/search';
import { type Adjacency, maxSidDepth, type Nai, RecordedSr, SrHop } from 'pcepkit/sr-mpls';
import {
  farInterface,
  lanAdjacencies,
  sidIndexAt,
  type TopologyLink,
  type TopologyNode,
} from 'pcepkit/topology';
import { nearest, routedStep, type Setup, type Step } from './setups.js';

function naiOf({ node, link, exit }: PathSegment): Nai | undefined {
  if (!link) return node.routerId;
  const far = farInterface(exit ?? link);
  for (const local of link.sourceAddresses) {
    const remote = far.addresses.find((address) => isIpv6(address) === isIpv6(local));
    if (remote) return { local, remote };
  }
  const [localInterface, remoteInterface] = [link.sourceInterface, far.id];
  const [local, remote] = [link.source.routerId, node.routerId];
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

/** The link by which the adjacency with this label, or else this NAI, leaves the LAN that `entry` leads to. */
function exitOf(entry: TopologyLink, label: number | undefined, nai: Adjacency): TopologyLink | undefined {
  if (label !== undefined) return lanAdjacencies(entry).find(({ sid }) => sid === label)?.exit;
  const isRemote = (exit: TopologyLink): boolean =>
    exit.target.routerId === nai.remote || farInterface(exit).addresses.includes(nai.remote);
  return isNamedBy(entry, nai) ? entry.target.outgoing.find(isRemote) : undefined;
}

function adjacencyStep(at: TopologyNode, label: number | undefined, nai: Adjacency): Step | undefined {
  for (const link of at.outgoing) {
    if (link.target.pseudonode) {
      const exit = exitOf(link, label, nai);
      if (exit) return { to: exit.target, links: [link, exit] };
    } else if (label === undefined ? isNamedBy(link, nai) : link.sid === label) {
      return { to: link.target, links: [link] };
    }
  }
  return undefined;
}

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
      const step = adjacencyStep(at, label, nai as Adjacency);
      if (step || label === undefined) return step;
    }
    const index = hop.index ?? sidIndexAt(at, label);
    if (index === undefined && label !== undefined) return undefined;
    const nodes =
      index === undefined ? finder.topology.owners(nai as string) : finder.topology.withSidIndex(index);
    return routedStep(finder, at, nearest(nodes, at));
  },
};
