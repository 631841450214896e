// What the addresses in a route object stand for.
import { parseAddress } from 'pcepkit';
import type { Topology, TopologyLink, TopologyNode } from 'pcepkit/topology';

/** Nodes, and the interfaces among them that were named. */
export interface Place {
  readonly nodes: readonly TopologyNode[];
  /** Both directions of each named interface. */
  readonly links: readonly TopologyLink[];
}

const unique = <T>(items: readonly (T | undefined)[]): T[] =>
  [...new Set(items)].filter((item) => item !== undefined);

function withInterfaces(
  topology: Topology,
  nodes: readonly TopologyNode[],
  leaving: readonly TopologyLink[],
  arriving: readonly TopologyLink[],
): Place {
  return {
    nodes: unique([
      ...nodes,
      ...leaving.map(({ source }) => source),
      ...arriving.map(({ target }) => target),
    ]),
    links: unique([...leaving, ...arriving].flatMap((link) => [link, topology.reverseOf(link)])),
  };
}

/** The nodes and interfaces that have this address, or one in this prefix. */
export function addressPlace(
  topology: Topology,
  { address, prefixLength }: { address: string; prefixLength: number },
): Place {
  const prefix = parseAddress(address)!;
  if (prefixLength >= 8 * prefix.length) {
    return withInterfaces(
      topology,
      topology.owners(address),
      topology.linksAt('source', address),
      topology.linksAt('target', address),
    );
  }
  const inside = (text: string | undefined): boolean => {
    const octets = text === undefined ? undefined : parseAddress(text);
    const differs = (octet: number, i: number): number =>
      (octet ^ prefix[i]!) & (0xff00 >> Math.min(Math.max(prefixLength - 8 * i, 0), 8));
    return octets?.length === prefix.length && !octets.some(differs);
  };
  const links = topology.links();
  return withInterfaces(
    topology,
    topology.nodes().filter(({ routerId, addresses }) => inside(routerId) || addresses.some(inside)),
    links.filter(({ sourceAddresses }) => sourceAddresses.some(inside)),
    links.filter(({ targetAddresses }) => targetAddresses.some(inside)),
  );
}

/** An unnumbered interface and its router. */
export function unnumberedPlace(
  topology: Topology,
  { routerId, interfaceId }: { routerId: string; interfaceId: number },
): Place {
  const nodes = topology.owners(routerId);
  const leaving = nodes.flatMap(({ outgoing }) =>
    outgoing.filter(({ sourceInterface }) => sourceInterface === interfaceId),
  );
  const arriving = nodes.flatMap(({ incoming }) =>
    incoming.filter(({ targetInterface }) => targetInterface === interfaceId),
  );
  return withInterfaces(topology, nodes, leaving, arriving);
}

/** The nodes of an AS. */
export function asPlace(topology: Topology, { as }: { as: number }): Place {
  return { nodes: topology.nodes().filter((node) => node.as === as), links: [] };
}
