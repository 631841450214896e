import {
  BaseErrors,
  defineError,
  defineFlag,
  defineTlv,
  flags,
  ipv4,
  irregular,
  Open,
  PcepError,
  quote,
  type Reader,
  u16,
  u32,
  type ValueOf,
  type Writer,
} from 'pcepkit';
import { isisOctets, isOspfArea, readIsisArea } from 'pcepkit/domain';
import { NoPathVector, Rp } from 'pcepkit/paths';

/** H-PCE-CAPABILITY (RFC 8685 §3.2.1). A child sets `wantsParent`. */
export const HierarchyCapability = defineTlv('hierarchy-capability', {
  type: 13,
  in: [Open],
  fields: { flags: flags(32, { wantsParent: 0x1 }) },
});

/** An AS in 2 or 4 octets, an OSPF area, or an IS-IS area. The type follows from the value. */
interface DomainIdFields {
  as?: number;
  /** The AS number is carried in 2 octets. */
  short?: boolean;
  area?: string;
  /** The 24 bits after the type, if the peer set any. */
  reserved?: number;
}

function readDomainId(input: Reader, value: DomainIdFields): void {
  const type = input.u8();
  const reserved = (input.u8() << 16) | input.u16();
  if (reserved) value.reserved = reserved;
  const size = input.remaining;
  let used = 4;
  if (type === 1) [value.as, value.short] = [input.u16(), true];
  else if (type === 2) value.as = input.u32();
  else if (type === 3) value.area = input.ipv4();
  else if (type === 4) {
    const length = input.u16();
    value.area = readIsisArea(input, length);
    used = 2 + length;
  } else throw new PcepError(BaseErrors.MalformedObject, `domain type ${type} is not known`);
  if (size > used + (-used & 3))
    throw new PcepError(BaseErrors.MalformedObject, 'more than padding follows the domain ID');
  input.bytes();
}

function writeDomainId(output: Writer, { as, short, area, reserved = 0 }: DomainIdFields): void {
  if ((as === undefined) === (area === undefined))
    throw new PcepError('bad-value', `a domain ID is either an AS or an area, not ${quote({ as, area })}`);
  const type = area === undefined ? (short ? 1 : 2) : isOspfArea(area) ? 3 : 4;
  if (typeof reserved !== 'number' || (reserved & 0xffffff) !== reserved)
    throw new PcepError('bad-value', `reserved has 24 bits, so it cannot be ${quote(reserved)}`);
  output.u32((type << 24) | reserved);
  if (type === 2) return output.u32(as!);
  if (type === 3) return output.ipv4(area!);
  const octets = type === 4 ? isisOctets(area!) : new Uint8Array();
  output.u16(as ?? octets.length);
  output.bytes(octets);
  output.bytes(new Uint8Array((2 - octets.length) & 3));
}

/** The Domain-ID TLV (RFC 8685 §3.2.2): in an Open a domain that the PCE serves, in an RP the destination's. */
export const DomainId = defineTlv('domain-id', {
  type: 14,
  in: [Open, Rp],
  fields: {
    id: irregular<DomainIdFields>({
      members: ['as', 'short', 'area', 'reserved'],
      read: readDomainId,
      write: writeDomainId,
      sample: (random) =>
        [
          { as: u16.sample(random), short: true },
          { as: u32.sample(random) },
          { area: ipv4.sample(random) },
          { area: '49.0001' },
          { area: '49.00' },
        ][Math.floor(5 * random())]!,
    }),
  },
});
/** A decoded Domain-ID TLV. */
export type DomainId = ValueOf<typeof DomainId>;

/** H-PCE-FLAG (RFC 8685 §3.3.1). */
export const HierarchyRequest = defineTlv('hierarchy-request', {
  type: 15,
  in: [Rp],
  fields: { flags: flags(32, { noReentry: 0x2, domainSequence: 0x1 }) },
});

/** NO-PATH-VECTOR bit 22 (RFC 8685 §3.8). */
export const UnknownDestinationDomain = defineFlag('unknownDestinationDomain', {
  in: [NoPathVector],
  mask: 0x200,
});
/** NO-PATH-VECTOR bit 21. */
export const ChildUnresponsive = defineFlag('childUnresponsive', { in: [NoPathVector], mask: 0x400 });
/** NO-PATH-VECTOR bit 20. */
export const NoDomainResources = defineFlag('noDomainResources', { in: [NoPathVector], mask: 0x800 });
/** NO-PATH-VECTOR bit 19. */
export const DestinationNotInDomain = defineFlag('destinationNotInDomain', {
  in: [NoPathVector],
  mask: 0x1000,
});

/** The errors of RFC 8685 §3.4.2 and §3.7.1. */
export const HierarchyErrors = {
  IncompatibleObjectives: defineError('incompatible-hierarchy-objectives', {
    type: 10,
    value: 23,
    text: 'the objective functions for the parent and its children do not fit',
  }),
  NotAdvertised: defineError('hierarchy-not-advertised', {
    type: 28,
    value: 1,
    text: 'the H-PCE capability was not advertised',
  }),
  NoParent: defineError('not-a-parent', {
    type: 28,
    value: 2,
    text: 'the PCE will not act as a parent for this',
  }),
} as const;
