import {
  defineError,
  defineFlag,
  defineGroup,
  defineTlv,
  type ErrorDefinition,
  find,
  one,
  Open,
  optional,
  u64,
} from 'pcepkit';
import { Ero } from 'pcepkit/paths';
import { Lsp, PCUpd, Srp, StatefulCapability, StatefulErrors } from 'pcepkit/stateful';

/** LSP-DB-VERSION (RFC 8232 §3.3.1). */
export const LspDbVersion = defineTlv('lsp-db-version', {
  type: 23,
  in: [Open, Lsp],
  fields: { version: u64 },
});

/** The S flag (RFC 8232 §7). */
export const IncludeDbVersion = defineFlag('includeDbVersion', { in: [StatefulCapability], mask: 0x2 });

/** The T flag: the PCE may ask for LSPs to be reported again. */
export const TriggeredResync = defineFlag('triggeredResync', { in: [StatefulCapability], mask: 0x8 });

/** The D flag: a synchronisation may hold only what has changed. */
export const DeltaSync = defineFlag('deltaSync', { in: [StatefulCapability], mask: 0x10 });

/** The F flag: the PCE says when the first synchronisation starts. */
export const TriggeredInitialSync = defineFlag('triggeredInitialSync', {
  in: [StatefulCapability],
  mask: 0x20,
});

/** A request of a PCUpd that has the SYNC flag. It asks for reports and changes nothing (RFC 8232 §5.2 and §6.2). */
export const SyncTrigger = defineGroup('sync-trigger', {
  in: PCUpd,
  parts: {
    srp: one(Srp, StatefulErrors.SrpMissing),
    lsp: one(Lsp, StatefulErrors.LspMissing),
    ero: optional(Ero),
  },
  startsWith: ['srp', 'lsp'],
  when: (objects) => !!find(objects, Lsp)?.sync,
  subject: 'srp',
  failure: StatefulErrors.SyncFailed,
});

const failure = (kind: string, value: number, text: string, closes = true): ErrorDefinition =>
  defineError(kind, { type: 20, value, text, closes });

/** The errors of RFC 8232. */
export const SyncErrors = {
  VersionMissing: defineError('db-version-missing', {
    type: 6,
    value: 12,
    text: 'the LSP-DB-VERSION TLV is missing',
    closes: true,
  }),
  VersionMismatch: failure('db-version-mismatch', 2, 'the LSP database versions differ'),
  NotTriggered: failure('sync-not-triggered', 3, 'the PCE has not yet triggered the synchronisation', false),
  TriggerNotNegotiated: failure(
    'trigger-not-negotiated',
    4,
    'triggered synchronisation was not negotiated',
    false,
  ),
  InvalidVersion: failure('invalid-db-version', 6, 'the LSP database version is reserved'),
  InvalidSpeakerId: failure('invalid-speaker-id', 7, 'another session has this speaker identifier'),
} as const;
