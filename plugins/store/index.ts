/**
 * State that outlasts a PCE, and the choice of one leader among redundant PCEs.
 * @module pcepkit/store
 */
import { definePlugin } from 'pcepkit';
import { createMemoryStore } from './memory.js';
import type { Store } from './store.js';

export { createMemoryCluster, createMemoryStore, type MemoryCluster } from './memory.js';
export { openStore } from './open.js';
export { type Changes, COMMIT_LIMITS, type Json, type Store } from './store.js';

/** Options of {@link store}. */
export interface StoreOptions {
  /** Default: a new one in memory. Whoever opened it closes it, after the PCE. */
  readonly backing?: Store;
}

/** Gives the other plugins of a PCE their {@link Store}. */
export const store = definePlugin({
  name: 'store',
  pce(pce, { backing = createMemoryStore() }: StoreOptions): Store {
    pce.on(
      'close',
      backing.watchErrors((error) => pce.report(error)),
    );
    return backing;
  },
});
