/**
 * State that outlasts a PCE, and the choice of one leader among redundant PCEs.
 * @module pcepkit/store
 */
import { definePlugin } from 'pcepkit';
import { setUpPce } from './pce.js';

export { createMemoryCluster, type MemoryCluster } from './memory.js';
export { backEndOf, openStore } from './open.js';
export type { OpenOptions } from './options.js';
export type { StoreOptions } from './pce.js';
export { type Changes, COMMIT_LIMITS, type Json, type Store } from './store.js';

/** Gives the other plugins of a PCE their store, and makes the PCE a standby while that does not lead. */
export const store = definePlugin({ name: 'store', options: ['backing', 'reclaimMs'], pce: setUpPce });
