/**
 * Stateful PCE and PCE-initiated LSPs (RFC 8231, RFC 8281).
 * @module pcepkit/stateful
 */
import { definePlugin } from 'pcepkit';
import { paths } from 'pcepkit/paths';
import { setupTypes } from 'pcepkit/setup-types';
import * as codecs from './codecs.js';
import { StatefulErrors } from './errors.js';
import { additions, Initiation, Report, Update } from './groups.js';
import { type LocalLsps, setUpPcc, type StatefulPccOptions } from './pcc.js';
import { type LspDatabase, setUpPce, type StatefulPceOptions } from './pce.js';

export type { AttributeRules } from './attributes.js';
export type { CapabilityOptions } from './capability.js';
export * from './codecs.js';
export type { LspChange, LspFilter } from './database.js';
export { StatefulErrors } from './errors.js';
export { Initiation, Report, Update } from './groups.js';
export type { LocalLsp, LspPath } from './local-lsp.js';
export type { Forwarding, LspExtension, SyncPlan } from './local-table.js';
export type { LspState } from './lsp-state.js';
export type { LocalUpdate, NewLocalLsp, LocalLsps, StatefulPccOptions } from './pcc.js';
export type { LspDatabase, LspUpdate, NewLsp, StatefulPceOptions, UpdateInterceptor } from './pce.js';
export type { SyncControl } from './sync-control.js';

/** A PCE keeps a database of LSPs and controls the delegated ones; a PCC reports its LSPs and follows. */
export const stateful = definePlugin<StatefulPceOptions & StatefulPccOptions, LspDatabase, LocalLsps>({
  name: 'stateful',
  options: [
    'retainMs',
    'maxLspsPerPeer',
    'maxLsps',
    'acceptDelegation',
    'update',
    'initiate',
    'speakerId',
    'forwarding',
    'redelegationTimeoutMs',
    'stateTimeoutMs',
    'maxInitiated',
    'maxPending',
    'address',
  ],
  requires: [setupTypes, paths],
  codecs: [
    ...Object.values(codecs).filter((value) => 'kind' in value),
    ...Object.values(StatefulErrors),
    Report,
    Update,
    Initiation,
    ...additions,
  ],
  pce: setUpPce,
  pcc: setUpPcc,
});
