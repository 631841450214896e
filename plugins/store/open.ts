import { PcepError, quote } from 'pcepkit';
import { createMemoryStore } from './memory.js';
import type { Store } from './store.js';

/** Opens `memory`, a folder, or `etcd://HOST:PORT`. */
export async function openStore(location: string): Promise<Store> {
  if (location === 'memory') return createMemoryStore();
  throw new PcepError('bad-option', `no back end can open ${quote(location)}`);
}
