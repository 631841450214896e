import { PcepError } from 'pcepkit';
import type { Texts } from './changes.js';
import { notLeader, Replica } from './replica.js';
import type { Store } from './store.js';

/** One state in memory that several stores share, as PCEs share an etcd. For tests and simulations. */
export interface MemoryCluster {
  /** A new store on this state, which outlives it. It leads if no other does, and else joins the queue. */
  open(): Store;
  /** Sends the leader to the back of the queue. The next store leads, or the same again if it is alone. */
  depose(): void;
  /** Awaited before each commit is written. Return a promise to delay the commit; throw to fail it. */
  beforeCommit: ((keys: readonly string[]) => unknown) | undefined;
}

/** Makes an empty {@link MemoryCluster}. */
export function createMemoryCluster(): MemoryCluster {
  const state = new Map<string, string>();
  /** The first one leads. */
  let members: Replica[] = [];
  let term = 0;

  async function write(texts: Texts): Promise<void> {
    const began = term;
    try {
      await cluster.beforeCommit?.([...texts.keys()]);
    } catch (cause) {
      throw new PcepError('store-failed', `nothing was stored: ${(cause as Error)?.message}`, { cause });
    }
    if (term !== began) throw notLeader();
    for (const [key, text] of texts) {
      if (text === undefined) state.delete(key);
      else state.set(key, text);
    }
    for (const member of members) member.apply(texts);
  }

  function reorder(next: Replica[]): void {
    members = next;
    members[0]?.lead(true);
  }

  const cluster: MemoryCluster = {
    beforeCommit: undefined,
    open() {
      const replica: Replica = new Replica({
        write,
        close: () => reorder(members.filter((member) => member !== replica)),
      });
      replica.apply(state);
      reorder([...members, replica]);
      return replica;
    },
    depose() {
      term++;
      members[0]?.lead(false);
      reorder([...members.slice(1), ...members.slice(0, 1)]);
    },
  };
  return cluster;
}

/** A store that always leads, and lasts as long as the process. */
export const createMemoryStore = (): Store => createMemoryCluster().open();
