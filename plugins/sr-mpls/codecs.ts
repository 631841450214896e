import { BaseErrors, defineSubobject, defineTlv, flags, Open, reserved, u8, type ValueOf } from 'pcepkit';
import { Ero, Rro } from 'pcepkit/paths';
import { SetupTypeCapability } from 'pcepkit/setup-types';
import { SrErrors } from './errors.js';
import { segmentField } from './segment.js';

/** The path setup type of SR-MPLS. */
export const SR_MPLS = 1;

/** SR-PCE-CAPABILITY (RFC 8664 §4.1.2). Stacks from before the RFC put it directly in the OPEN object. */
export const SrCapability = defineTlv('sr-capability', {
  type: 26,
  in: [SetupTypeCapability, Open],
  fields: { reserved: reserved(16), flags: flags(8, { resolvesNai: 0x2, unlimitedMsd: 0x1 }), msd: u8 },
});

/** `fullEntry` is the C flag: the PCE also sets the label's traffic class, bottom-of-stack and TTL bits. */
const segmentFlags = flags(16, { fullEntry: 0x2 });

/** The SR-ERO subobject (RFC 8664 §4.3.1). */
export const SrHop = defineSubobject('sr-hop', {
  type: 36,
  in: [Ero],
  fields: { flags: segmentFlags, segment: segmentField(SrErrors.EmptyEroSegment) },
  unnegotiated: BaseErrors.MalformedObject,
});
/** A decoded SR-ERO subobject. */
export type SrHop = ValueOf<typeof SrHop>;

/** The SR-RRO subobject (RFC 8664 §4.4). */
export const RecordedSr = defineSubobject('recorded-sr', {
  type: 36,
  in: [Rro],
  fields: { flags: segmentFlags, segment: segmentField(SrErrors.EmptyRroSegment) },
});
