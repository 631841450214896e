import {
  defineSubobject,
  defineTlv,
  enumeration,
  flags,
  list,
  reserved,
  struct,
  u8,
  type ValueOf,
  withDefault,
} from 'pcepkit';
import { Ero, Rro } from 'pcepkit/paths';
import { SetupTypeCapability } from 'pcepkit/setup-types';
import { Srv6Errors } from './errors.js';
import { segmentField } from './segment.js';

/** The path setup type of SRv6. */
export const SRV6 = 3;

/** The LSP error code for a SID that fails verification (RFC 9603 §4.3.1). A PCC's forwarding code reports it. */
export const SID_VERIFICATION_FAILED = 10;

/** The SRv6 types of the IGP MSD registry. */
const msdType = enumeration(8, { segmentsLeft: 41, endPop: 42, encapsulation: 44, decapsulation: 45 });

/** SRv6-PCE-CAPABILITY (RFC 9603 §4.1.1). */
export const Srv6Capability = defineTlv('srv6-capability', {
  type: 27,
  in: [SetupTypeCapability],
  fields: {
    reserved: reserved(16),
    flags: flags(16, { resolvesNai: 0x2 }),
    msds: withDefault(list(struct({ type: msdType, value: u8 })), []),
  },
});

/** `verify` is the V flag. `behaviour` is an endpoint behaviour of RFC 8986. */
const head = {
  flags: flags(16, { verify: 0x8 }),
  reserved: reserved(16),
  behaviour: withDefault(enumeration(16, { end: 1, 'end.x': 5, opaque: 0xffff }), 'opaque'),
};

/** The SRv6-ERO subobject (RFC 9603 §4.3.1). */
export const Srv6Hop = defineSubobject('srv6-hop', {
  type: 40,
  in: [Ero],
  fields: { ...head, segment: segmentField(Srv6Errors.EmptyEroSegment) },
  unnegotiated: Srv6Errors.NotNegotiated,
});

/** A decoded SRv6-ERO subobject. */
export type Srv6Hop = ValueOf<typeof Srv6Hop>;

/** The SRv6-RRO subobject (RFC 9603 §4.4.1). */
export const RecordedSrv6 = defineSubobject('recorded-srv6', {
  type: 40,
  in: [Rro],
  fields: { ...head, segment: segmentField(Srv6Errors.EmptyRroSegment) },
});
