import { PcepError, quote } from 'pcepkit';
import { openEtcd } from './etcd.js';
import { openFolder } from './lmdb.js';
import { createMemoryStore } from './memory.js';
import type { Store } from './store.js';

/** Options of {@link openStore}. */
export interface OpenOptions {
  /** etcd: how long a leader that has died keeps the lead. Default 10; at least 2. */
  readonly leaseSeconds?: number;
}

/**
 * Opens `memory`, a folder, or `etcd://HOST:PORT`. The view is complete when this resolves, and the store
 * leads unless another does. Rejects with `bad-store` for state that is damaged, foreign, newer or in use.
 */
export async function openStore(location: string, { leaseSeconds = 10 }: OpenOptions = {}): Promise<Store> {
  if (!Number.isInteger(leaseSeconds) || leaseSeconds < 2 || leaseSeconds > 3600)
    throw new PcepError('bad-option', `leaseSeconds must be from 2 to 3600, not ${quote(leaseSeconds)}`);
  if (location === 'memory') return createMemoryStore();
  if (/^etcd:/.test(location)) return openEtcd(location, leaseSeconds);
  if (typeof location === 'string' && location && !/^[a-z][\w+.-]+:\/\//i.test(location))
    return openFolder(location);
  throw new PcepError('bad-option', 'the state must be "memory", a folder or etcd://HOST:PORT');
}
