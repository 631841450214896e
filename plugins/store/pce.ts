import { type Pce, PcepError, quote } from 'pcepkit';
import { stateful } from 'pcepkit/stateful';
import { createMemoryStore } from './memory.js';
import { followLead, silenceStandby } from './standby.js';
import type { Store } from './store.js';

/** Options of {@link store}. */
export interface StoreOptions {
  /** Default: a new one in memory. Whoever opened it closes it, after the PCE. */
  readonly backing?: Store;
  /**
   * How long a new leader waits for the delegations that it returned as a standby, before it restarts the
   * session to get them. Default 35,000, between a PCC's usual redelegation and state timeouts. May be Infinity.
   */
  readonly reclaimMs?: number;
}

export function setUpPce(
  pce: Pce,
  { backing = createMemoryStore(), reclaimMs = 35_000 }: StoreOptions,
): Store {
  if (typeof backing?.commit !== 'function')
    throw new PcepError(
      'bad-option',
      'backing must be a Store, such as the result of "await openStore(...)"',
    );
  if (!(reclaimMs >= 0))
    throw new PcepError('bad-option', `reclaimMs must be 0 or more, not ${quote(reclaimMs)}`);
  const unwatch = backing.watchErrors((error) => pce.reportError(error));
  pce.on('close', unwatch);
  if (pce.has(stateful)) {
    silenceStandby(pce, backing);
    followLead(pce, backing, reclaimMs);
  }
  return backing;
}
