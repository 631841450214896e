import {
  type ChildOf,
  defineObject,
  defineSubobject,
  enumeration,
  type ErrorDefinition,
  extendGroup,
  flags,
  ipv4,
  ipv6,
  reserved,
  subobjects,
  u16,
  u32,
  u8,
  type ValueOf,
  withDefault,
} from 'pcepkit';
import { Ero, Iro, Request, Response } from 'pcepkit/paths';
import { Initiation, Report, Update } from 'pcepkit/stateful';

/** The Exclude Route Object (RFC 5521 §2.1.1). A subobject's `desired` is its X bit. */
export const Xro = defineObject('xro', {
  class: 17,
  type: 1,
  fields: {
    reserved: reserved(16),
    flags: flags(16, { failed: 0x1 }),
    subobjects: subobjects({ topBit: 'desired' }),
  },
});
/** A decoded XRO. */
export type Xro = ValueOf<typeof Xro>;
/** Any subobject that may stand in an XRO or an EXRS. */
export type Excluded = ChildOf<'xro'>;

/** The Explicit Exclusion Route subobject (RFC 5521 §2.2.1): exclusions for the way between two hops. */
export const Exrs = defineSubobject('exrs', {
  type: 33,
  in: [Iro, Ero],
  fields: { reserved: reserved(16), subobjects: subobjects({ topBit: 'desired', like: Xro }) },
});

const attributes = enumeration(8, { interface: 0, node: 1, srlg: 2 });
const attribute = withDefault(attributes, 'node');

// The figures of RFC 5521 show types 3, 4 and 5 for the last three. Its table and IANA's registry have these.

/** An IPv4 address or prefix to exclude. */
export const ExcludedIpv4 = defineSubobject('excluded-ipv4', {
  type: 1,
  in: [Xro],
  fields: { address: ipv4, prefixLength: withDefault(u8, 32), attribute },
});

/** An IPv6 address or prefix to exclude. */
export const ExcludedIpv6 = defineSubobject('excluded-ipv6', {
  type: 2,
  in: [Xro],
  fields: { address: ipv6, prefixLength: withDefault(u8, 128), attribute },
});

/** An unnumbered interface to exclude. */
export const ExcludedUnnumbered = defineSubobject('excluded-unnumbered', {
  type: 4,
  in: [Xro],
  fields: {
    reserved: reserved(8),
    attribute: withDefault(attributes, 'interface'),
    routerId: ipv4,
    interfaceId: u32,
  },
});

/** A 2-octet AS to exclude. */
export const ExcludedAs = defineSubobject('excluded-as', { type: 32, in: [Xro], fields: { as: u16 } });

/** A shared risk link group to exclude. */
export const ExcludedSrlg = defineSubobject('excluded-srlg', {
  type: 34,
  in: [Xro],
  fields: { srlg: u32, reserved: reserved(8), attribute: withDefault(attributes, 'srlg') },
});

/** The error for an EXRS that holds a subobject of this type, which is its Error-value (RFC 5521 §2.2.2). */
export function unrecognisedExrs(type: number): ErrorDefinition {
  return {
    category: 'error',
    kind: 'unrecognised-exrs-subobject',
    type: 11,
    value: type,
    text: 'unrecognised EXRS subobject',
  };
}

export const additions = [
  extendGroup(Request, Xro, { after: 'iro' }),
  extendGroup(Response, Xro, { among: 'paths' }),
  extendGroup(Report, Xro, { among: 'attributes' }),
  extendGroup(Update, Xro),
  extendGroup(Initiation, Xro),
];
