/**
 * PCE-initiated paths that last: kept in the store, and set up again whenever their router needs it.
 * @module pcepkit/intents
 */
import { definePlugin } from 'pcepkit';
import { compute } from 'pcepkit/compute';
import { stateful } from 'pcepkit/stateful';
import { store } from 'pcepkit/store';
import { keepIntents } from './pce.js';

export type { Intent, Intents, IntentStatus } from './pce.js';
export type { IntentPolicy } from './record.js';

/** Keeps what operators asked for, and makes the routers follow it through restarts and takeovers. */
export const intents = definePlugin({
  name: 'intents',
  options: [],
  requires: [store, stateful, compute],
  pce: keepIntents,
});
