// The descriptors and attributes with which a node, its prefixes and its links are published.
import { type Element, isIpv6, parseAddress } from 'pcepkit';
import {
  areaOf,
  asOf,
  lanAdjacencies,
  prefixOf,
  sidIndexAt,
  type TopologyLink,
  type TopologyNode,
} from 'pcepkit/topology';
import {
  LinkDescriptors,
  LocalNodeDescriptors,
  type LsObject,
  PrefixDescriptors,
  RemoteNodeDescriptors,
} from './codecs.js';
import { BASE_MPLS_MSD, LOSS_UNITS_PER_PERCENT } from './facts.js';
import { parseIgpId, type Sid } from './fields.js';
import { igpIdOf } from './names.js';
import * as tlv from './sub-tlvs.js';

/** One LS object, short of its header. */
export interface Description {
  readonly kind: LsObject['kind'];
  readonly descriptors: readonly Element[];
  readonly attributes: readonly Element[];
}

const MAX_24_BITS = 0xffffff;
const MAX_LISTED = 128;

const isOspfArea = (area: string | undefined): area is string => /^\d{1,3}(\.\d{1,3}){3}$/.test(area ?? '');
/** Lists that any router can add to are cut, so that one of them cannot end the session with a parent. */
const few = <T>(list: readonly T[]): T[] => list.slice(0, MAX_LISTED);
const saturated = (measured: number): number => Math.min(Math.round(measured), MAX_24_BITS);
const fitting = (name: string | undefined): string | undefined =>
  name && new TextEncoder().encode(name).length <= 255 ? name : undefined;

/** The sub-TLV, unless there is no value for it. */
const stating = <T, E>(make: (input: { value: T }) => E, value: NoInfer<T> | undefined): E[] =>
  value === undefined ? [] : [make({ value })];

function naming(
  node: TopologyNode,
  area?: string,
): { tlvs: ReturnType<typeof LocalNodeDescriptors>['tlvs'] } {
  return {
    tlvs: [
      ...stating(tlv.AutonomousSystem, asOf(node)),
      ...stating(tlv.OspfArea, area),
      tlv.IgpRouterId({ value: igpIdOf(node) }),
    ],
  };
}

function nodeAttributes(node: TopologyNode): Element[] {
  const { id, name, routerId, addresses, areas, srgb, msd, overloaded } = node;
  const routerIds = few(routerId ? [routerId, ...addresses] : addresses);
  return [
    ...stating(tlv.NodeMsd, msd === undefined ? msd : [{ type: BASE_MPLS_MSD, depth: msd }]),
    ...stating(tlv.NodeFlags, overloaded ? { overload: true } : undefined),
    ...stating(tlv.NodeName, fitting(name ?? id)),
    ...few(areas.filter((area) => !isOspfArea(area))).map((value) => tlv.IsisArea({ value })),
    ...routerIds.map((value) => (isIpv6(value) ? tlv.LocalIpv6RouterId : tlv.LocalIpv4RouterId)({ value })),
    ...stating(tlv.SrCapabilities, srgb?.length ? { ranges: srgb } : undefined),
  ];
}

function describePrefix(node: TopologyNode, prefix: string, sid: Sid | undefined): Description {
  const [address, bits] = prefix.split('/') as [string, string];
  const length = Number(bits);
  const reach = tlv.IpReachability({
    length,
    octets: parseAddress(address)!.slice(0, Math.ceil(length / 8)),
  });
  return {
    kind: isIpv6(address) ? 'ls-ipv6-prefix' : 'ls-ipv4-prefix',
    descriptors: [LocalNodeDescriptors(naming(node)), PrefixDescriptors({ tlvs: [reach] })],
    attributes: stating(tlv.PrefixSid, sid),
  };
}

/** The node SID goes on the host prefix of the router ID. */
function describePrefixes(node: TopologyNode): Description[] {
  const address = node.sid === undefined ? undefined : (node.routerId ?? node.addresses[0]);
  const host = address && prefixOf(address, isIpv6(address) ? 128 : 32);
  const index = sidIndexAt(node, node.sid) ?? -1;
  const sid = index < 0 ? { label: node.sid } : { index };
  return [...new Set(host ? [host, ...node.prefixes] : node.prefixes)].map((prefix) =>
    describePrefix(node, prefix, prefix === host ? sid : undefined),
  );
}

