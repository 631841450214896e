// The route objects of RFC 5440 and the subobjects that it takes from RFC 3209 and RFC 3477.
import {
  type ChildOf,
  defineObject,
  defineSubobject,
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
  bytes,
  custom,
} from 'pcepkit';

/** The Explicit Route Object (RFC 5440 §7.9). */
export const Ero = defineObject('ero', {
  class: 7,
  type: 1,
  fields: { subobjects: subobjects({ topBit: 'loose' }) },
});
/** A decoded ERO. */
export type Ero = ValueOf<typeof Ero>;
/** Any subobject that may stand in an ERO. */
export type Hop = ChildOf<'ero'>;

/** The Reported Route Object (RFC 5440 §7.10). */
export const Rro = defineObject('rro', { class: 8, type: 1, fields: { subobjects: subobjects() } });
/** Any subobject that may stand in an RRO. */
export type RecordedHop = ChildOf<'rro'>;

/** The Include Route Object (RFC 5440 §7.12), an ordered list of hops (RFC 7896). */
export const Iro = defineObject('iro', {
  class: 10,
  type: 1,
  fields: { subobjects: subobjects({ topBit: 'loose' }) },
});

const v4 = { address: ipv4, prefixLength: withDefault(u8, 32) };
const v6 = { address: ipv6, prefixLength: withDefault(u8, 128) };
const unnumbered = { routerId: ipv4, interfaceId: u32 };
const protection = flags(8, { protectionInUse: 0x2, protectionAvailable: 0x1 });

/** An MPLS label is one word and decodes to a number. Longer, generalised labels stay octets. */
const octets = bytes();
const label = custom<number | Uint8Array>({
  size: { min: 4, step: 4 },
  read: (input) => (input.remaining === 4 ? input.u32() : input.bytes()),
  write: (output, value) => (typeof value === 'number' ? output.u32(value) : output.bytes(value)),
  sample: (random) => (random() < 0.5 ? u32.sample(random) : bytes(8).sample(random)),
  toJson: (value) => (typeof value === 'number' ? value : octets.toJson!(value)),
  fromJson: (json) => (typeof json === 'number' ? json : octets.fromJson!(json)),
});

/** An IPv4 address or prefix in an ERO or IRO. */
export const Ipv4Hop = defineSubobject('ipv4-hop', {
  type: 1,
  in: [Ero, Iro],
  fields: { ...v4, reserved: reserved(8) },
});
/** An IPv6 address or prefix in an ERO or IRO. */
export const Ipv6Hop = defineSubobject('ipv6-hop', {
  type: 2,
  in: [Ero, Iro],
  fields: { ...v6, reserved: reserved(8) },
});
/** The label to use on the link before it in an ERO. */
export const LabelHop = defineSubobject('label-hop', {
  type: 3,
  in: [Ero],
  fields: { flags: flags(8, { upstream: 0x80 }), cType: withDefault(u8, 1), label },
});
/** An unnumbered interface in an ERO or IRO. */
export const UnnumberedHop = defineSubobject('unnumbered-hop', {
  type: 4,
  in: [Ero, Iro],
  fields: { reserved: reserved(16), ...unnumbered },
});
/** A 2-octet AS number in an ERO or IRO. */
export const AsHop = defineSubobject('as-hop', { type: 32, in: [Ero, Iro], fields: { as: u16 } });

/** An IPv4 address in an RRO. */
export const RecordedIpv4 = defineSubobject('recorded-ipv4', {
  type: 1,
  in: [Rro],
  fields: { ...v4, flags: protection },
});
/** An IPv6 address in an RRO. */
export const RecordedIpv6 = defineSubobject('recorded-ipv6', {
  type: 2,
  in: [Rro],
  fields: { ...v6, flags: protection },
});
/** A label in an RRO. */
export const RecordedLabel = defineSubobject('recorded-label', {
  type: 3,
  in: [Rro],
  fields: { flags: flags(8, { upstream: 0x80, global: 0x1 }), cType: withDefault(u8, 1), label },
});
/** An unnumbered interface in an RRO. */
export const RecordedUnnumbered = defineSubobject('recorded-unnumbered', {
  type: 4,
  in: [Rro],
  fields: { flags: protection, reserved: reserved(8), ...unnumbered },
});
