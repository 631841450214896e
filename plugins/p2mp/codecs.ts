import {
  defineFlag,
  defineObject,
  defineTlv,
  enumeration,
  ipv4,
  ipv6,
  list,
  Open,
  reserved,
  subobjects,
  type ValueOf,
} from 'pcepkit';
import { Ero, Iro, NoPathVector, Rp, Rro, Svec } from 'pcepkit/paths';

/** The P2MP capable TLV (RFC 8306 §3.1.2): the sender computes trees. */
export const P2mpCapable = defineTlv('p2mp-capable', {
  type: 6,
  in: [Open],
  fields: { reserved: reserved(16) },
});

/** The RP flag F: more of this request or response follows (RFC 8306 §3.3.1). */
export const RpFragment = defineFlag('rpFragment', { in: [Rp], mask: 0x2000 });
/** The RP flag N: it is about a tree. */
export const RpP2mp = defineFlag('rpP2mp', { in: [Rp], mask: 0x1000 });
/** The RP flag E: each route after the first is a SERO that starts where it branches off. */
export const RpCompressed = defineFlag('rpCompressed', { in: [Rp], mask: 0x800 });

/** The NO-PATH-VECTOR flag for leaves that cannot be reached (RFC 8306 §3.16). */
export const LeavesUnreachable = defineFlag('leavesUnreachable', { in: [NoPathVector], mask: 0x80 });

/** The SVEC flag P (RFC 8306 §3.12). */
export const PartialPathDiverse = defineFlag('partialPathDiverse', { in: [Svec], mask: 0x10 });
/** The SVEC flag D. */
export const LinkDirectionDiverse = defineFlag('linkDirectionDiverse', { in: [Svec], mask: 0x8 });

/** `replace` is SR-P2MP's. */
const leafType = enumeration(32, { add: 1, remove: 2, reoptimise: 3, keep: 4, replace: 5 });

/** The P2MP END-POINTS object for IPv4 (RFC 8306 §3.3.2). */
export const Ipv4Leaves = defineObject('ipv4-leaves', {
  class: 4,
  type: 3,
  fields: { leafType, source: ipv4, leaves: list(ipv4) },
});
/** The P2MP END-POINTS object for IPv6. */
export const Ipv6Leaves = defineObject('ipv6-leaves', {
  class: 4,
  type: 4,
  fields: { leafType, source: ipv6, leaves: list(ipv6) },
});
/** A decoded P2MP END-POINTS object of either family. */
export type Leaves = ValueOf<typeof Ipv4Leaves> | ValueOf<typeof Ipv6Leaves>;

/** The UNREACH-DESTINATION object for IPv4 (RFC 8306 §3.14). */
export const Ipv4Unreachable = defineObject('ipv4-unreachable', {
  class: 28,
  type: 1,
  fields: { leaves: list(ipv4) },
});
/** The UNREACH-DESTINATION object for IPv6. */
export const Ipv6Unreachable = defineObject('ipv6-unreachable', {
  class: 28,
  type: 2,
  fields: { leaves: list(ipv6) },
});

/** The Secondary Explicit Route Object (RFC 8306 §3.2). */
export const Sero = defineObject('sero', {
  class: 29,
  type: 1,
  fields: { subobjects: subobjects({ topBit: 'loose', like: Ero }) },
});
/** The Secondary Record Route Object. */
export const Srro = defineObject('srro', {
  class: 30,
  type: 1,
  fields: { subobjects: subobjects({ like: Rro }) },
});

const prefixes = { subobjects: subobjects({ topBit: 'loose', like: Iro }) };

/** The Branch Node Capability object that lists the only nodes that may branch (RFC 8306 §3.11.1). */
export const BranchNodes = defineObject('branch-nodes', { class: 31, type: 1, fields: prefixes });
/** The BNC object that lists the nodes where a tree may not branch. */
export const NonBranchNodes = defineObject('non-branch-nodes', { class: 31, type: 2, fields: prefixes });
