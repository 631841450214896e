// draft-dhodylee-pce-pcep-ls-00 §8 and §9. IANA has assigned none of these numbers.
import {
  type Defined,
  defineError,
  defineGroup,
  defineMessage,
  defineObject,
  defineTlv,
  enumeration,
  flags,
  one,
  Open,
  tlvs,
  u64,
  type ValueOf,
  withDefault,
} from 'pcepkit';

/** The errors of PCEP-LS. */
export const LsErrors = {
  NoCapability: defineError('ls-no-capability', {
    type: 19,
    value: 252,
    text: 'LS report, but the LS capability was not advertised',
    closes: true,
  }),
  NoRemoteCapability: defineError('ls-no-remote-capability', {
    type: 19,
    value: 253,
    text: 'LS report of remote information, but the R flag was not advertised',
    closes: true,
  }),
  ObjectMissing: defineError('ls-object-missing', { type: 6, value: 252, text: 'LS object missing' }),
  LimitReached: defineError('ls-limit-reached', {
    type: 19,
    value: 4,
    text: 'limit on link-state information reached',
    closes: true,
  }),
  /** Ends the session if it is still synchronising. */
  Processing: defineError('ls-processing', {
    type: 252,
    value: 1,
    text: 'the LS report cannot be processed',
  }),
  Internal: defineError('ls-internal', {
    type: 252,
    value: 5,
    text: 'the PCC cannot complete the LS synchronisation',
    closes: true,
  }),
  /** The same error as later revisions number it. It is understood but never sent. */
  InternalRenumbered: defineError('ls-internal-renumbered', {
    type: 252,
    value: 2,
    text: 'the PCC cannot complete the LS synchronisation',
  }),
} as const;

/** The LS-CAPABILITY TLV (draft §9.1.1). `remote` is the R flag. */
export const LsCapability = defineTlv('ls-capability', {
  type: 65510,
  in: [Open],
  fields: { flags: flags(32, { remote: 0x1 }) },
});

/** The LS Report message (draft §8.1). */
export const LSRpt = defineMessage('LSRpt', { type: 252, to: 'pce', unnegotiated: LsErrors.NoCapability });

const PROTOCOLS = {
  'isis-l1': 1,
  'isis-l2': 2,
  ospfv2: 3,
  direct: 4,
  static: 5,
  ospfv3: 6,
  bgp: 7,
  'rsvp-te': 8,
  'segment-routing': 9,
  pcep: 10,
  abstraction: 11,
};

// The prose of §9.2 gives the flags 32 bits. Its figure and every later revision give them 24.
const fields = {
  protocol: withDefault(enumeration(8, PROTOCOLS), 'direct'),
  flags: flags(24, { remove: 0x2, sync: 0x1 }),
  lsId: u64,
  tlvs: tlvs(),
};
const common = { class: 248, malformed: LsErrors.Processing };

/** The LS object for a node (draft §9.2). The other three take the same TLVs: name this one in `in`. */
export const LsNode = defineObject('ls-node', { ...common, type: 1, fields });

const likeNode = { ...common, fields: { ...fields, tlvs: tlvs({ like: LsNode }) } };

/** The LS object for one direction of a link. */
export const LsLink = defineObject('ls-link', { ...likeNode, type: 2 });
/** The LS object for an IPv4 prefix. */
export const LsIpv4Prefix = defineObject('ls-ipv4-prefix', { ...likeNode, type: 3 });
/** The LS object for an IPv6 prefix. */
export const LsIpv6Prefix = defineObject('ls-ipv6-prefix', { ...likeNode, type: 4 });

export const LS_OBJECTS = [LsNode, LsLink, LsIpv4Prefix, LsIpv6Prefix] as const;

/** A decoded LS object of any type. */
export type LsObject = ValueOf<(typeof LS_OBJECTS)[number]>;

/** One report of an LSRpt. */
export const LsReport = defineGroup('ls-report', {
  in: LSRpt,
  parts: { ls: one(LS_OBJECTS, LsErrors.ObjectMissing) },
  subject: 'ls',
  failure: LsErrors.Processing,
});

/** The ROUTING-UNIVERSE TLV (draft §9.2.1). Without it the universe is 0. */
export const RoutingUniverse = defineTlv('ls-routing-universe', {
  type: 65511,
  in: [LsNode],
  fields: { identifier: u64 },
});

const subTlvs = { tlvs: tlvs() };

const holder = <const Kind extends string>(
  kind: Kind,
  type: number,
): Defined<Kind, typeof subTlvs, 'ls-node'> => defineTlv(kind, { type, in: [LsNode], fields: subTlvs });

/** Names a node, the near end of a link, or the origin of a prefix (draft §9.2.2). */
export const LocalNodeDescriptors = holder('ls-local-node', 65512);
/** Names the far end of a link (draft §9.2.3). */
export const RemoteNodeDescriptors = defineTlv('ls-remote-node', {
  type: 65513,
  in: [LsNode],
  fields: { tlvs: tlvs({ like: LocalNodeDescriptors }) },
});
/** Tells parallel links apart (draft §9.2.6). */
export const LinkDescriptors = holder('ls-link-descriptors', 65514);
/** Names a prefix (draft §9.2.7). The enclosing TLV is from revision 07. */
export const PrefixDescriptors = holder('ls-prefix-descriptors', 65515);
/** The Node Attributes TLV (draft §9.2.8.1). PCECC-SR also puts it in the Open, to give a router ID. */
export const NodeAttributesTlv = defineTlv('ls-node-attributes', {
  type: 65516,
  in: [LsNode, Open],
  fields: subTlvs,
});
/** The Link Attributes TLV (draft §9.2.8.2). */
export const LinkAttributesTlv = holder('ls-link-attributes', 65517);
/** The Prefix Attributes TLV (draft §9.2.8.3). */
export const PrefixAttributesTlv = holder('ls-prefix-attributes', 65518);

export const TLVS = [
  RoutingUniverse,
  LocalNodeDescriptors,
  RemoteNodeDescriptors,
  LinkDescriptors,
  PrefixDescriptors,
  NodeAttributesTlv,
  LinkAttributesTlv,
  PrefixAttributesTlv,
];
