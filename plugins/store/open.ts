import { PcepError, quote } from 'pcepkit';
import { openEtcd, parseEtcdUrl } from './etcd.js';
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
  const backEnd = backEndOf(location);
  if (backEnd === 'memory') return createMemoryStore();
  return backEnd === 'etcd' ? openEtcd(location, leaseSeconds) : openFolder(location);
}

/** What {@link openStore} would open, without opening it. Throws `bad-option` for a location that it would refuse. */
export function backEndOf(location: string): 'memory' | 'folder' | 'etcd' {
  if (location === 'memory') return 'memory';
  if (/^etcd:/.test(location) && parseEtcdUrl(location)) return 'etcd';
  if (typeof location === 'string' && location && !/^[a-z][\w+.-]+:\/\//i.test(location)) return 'folder';
  throw new PcepError('bad-option', 'the state must be "memory", a folder or etcd://HOST:PORT');
}
