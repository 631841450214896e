import { defineError, type ErrorDefinition } from 'pcepkit';

const fragmented = (what: string, value: number): ErrorDefinition =>
  defineError(`fragmented-${what}`, { type: 18, value, text: `a fragmented ${what} failed` });

const unnegotiated = (what: string, value: number, flag: string): ErrorDefinition =>
  defineError(`p2mp-${what}-not-negotiated`, {
    type: 19,
    value,
    text: `the ${what} of a tree needs the ${flag} flag`,
    closes: true,
  });

/** The errors of RFC 8623. */
export const StatefulP2mpErrors = {
  S2lsMissing: defineError('s2ls-missing', { type: 6, value: 13, text: 'the S2LS object is missing' }),
  IdentifiersMissing: defineError('p2mp-identifiers-missing', {
    type: 6,
    value: 14,
    text: 'the P2MP-LSP-IDENTIFIERS TLV is missing',
    closes: true,
  }),
  StateMismatch: defineError('s2ls-mismatch', {
    type: 10,
    value: 22,
    text: 'the states in the S2LS and LSP objects disagree',
  }),
  FragmentedReport: fragmented('report', 2),
  FragmentedUpdate: fragmented('update', 3),
  FragmentedInitiation: fragmented('initiation', 4),
  ReportNotNegotiated: unnegotiated('report', 11, 'N'),
  UpdateNotNegotiated: unnegotiated('update', 12, 'M'),
  InitiationNotNegotiated: unnegotiated('initiation', 13, 'P'),
} as const;
