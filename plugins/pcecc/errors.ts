import { defineError, type ErrorDefinition } from 'pcepkit';

const failure = (kind: string, value: number, text: string): ErrorDefinition =>
  defineError(kind, { type: 31, value, text });

/** The errors of RFC 9050, and those of RFC 9604 for a binding SID that the PCE allocates. */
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
  InvalidBinding: defineError('invalid-binding', { type: 32, value: 1, text: 'invalid binding SID' }),
  BindingTaken: defineError('binding-taken', { type: 32, value: 2, text: 'the binding SID is in use' }),
  NoBindingLeft: defineError('no-binding-left', {
    type: 32,
    value: 3,
    text: 'no binding SID can be allocated',
  }),
} as const;
