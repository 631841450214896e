import { defineError, type ErrorDefinition } from 'pcepkit';

const invalid = (kind: string, value: number, text: string, closes = false): ErrorDefinition =>
  defineError(kind, { type: 10, value, text, closes });

/** The errors of RFC 9603. */
export const Srv6Errors = {
  CapabilityMissing: invalid(
    'srv6-capability-missing',
    34,
    'the SRv6-PCE-CAPABILITY sub-TLV is missing',
    true,
  ),
  EmptyRroSegment: invalid('empty-srv6-rro-segment', 35, 'an SRv6-RRO subobject has neither SID nor NAI'),
  MixedRro: invalid('mixed-srv6-rro', 36, 'the RRO mixes SRv6 subobjects with others'),
  BadStructure: invalid('bad-sid-structure', 37, 'invalid SRv6 SID structure'),
  TooManySegments: invalid('too-many-srv6-segments', 40, 'the SRv6 SID list is too deep'),
  UnsupportedNaiType: invalid('unsupported-srv6-nai-type', 41, 'unsupported NAI type in an SRv6 subobject'),
  EmptyEroSegment: invalid('empty-srv6-ero-segment', 42, 'an SRv6-ERO subobject has neither SID nor NAI'),
  MixedEro: invalid('mixed-srv6-ero', 43, 'the ERO mixes SRv6 subobjects with others'),
  NotNegotiated: defineError('srv6-not-negotiated', {
    type: 19,
    value: 19,
    text: 'SRv6 needs its capability and its setup type',
  }),
} as const;
