import { defineError, type ErrorDefinition } from 'pcepkit';

const failure = (kind: string, value: number, text: string): ErrorDefinition =>
  defineError(kind, { type: 31, value, text });

/** The errors of RFC 9050. */
export const PceccErrors = {
  CciMissing: defineError('cci-missing', { type: 6, value: 17, text: 'the CCI object is missing' }),
  CapabilityMissing: defineError('pcecc-capability-missing', {
    type: 10,
    value: 33,
    text: 'the PCECC-CAPABILITY sub-TLV is missing',
    closes: true,
  }),
  NotNegotiated: defineError('pcecc-not-negotiated', {
    type: 19,
    value: 16,
    text: 'a PCECC operation needs the PCECC capability',
    closes: true,
  }),
  NotStateful: defineError('pcecc-not-stateful', {
    type: 19,
    value: 17,
    text: 'PCECC needs the stateful capability with the I flag',
    closes: true,
  }),
  UnknownLabel: defineError('unknown-label', { type: 19, value: 18, text: 'unknown label' }),
  OutOfRange: failure('label-out-of-range', 1, 'the label is out of range'),
  InstructionFailed: failure('instruction-failed', 2, 'the instruction failed'),
  InvalidCci: failure('invalid-cci', 3, 'invalid CCI'),
  CannotAllocate: failure('cannot-allocate', 4, 'the label cannot be allocated'),
  InvalidNextHop: failure('invalid-next-hop', 5, 'invalid next hop'),
} as const;
