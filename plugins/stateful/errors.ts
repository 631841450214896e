import { defineError } from 'pcepkit';

/** The errors of RFC 8231 and RFC 8281. */
export const StatefulErrors = {
  LspMissing: defineError('lsp-missing', { type: 6, value: 8, text: 'the LSP object is missing' }),
  EroMissing: defineError('ero-missing', { type: 6, value: 9, text: 'the ERO is missing' }),
  SrpMissing: defineError('srp-missing', { type: 6, value: 10, text: 'the SRP object is missing' }),
  IdentifiersMissing: defineError('lsp-identifiers-missing', {
    type: 6,
    value: 11,
    text: 'the LSP-IDENTIFIERS TLV is missing',
    closes: true,
  }),
  NameMissing: defineError('name-missing', { type: 10, value: 8, text: 'the symbolic path name is missing' }),
  NotDelegated: defineError('not-delegated', { type: 19, value: 1, text: 'the LSP is not delegated' }),
  UpdateNotNegotiated: defineError('update-not-negotiated', {
    type: 19,
    value: 2,
    text: 'an update needs the stateful capability',
    closes: true,
  }),
  UnknownLsp: defineError('unknown-lsp', { type: 19, value: 3, text: 'unknown PLSP-ID' }),
  ReportNotNegotiated: defineError('report-not-negotiated', {
    type: 19,
    value: 5,
    text: 'a report needs the stateful capability',
    closes: true,
  }),
  InitiatedLimit: defineError('initiated-limit', {
    type: 19,
    value: 6,
    text: 'the limit of PCE-initiated LSPs is reached',
  }),
  CannotRevoke: defineError('cannot-revoke', {
    type: 19,
    value: 7,
    text: 'the delegation of a PCE-initiated LSP cannot be revoked',
  }),
  NonZeroPlspId: defineError('non-zero-plsp-id', {
    type: 19,
    value: 8,
    text: 'a new LSP must have PLSP-ID 0',
  }),
  NotInitiated: defineError('not-initiated', {
    type: 19,
    value: 9,
    text: 'the LSP was not initiated by a PCE',
  }),
  TooFrequent: defineError('too-frequent', {
    type: 19,
    value: 10,
    text: 'PCE-initiated operations come too often',
  }),
  ReportFailed: defineError('report-failed', {
    type: 20,
    value: 1,
    text: 'the report could not be processed',
  }),
  SyncFailed: defineError('sync-failed', {
    type: 20,
    value: 5,
    text: 'the PCC cannot complete the synchronisation',
    closes: true,
  }),
  NameInUse: defineError('name-in-use', { type: 23, value: 1, text: 'the symbolic path name is in use' }),
  SpeakerIdMisplaced: defineError('speaker-id-misplaced', {
    type: 23,
    value: 2,
    text: 'only a PCE-initiated LSP may name its PCE',
  }),
  UnacceptableParameters: defineError('unacceptable-parameters', {
    type: 24,
    value: 1,
    text: 'the parameters of the LSP are unacceptable',
  }),
  InstantiationFailed: defineError('instantiation-failed', {
    type: 24,
    value: 2,
    text: 'an internal error stopped the LSP',
  }),
  SignallingFailed: defineError('signalling-failed', {
    type: 24,
    value: 3,
    text: 'the LSP could not be signalled',
  }),
} as const;
