import { defineError, type ErrorDefinition } from 'pcepkit';

const invalid = (kind: string, value: number, text: string, closes = false): ErrorDefinition =>
  defineError(kind, { type: 10, value, text, closes });

/**
 * The errors of RFC 8664. `BadLabelFormat` and those from `UnknownSid` to `SrlbExceeded` need a router's SID
 * database, so a PCC's forwarding code throws them.
 */
export const SrErrors = {
  BadLabel: invalid('bad-label', 2, 'bad label value'),
  TooManySegments: invalid('too-many-segments', 3, 'the SID list is too deep'),
  BadLabelFormat: invalid('bad-label-format', 4, 'bad label format'),
  MixedEro: invalid('mixed-sr-ero', 5, 'the ERO mixes SR subobjects with others'),
  EmptyEroSegment: invalid('empty-sr-ero-segment', 6, 'an SR-ERO subobject has neither SID nor NAI'),
  EmptyRroSegment: invalid('empty-sr-rro-segment', 7, 'an SR-RRO subobject has neither SID nor NAI'),
  MsdExceedsSession: invalid('msd-exceeds-session', 9, "the requested SID depth exceeds the session's"),
  MixedRro: invalid('mixed-sr-rro', 10, 'the RRO mixes SR subobjects with others'),
  CapabilityMissing: invalid('sr-capability-missing', 12, 'the SR-PCE-CAPABILITY sub-TLV is missing', true),
  UnsupportedNaiType: invalid('unsupported-nai-type', 13, 'unsupported NAI type'),
  UnknownSid: invalid('unknown-sid', 14, 'unknown SID'),
  UnresolvedNai: invalid('unresolved-nai', 15, 'the NAI has no SID'),
  SrgbUnknown: invalid('srgb-unknown', 16, 'the SRGB is not known'),
  SrgbExceeded: invalid('srgb-exceeded', 17, 'the SID index lies outside the SRGB'),
  SrlbUnknown: invalid('srlb-unknown', 18, 'the SRLB is not known'),
  SrlbExceeded: invalid('srlb-exceeded', 19, 'the SID index lies outside the SRLB'),
  InconsistentSids: invalid('inconsistent-sids', 20, 'the segments mix labels, indexes and bare NAIs'),
  ZeroMsd: invalid('zero-msd', 21, 'the maximum SID depth must not be 0', true),
} as const;