/** As in OSPF, a border router is reported once for each area. */
export function describeNode(node: TopologyNode): Description[] {
  const areas = few(node.areas.filter(isOspfArea));
  const attributes = nodeAttributes(node);
  const inArea = (area?: string): Description => ({
    kind: 'ls-node',
    descriptors: [LocalNodeDescriptors(naming(node, area))],
    attributes,
  });
  return [...(areas.length ? areas.map(inArea) : [inArea()]), ...describePrefixes(node)];
}

function linkDescriptors({
  sourceAddresses,
  targetAddresses,
  sourceInterface,
  targetInterface,
}: TopologyLink): Element {
  const [near4, far4] = [sourceAddresses, targetAddresses].map((list) =>
    list.find((address) => !isIpv6(address)),
  );
  const unnumbered = (sourceInterface ?? targetInterface) !== undefined;
  return LinkDescriptors({
    tlvs: [
      ...stating(
        tlv.LinkIds,
        unnumbered ? { local: sourceInterface ?? 0, remote: targetInterface ?? 0 } : undefined,
      ),
      ...stating(tlv.Ipv4Interface, near4),
      ...stating(tlv.Ipv4Neighbour, far4),
      ...stating(tlv.Ipv6Interface, sourceAddresses.find(isIpv6)),
      ...stating(tlv.Ipv6Neighbour, targetAddresses.find(isIpv6)),
    ],
  });
}

/** RFC 9085 §2.2.2 has no room for a neighbour that goes by an IPv6 address. */
function lanSids(link: TopologyLink): Element[] {
  return [...new Map(lanAdjacencies(link).map(({ exit, sid }) => [exit.target, sid]))]
    .map(([router, label]) => ({ neighbour: igpIdOf(router), label }))
    .filter(({ neighbour }) => [4, 6].includes(parseIgpId(neighbour)!.length))
    .map((value) => tlv.LanAdjacencySid({ value }));
}

/** §9.2.2: a link repeats the router IDs of its ends, where its descriptors name them by something else. */
function auxiliaryIds({ source, target }: TopologyLink): Element[] {
  const [near, far] = [source, target].map((node) =>
    node.pseudonode || node.routerId === igpIdOf(node) ? undefined : node.routerId,
  );
  return [
    ...stating<string, Element>(near && isIpv6(near) ? tlv.LocalIpv6RouterId : tlv.LocalIpv4RouterId, near),
    ...stating<string, Element>(far && isIpv6(far) ? tlv.RemoteIpv6RouterId : tlv.RemoteIpv4RouterId, far),
  ];
}

/** What has its default is left out, but for the IGP metric. */
function linkAttributes(link: TopologyLink): Element[] {
  const { source, target, bandwidth, delay, delayVariation, loss, srlgs, sid } = link;
  const bytesPerSecond = bandwidth < Infinity ? bandwidth / 8 : undefined;
  const ifAny = <T>(amount: number, value: T): T | undefined =>
    amount && !source.pseudonode ? value : undefined;
  return [
    ...auxiliaryIds(link),
    ...stating(tlv.AdminGroup, link.adminGroup || undefined),
    ...stating(tlv.MaxBandwidth, bytesPerSecond),
    ...stating(tlv.ReservableBandwidth, bytesPerSecond),
    ...stating(
      tlv.UnreservedBandwidth,
      link.unreserved?.map((rate) => rate / 8),
    ),
    ...stating(tlv.TeMetric, ifAny(+link.ownTeMetric, Math.round(link.teMetric))),
    tlv.IgpMetric({ value: { metric: source.pseudonode ? 0 : Math.round(link.igpMetric) } }),
    ...stating(tlv.Srlgs, srlgs.length ? srlgs : undefined),
    ...stating(tlv.LinkName, fitting(link.name)),
    ...(target.pseudonode ? lanSids(link) : stating(tlv.AdjacencySid, ifAny(sid ?? 0, { label: sid }))),
    ...stating(tlv.LinkDelay, ifAny(delay, { microseconds: saturated(delay) })),
    ...stating(tlv.DelayVariation, ifAny(delayVariation, { microseconds: saturated(delayVariation) })),
    ...stating(tlv.LinkLoss, ifAny(loss, { units: saturated(loss * LOSS_UNITS_PER_PERCENT) })),
  ];
}

export function describeLink(link: TopologyLink): Description {
  const own = areaOf(link);
  const area = isOspfArea(own) ? own : undefined;
  return {
    kind: 'ls-link',
    descriptors: [
      LocalNodeDescriptors(naming(link.source, area)),
      RemoteNodeDescriptors(naming(link.target, area)),
      linkDescriptors(link),
    ],
    attributes: linkAttributes(link),
  };
}
