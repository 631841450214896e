// The sub-TLVs of §9.2 and §14, with the numbers and formats of BGP-LS (RFC 9552 §5.2 and §5.3).
import {
  bytes,
  type Defined,
  defineTlv,
  enumeration,
  f32,
  type Field,
  ipv4,
  ipv6,
  list,
  type OctetsField,
  struct,
  text,
  u32,
  u64,
  u8,
} from 'pcepkit';
import {
  LinkAttributesTlv,
  LinkDescriptors,
  LocalNodeDescriptors,
  NodeAttributesTlv,
  PrefixAttributesTlv,
  PrefixDescriptors,
} from './codecs.js';
import {
  dottedQuad,
  eitherAddress,
  igpId,
  isisArea,
  labelBlocks,
  neighbourSid,
  packed,
  sid,
  sizedMetric,
  withdrawable,
  word,
} from './fields.js';

type Parent = Pick<typeof LinkDescriptors, 'fields'> & { readonly kind: string };
type SubTlv<Kind extends string, T, In extends readonly Parent[]> = Defined<
  Kind,
  { value: Field<T> },
  In[number]['kind']
>;

const descriptor = <const Kind extends string, T, In extends readonly Parent[]>(
  kind: Kind,
  type: number,
  parents: In,
  value: Field<T>,
): SubTlv<Kind, T, In> =>
  defineTlv(kind, { type, in: parents, fields: { value } }) as unknown as SubTlv<Kind, T, In>;

const attribute = <const Kind extends string, T, In extends readonly Parent[]>(
  kind: Kind,
  type: number,
  parents: In,
  value: OctetsField<T>,
): SubTlv<Kind, T | null, In> => descriptor(kind, type, parents, withdrawable(value));

const NODE_NAME = [LocalNodeDescriptors];
const LINK_NAME = [LinkDescriptors];
const NODE = [NodeAttributesTlv];
const LINK = [LinkAttributesTlv];
const PREFIX = [PrefixAttributesTlv];

const ANOMALOUS = { anomalous: 0x80000000 };
const name = { ...text, max: 255 };
const delay = packed(4, ANOMALOUS, ['microseconds', 24]);
const microseconds = packed(4, {}, ['microseconds', 24]);

/** The AS number. */
export const AutonomousSystem = descriptor('ls-as', 512, NODE_NAME, u32);
/** The BGP-LS Identifier, which RFC 9552 deprecates. */
export const BgpLsId = descriptor('ls-bgp-ls-id', 513, NODE_NAME, u32);
/** The OSPF area, as a dotted quad. */
export const OspfArea = descriptor('ls-ospf-area', 514, NODE_NAME, ipv4);
/** An address, a system ID (`0000.0000.0001`), or a LAN (`0000.0000.0001.02`, `192.0.2.1-10.0.0.1`). */
export const IgpRouterId = descriptor('ls-igp-router-id', 515, NODE_NAME, igpId);
/** The one topology of a link or prefix, or all those of a node. */
export const MultiTopology = attribute(
  'ls-multi-topology',
  263,
  [LocalNodeDescriptors, LinkDescriptors, PrefixDescriptors, NodeAttributesTlv],
  list(packed(2, {}, ['id', 12])),
);

/** The interface IDs of a link. 0 stands for unknown. */
export const LinkIds = attribute(
  'ls-link-ids',
  258,
  [LinkDescriptors, LinkAttributesTlv],
  struct({ local: u32, remote: u32 }),
);
/** The IPv4 address at the near end. */
export const Ipv4Interface = descriptor('ls-ipv4-interface', 259, LINK_NAME, ipv4);
/** The IPv4 address at the far end. */
export const Ipv4Neighbour = descriptor('ls-ipv4-neighbour', 260, LINK_NAME, ipv4);
/** The IPv6 address at the near end. */
export const Ipv6Interface = descriptor('ls-ipv6-interface', 261, LINK_NAME, ipv6);
/** The IPv6 address at the far end. */
export const Ipv6Neighbour = descriptor('ls-ipv6-neighbour', 262, LINK_NAME, ipv6);
/** The kind of OSPF route. */
export const OspfRouteType = descriptor(
  'ls-ospf-route-type',
  264,
  [PrefixDescriptors],
  enumeration(8, {
    'intra-area': 1,
    'inter-area': 2,
    'external-1': 3,
    'external-2': 4,
    'nssa-1': 5,
    'nssa-2': 6,
  }),
);
/** A prefix: its length in bits, and the octets that hold them. The object's type gives the family. */
export const IpReachability = defineTlv('ls-ip-reachability', {
  type: 265,
  in: [PrefixDescriptors],
  fields: { length: u8, octets: bytes() },
});

