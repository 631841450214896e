import { isIpv6 } from 'pcepkit';
import type { Adjacency } from 'pcepkit/sr-mpls';
import { farInterface, type TopologyLink } from 'pcepkit/topology';
import type { NextHop } from './forwarding.js';

/**
 * What names a link: its addresses, else its interface IDs, else the IDs of its two routers. Across a LAN,
 * `exit` is the way out. Undefined if the topology knows too little.
 */
export function adjacencyOf(link: TopologyLink, exit = link): Adjacency | undefined {
  const far = farInterface(exit);
  for (const local of link.sourceAddresses) {
    const remote = far.addresses.find((address) => isIpv6(address) === isIpv6(local));
    if (remote) return { local, remote };
  }
  const [local, remote] = [link.source.routerId, exit.target.routerId];
  if (!local || !remote || isIpv6(local) !== isIpv6(remote)) return undefined;
  if (link.sourceInterface === undefined || far.id === undefined) return { local, remote };
  return { local, remote, localInterface: link.sourceInterface, remoteInterface: far.id };
}

/** The far end of an adjacency. */
export const nextHopOf = ({ remote, remoteInterface }: Adjacency): NextHop =>
  remoteInterface === undefined ? { address: remote } : { address: remote, interfaceId: remoteInterface };
