// The subobjects of RFC 7897 §3.4.1 and §3.5.1. Those of an XRO have the X bit where the others have the L bit.
import {
  BaseErrors,
  defineSubobject,
  fromHex,
  ipv4,
  irregular,
  PcepError,
  quote,
  type Random,
  type Reader,
  reserved,
  toHex,
  u32,
  u8,
} from 'pcepkit';
import { Xro } from 'pcepkit/exclusions';
import { Ero, Iro } from 'pcepkit/paths';
import { canonicalArea } from 'pcepkit/topology';

const MAX_ISIS_AREA = 13;

/** The text of an IS-IS area of `length` octets, such as `49.0001`. What is left after them is padding. */
export function readIsisArea(input: Reader, length: number): string {
  if (length < 1 || length > Math.min(MAX_ISIS_AREA, input.remaining) || input.remaining - length > 3) {
    throw new PcepError(
      BaseErrors.MalformedObject,
      `an IS-IS area cannot have ${length} octets where ${input.remaining} are left`,
    );
  }
  return canonicalArea(toHex(input.bytes().subarray(0, length)))!;
}

/** The octets of an IS-IS area. Throws for any other text, that of an OSPF area included. */
export function isisOctets(area: string): Uint8Array {
  const octets =
    typeof area === 'string' && !isOspfArea(area) && canonicalArea(area) && fromHex(area.replaceAll('.', ''));
  if (octets) return octets;
  throw new PcepError(
    'bad-value',
    `an IS-IS area is 1 to 13 octets in hex, such as 49.0001, not ${quote(area)}`,
  );
}

const sampleIsisArea = (random: Random): string =>
  canonicalArea(
    toHex(Uint8Array.from({ length: 1 + Math.floor(random() * MAX_ISIS_AREA) }, () => u8.sample(random))),
  )!;

/** Whether an area is one of OSPF. That is written as a dotted quad, which an IS-IS area never is. */
export const isOspfArea = (area: string): boolean => /^\d{1,3}(\.\d{1,3}){3}$/.test(area);

const isisArea = irregular<{ area: string; reserved?: number }>({
  members: ['area', 'reserved'],
  read(input, value) {
    const length = input.u8();
    const unused = input.u8();
    value.area = readIsisArea(input, length);
    if (unused) value.reserved = unused;
  },
  write(output, { area, reserved: unused = 0 }) {
    const octets = isisOctets(area);
    output.u8(octets.length);
    output.u8(unused);
    output.bytes(octets);
    output.bytes(new Uint8Array(-octets.length & 3));
  },
  sample: (random) => ({ area: sampleIsisArea(random) }),
});

// RFC 7897 has a speaker that does not understand one treat its object as malformed.
const unnegotiated = BaseErrors.MalformedObject;
const as = { type: 5, fields: { reserved: reserved(16), as: u32 }, unnegotiated };
const ospf = { type: 6, fields: { reserved: reserved(16), area: ipv4 }, unnegotiated };
const isis = { type: 7, fields: { id: isisArea }, unnegotiated };

/** A 4-octet AS number in an IRO or ERO. */
export const As4Hop = defineSubobject('as4-hop', { ...as, in: [Iro, Ero] });
/** An OSPF area in an IRO or ERO, as a dotted quad. */
export const OspfAreaHop = defineSubobject('ospf-area-hop', { ...ospf, in: [Iro, Ero] });
/** An IS-IS area in an IRO or ERO, in hex such as `49.0001`. */
export const IsisAreaHop = defineSubobject('isis-area-hop', { ...isis, in: [Iro, Ero] });

/** A 4-octet AS number in an XRO or EXRS. */
export const ExcludedAs4 = defineSubobject('excluded-as4', { ...as, in: [Xro] });
/** An OSPF area in an XRO or EXRS. */
export const ExcludedOspfArea = defineSubobject('excluded-ospf-area', { ...ospf, in: [Xro] });
/** An IS-IS area in an XRO or EXRS. */
export const ExcludedIsisArea = defineSubobject('excluded-isis-area', { ...isis, in: [Xro] });

export const SUBOBJECTS = [
  As4Hop,
  OspfAreaHop,
  IsisAreaHop,
  ExcludedAs4,
  ExcludedOspfArea,
  ExcludedIsisArea,
] as const;
