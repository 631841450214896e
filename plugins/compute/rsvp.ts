// RSVP-TE paths: one strict hop for each link, or for the two that cross a LAN.
import { is, isIpv6, PcepError, quote } from 'pcepkit';
import {
  addressHop,
  type Hop,
  Ipv4Hop,
  Ipv6Hop,
  LabelHop,
  RecordedIpv4,
  RecordedIpv6,
  RecordedLabel,
  RecordedUnnumbered,
  UnnumberedHop,
} from 'pcepkit/paths';
import { farInterface, type TopologyLink, type TopologyNode } from 'pcepkit/topology';
import { addressPlace, unnumberedPlace } from './places.js';
import { nearest, routedStep, type Setup } from './setups.js';

function ofFamily(addresses: readonly string[], v6: boolean): string | undefined {
  for (let i = 0; i < addresses.length; i++) if (isIpv6(addresses[i]!) === v6) return addresses[i];
  return undefined;
}

const ownAddress = ({ routerId, addresses }: TopologyNode, v6: boolean): string | undefined =>
  routerId && isIpv6(routerId) === v6 ? routerId : ofFamily(addresses, v6);

function hopOver(link: TopologyLink, v6: boolean): Hop {
  const { target } = link;
  const { addresses: targetAddresses, id: targetInterface } = farInterface(link);
  const numbered = ofFamily(targetAddresses, v6);
  if (numbered) return addressHop(numbered);
  const ipv4Id = targetInterface !== undefined && ownAddress(target, false);
  if (ipv4Id) return UnnumberedHop({ routerId: ipv4Id, interfaceId: targetInterface });
  const address = ownAddress(target, v6) ?? targetAddresses[0] ?? ownAddress(target, !v6);
  if (address) return addressHop(address);
  throw new PcepError('bad-topology', `node ${quote(target.id)} has no address to put in an ERO`);
}

/** The ways from `at` to one of `nodes` in one hop. */
function waysTo(nodes: readonly TopologyNode[], at: TopologyNode): TopologyLink[][] {
  const arrives = ({ target }: TopologyLink): boolean => nodes.includes(target);
  return at.outgoing.flatMap((link) => {
    if (link.target.pseudonode) return link.target.outgoing.filter(arrives).map((exit) => [link, exit]);
    return arrives(link) ? [[link]] : [];
  });
}

const isUp = (way: readonly TopologyLink[]): number => +way.every(({ up }) => up);

export const rsvp: Setup = {
  hops({ links, nodes }, { demand }) {
    const { id, routerId = '' } = nodes[nodes.length - 1]!;
    const v6 = isIpv6(id === demand.destination ? routerId : demand.destination);
    const hops: Hop[] = [];
    for (const link of links) if (!link.target.pseudonode) hops.push(hopOver(link, v6));
    return hops;
  },

  step(hop, at, finder) {
    if (is(hop, LabelHop) || is(hop, RecordedLabel)) return { to: at, links: [] };
    const numbered = is(hop, Ipv4Hop) || is(hop, Ipv6Hop) || is(hop, RecordedIpv4) || is(hop, RecordedIpv6);
    if (!numbered && !is(hop, UnnumberedHop) && !is(hop, RecordedUnnumbered)) return undefined;
    const { nodes, links } = numbered
      ? addressPlace(finder.topology, hop)
      : unnumberedPlace(finder.topology, hop);
    // An address of the node that the route has reached adds nothing: the next hop says where it goes.
    if (nodes.includes(at)) return { to: at, links: [] };
    const direct = waysTo(nodes, at);
    // A router ID does not say which of several parallel links is meant, so the likeliest is taken.
    const named = direct.filter((one) => links.includes(one.at(-1)!));
    const [way] = (named.length ? named : direct).sort(
      (a, b) => isUp(b) - isUp(a) || a[0]!.teMetric - b[0]!.teMetric,
    );
    const loose = 'loose' in hop && hop.loose;
    if (loose) return routedStep(finder, at, nearest(nodes, at));
    return way && { to: way.at(-1)!.target, links: way };
  },
};
