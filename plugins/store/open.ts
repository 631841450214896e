import { PcepError } from 'pcepkit';
import { openEtcd, parseEtcdUrl } from './etcd.js';
import { openFolder } from './lmdb.js';
import { createMemoryStore } from './memory.js';
import { checkOptions, type OpenOptions } from './options.js';
import type { Store } from './store.js';

/**
 * Opens `memory`, a folder, or `etcd://HOST:PORT`. The view is complete when this resolves, and the store
 * leads unless another does. Rejects with `bad-store` for state that is damaged, foreign, newer or in use.
 */
export async function openStore(location: string, options: OpenOptions = {}): Promise<Store> {
  await checkOptions(options);
  const backEnd = backEndOf(location);
  if (backEnd === 'memory') return createMemoryStore();
  return backEnd === 'etcd' ? openEtcd(location, options) : openFolder(location);
}

/** What {@link openStore} would open, without opening it. Throws `bad-option` for a location that it would refuse. */
export function backEndOf(location: string): 'memory' | 'folder' | 'etcd' {
  if (location === 'memory') return 'memory';
  if (/^etcd:/.test(location) && parseEtcdUrl(location)) return 'etcd';
  if (typeof location === 'string' && location && !/^[a-z][\w+.-]+:\/\//i.test(location)) return 'folder';
  throw new PcepError('bad-option', 'the state must be "memory", a folder or etcd://HOST:PORT');
}
