/**
 * Skipped, incremental and triggered synchronisation (RFC 8232).
 * @module pcepkit/state-sync
 */
import { definePlugin } from 'pcepkit';
import { stateful } from 'pcepkit/stateful';
import * as codecs from './codecs.js';
import { type LocalVersions, setUpPcc, type SyncPccOptions } from './pcc.js';
import { setUpPce, type Synchronisations, type SyncPceOptions } from './pce.js';

export * from './codecs.js';
export type { LocalVersions, SyncPccOptions } from './pcc.js';
export type { Synchronisations, SyncPceOptions } from './pce.js';
export type { SyncFeatures, SyncMode } from './rules.js';

const { SyncErrors, ...elements } = codecs;

/** Used only with peers that `enable` names it for: a database version in an Open makes FRR refuse it, or crash. */
export const stateSync = definePlugin<SyncPceOptions & SyncPccOptions, Synchronisations, LocalVersions>({
  name: 'state-sync',
  options: ['beforeTrigger', 'avoid', 'incremental', 'triggered', 'resync', 'maxRemovals'],
  requires: [stateful],
  optIn: true,
  codecs: [...Object.values(elements), ...Object.values(SyncErrors)],
  pce: setUpPce,
  pcc: setUpPcc,
});
