import {
  bytes,
  defineError,
  defineObject,
  defineTlv,
  type Element,
  type ErrorDefinition,
  extendGroup,
  find,
  flags,
  ipv4,
  ipv6,
  is,
  isIpv6,
  list,
  Open,
  reserved,
  struct,
  tlvs,
  toHex,
  u16,
  u32,
  type ValueOf,
} from 'pcepkit';
import { ObjectiveList } from 'pcepkit/objectives';
import { Request, Response } from 'pcepkit/paths';
import { Initiation, Report, Update } from 'pcepkit/stateful';

const head = { reserved: reserved(16), flags: flags(16, { remove: 0x1 }), type: u16, id: u16 };

/** The ASSOCIATION object with an IPv4 source (RFC 8697 §6.1). TLVs `in` it stand in the IPv6 form too. */
export const Ipv4Association = defineObject('ipv4-association', {
  class: 40,
  type: 1,
  fields: { ...head, source: ipv4, tlvs: tlvs({ accepts: [ObjectiveList] }) },
});

/** The ASSOCIATION object with an IPv6 source. */
export const Ipv6Association = defineObject('ipv6-association', {
  class: 40,
  type: 2,
  fields: { ...head, source: ipv6, tlvs: tlvs({ like: Ipv4Association, accepts: [ObjectiveList] }) },
});

/** A decoded ASSOCIATION object of either family. */
export type Association = ValueOf<typeof Ipv4Association> | ValueOf<typeof Ipv6Association>;

/** The Global Association Source TLV (RFC 8697 §6.1.1). */
export const GlobalSource = defineTlv('global-association-source', {
  type: 30,
  in: [Ipv4Association],
  fields: { source: u32 },
});

/** The Extended Association ID TLV (RFC 8697 §6.1.2). Its association type says what it holds. */
export const ExtendedId = defineTlv('extended-association-id', {
  type: 31,
  in: [Ipv4Association],
  fields: { id: bytes() },
});

/** The ASSOC-Type-List TLV (RFC 8697 §4.1). */
export const AssociationTypes = defineTlv('association-types', {
  type: 35,
  in: [Open],
  fields: { types: list(u16) },
});

/** The OP-CONF-ASSOC-RANGE TLV (RFC 8697 §5). */
export const ConfiguredRanges = defineTlv('configured-association-ranges', {
  type: 29,
  in: [Open],
  fields: { ranges: list(struct({ reserved: u16, type: u16, start: u16, count: u16 })) },
});

const error = (kind: string, value: number, text: string): ErrorDefinition =>
  defineError(kind, { type: 26, value, text });

/** The errors of RFC 8697 §6.4. */
export const AssociationErrors = {
  UnsupportedType: error('unsupported-association-type', 1, 'the association type is not supported'),
  TooManyLsps: error('association-full', 2, 'the association group has too many LSPs'),
  TooManyGroups: error('too-many-associations', 3, 'there are too many association groups'),
  Unknown: error('unknown-association', 4, 'unknown association'),
  ConfiguredMismatch: error(
    'configured-association-mismatch',
    5,
    'the association differs from the configured one',
  ),
  Mismatch: error('association-mismatch', 6, 'the association differs from what its other LSPs have'),
  CannotJoin: error('cannot-join-association', 7, 'the LSP cannot join the association group'),
  OutOfRange: error('association-out-of-range', 8, 'the association ID is not in the configured range'),
} as const;

export const FAMILIES = [Ipv4Association, Ipv6Association] as const;

export const additions = [
  extendGroup(Request, FAMILIES, { after: 'metrics' }),
  extendGroup(Response, FAMILIES, { after: 'noPath' }),
  extendGroup(Report, FAMILIES, { after: 'lsp' }),
  extendGroup(Update, FAMILIES, { after: 'lsp' }),
  extendGroup(Initiation, FAMILIES, { after: 'ero' }),
];

/** With the R flag, this ID stands for every group of its type and source. */
export const ALL_GROUPS = 0xffff;

/** The ASSOCIATION object of the source's family. */
export function associationObject(fields: Parameters<typeof Ipv4Association>[0]): Association {
  return (isIpv6(fields.source) ? Ipv6Association : Ipv4Association)(fields);
}

export const isAssociation = (object: Element): object is Association =>
  is(object, Ipv4Association) || is(object, Ipv6Association);

/** The ASSOCIATION objects among `objects`. */
export function associationsIn(objects: readonly Element[]): Association[] {
  return objects.filter(isAssociation);
}

/** What tells one group from another (RFC 8697 §6.1.4). */
export function groupKey(object: Association): string {
  const extended = find(object, ExtendedId);
  return [
    object.type,
    object.id,
    object.source,
    find(object, GlobalSource)?.source,
    extended && toHex(extended.id),
  ].join('/');
}

export function withdraws(object: Association, other: Association): boolean {
  if (!object.remove || object.type !== other.type || object.source !== other.source) return false;
  return object.id === ALL_GROUPS || groupKey(object) === groupKey(other);
}