/** The Node Flag Bits. */
export const NodeFlags = attribute(
  'ls-node-flags',
  1024,
  NODE,
  packed(1, { overload: 0x80, attached: 0x40, external: 0x20, abr: 0x10, router: 0x08, v6: 0x04 }),
);
/** Node attributes in the IGP's own encoding. */
export const OpaqueNode = attribute('ls-opaque-node', 1025, NODE, bytes());
/** The name of a node, in up to 255 octets. */
export const NodeName = attribute('ls-node-name', 1026, NODE, name);
/** One IS-IS area address, such as `49.0001`. It may repeat. */
export const IsisArea = attribute('ls-isis-area', 1027, NODE, isisArea);
/** An IPv4 router ID of a node, or of the near end of a link. It may repeat. */
export const LocalIpv4RouterId = attribute(
  'ls-local-ipv4-router-id',
  1028,
  [NodeAttributesTlv, LinkAttributesTlv],
  dottedQuad,
);
/** The IPv6 TE router ID of a node, or of a link's near end. */
export const LocalIpv6RouterId = attribute(
  'ls-local-ipv6-router-id',
  1029,
  [NodeAttributesTlv, LinkAttributesTlv],
  ipv6,
);
/** Maximum SID depths (RFC 8814 §3). Type 1 counts MPLS labels. */
export const NodeMsd = attribute('ls-node-msd', 266, NODE, list(struct({ type: u8, depth: u8 })));
/** The SRGB (RFC 9085 §2.1.2). */
export const SrCapabilities = attribute('ls-sr-capabilities', 1034, NODE, labelBlocks);
/** The SR algorithms of a node (RFC 9085 §2.1.3). */
export const SrAlgorithms = attribute('ls-sr-algorithms', 1035, NODE, list(u8));
/** The labels for local SIDs (RFC 9085 §2.1.4). */
export const SrLocalBlock = attribute('ls-sr-local-block', 1036, NODE, labelBlocks);

/** An IPv4 router ID of the far end of a link. It may repeat. */
export const RemoteIpv4RouterId = attribute('ls-remote-ipv4-router-id', 1030, LINK, dottedQuad);
/** The IPv6 TE router ID of a link's far end. */
export const RemoteIpv6RouterId = attribute('ls-remote-ipv6-router-id', 1031, LINK, ipv6);
/** A mask of 32 colours. */
export const AdminGroup = attribute('ls-admin-group', 1088, LINK, word);
/** The speed of a link, in bytes per second. */
export const MaxBandwidth = attribute('ls-max-bandwidth', 1089, LINK, f32);
/** What LSPs may reserve, in bytes per second. */
export const ReservableBandwidth = attribute('ls-reservable-bandwidth', 1090, LINK, f32);
/** What is left at each priority, in bytes per second. */
export const UnreservedBandwidth = attribute('ls-unreserved-bandwidth', 1091, LINK, list(f32, 8));
/** The TE metric. */
export const TeMetric = attribute('ls-te-metric', 1092, LINK, word);
/** The protection that a link has (RFC 5307 §1.2). */
export const Protection = attribute(
  'ls-protection',
  1093,
  LINK,
  packed(2, {
    extraTraffic: 0x100,
    unprotected: 0x200,
    shared: 0x400,
    oneToOne: 0x800,
    onePlusOne: 0x1000,
    enhanced: 0x2000,
  }),
);
/** The signalling protocols that run on a link. */
export const MplsProtocols = attribute(
  'ls-mpls-protocols',
  1094,
  LINK,
  packed(1, { ldp: 0x80, rsvpTe: 0x40 }),
);
/** The IGP metric. */
export const IgpMetric = attribute('ls-igp-metric', 1095, LINK, sizedMetric);
/** The shared risk link groups. */
export const Srlgs = attribute('ls-srlgs', 1096, LINK, list(u32));
/** Link attributes in the IGP's own encoding. */
export const OpaqueLink = attribute('ls-opaque-link', 1097, LINK, bytes());
/** The name of a link, in up to 255 octets. */
export const LinkName = attribute('ls-link-name', 1098, LINK, name);
/** An adjacency SID (RFC 9085 §2.2.1). It may repeat. */
export const AdjacencySid = attribute('ls-adjacency-sid', 1099, LINK, sid('weight'));
/** On a link to a LAN, the SID for one router on it (RFC 9085 §2.2.2). It may repeat. */
export const LanAdjacencySid = attribute('ls-lan-adjacency-sid', 1100, LINK, neighbourSid);
/** The mean one-way delay (RFC 8571 §2.1). */
export const LinkDelay = attribute('ls-link-delay', 1114, LINK, delay);
/** The least and greatest one-way delay (RFC 8571 §2.2). */
export const LinkDelayRange = attribute(
  'ls-link-delay-range',
  1115,
  LINK,
  struct({ min: delay, max: microseconds }),
);
/** The variation of the delay (RFC 8571 §2.3). */
export const DelayVariation = attribute('ls-delay-variation', 1116, LINK, microseconds);
/** Packet loss, in units of 0.000003 percent (RFC 8571 §2.4). */
export const LinkLoss = attribute('ls-link-loss', 1117, LINK, packed(4, ANOMALOUS, ['units', 24]));

/** The IGP's flags for a prefix. */
export const IgpFlags = attribute(
  'ls-igp-flags',
  1152,
  PREFIX,
  packed(1, { down: 0x80, noUnicast: 0x40, localAddress: 0x20, propagateNssa: 0x10 }),
);
/** Route tags. */
export const RouteTags = attribute('ls-route-tags', 1153, PREFIX, list(u32));
/** Route tags of 64 bits. */
export const ExtendedTags = attribute('ls-extended-tags', 1154, PREFIX, list(u64));
/** The metric of a prefix. */
export const PrefixMetric = attribute('ls-prefix-metric', 1155, PREFIX, word);
/** The OSPF forwarding address, of either family. */
export const OspfForwardingAddress = attribute('ls-ospf-forwarding-address', 1156, PREFIX, eitherAddress);
/** Prefix attributes in the IGP's own encoding. */
export const OpaquePrefix = attribute('ls-opaque-prefix', 1157, PREFIX, bytes());
/** A prefix SID (RFC 9085 §2.3.1). It may repeat, once for each algorithm. */
export const PrefixSid = attribute('ls-prefix-sid', 1158, PREFIX, sid('algorithm'));
