import { PcepError, printable } from 'pcepkit';
import { parseFrozen, type Texts, textsOf } from './changes.js';
import type { Changes, Json, Store } from './store.js';

/** What differs between memory, lmdb and etcd. */
export interface Backend {
  /** Resolves once the commit is durable and has been given to {@link Replica.apply}. One runs at a time. */
  write(texts: Texts): Promise<void>;
  /** Whether a lead that was gained still holds at this instant, even if no timer has had a chance to run. */
  holdsLead?(): boolean;
  close(): Promise<void> | void;
}

export const notLeader = (): PcepError =>
  new PcepError('not-leader', 'this PCE does not lead; nothing was stored');

function subscribe<T>(watchers: Set<{ watcher: T }>, watcher: T): () => void {
  const entry = { watcher };
  watchers.add(entry);
  return () => void watchers.delete(entry);
}

/** One PCE's copy of the state, and its queue of commits. */
export class Replica implements Store {
  private readonly view = new Map<string, { readonly text: string; readonly value: Json }>();
  private readonly changeWatchers = new Set<{ watcher: (key: string, value: Json | undefined) => void }>();
  private readonly leadWatchers = new Set<{ watcher: (leading: boolean) => void }>();
  private readonly errorWatchers = new Set<{ watcher: (error: Error) => void }>();
  private elected = false;
  /** Counts changes of the lead, so that a commit decided in one term is never written in another. */
  private term = 0;
  private queue: Promise<unknown> = Promise.resolve();
  private closing: Promise<void> | undefined;

  constructor(private readonly backend: Backend) {}

  get(key: string): Json | undefined {
    return this.view.get(key)?.value;
  }

  entries(prefix = ''): [string, Json][] {
    const keys = [...this.view.keys()].filter((key) => key.startsWith(prefix));
    return keys.sort().map((key) => [key, this.view.get(key)!.value]);
  }

  get leading(): boolean {
    return this.elected && (this.backend.holdsLead?.() ?? true);
  }

  async commit(changes: Changes): Promise<void> {
    if (this.closing) throw new PcepError('closed', 'the store is closed');
    const texts = textsOf(changes);
    const { term } = this;
    if (!this.leading) throw notLeader();
    const written = this.queue.then(() => {
      if (!this.leading || this.term !== term) throw notLeader();
      return texts.size ? this.backend.write(texts) : undefined;
    });
    this.queue = written.catch(() => {});
    return written;
  }

  watch(prefix: string, watcher: (key: string, value: Json | undefined) => void): () => void {
    return subscribe(this.changeWatchers, (key, value) => key.startsWith(prefix) && watcher(key, value));
  }

  watchLeading(watcher: (leading: boolean) => void): () => void {
    return subscribe(this.leadWatchers, watcher);
  }

  watchErrors(watcher: (error: Error) => void): () => void {
    return subscribe(this.errorWatchers, watcher);
  }

  close(): Promise<void> {
    return (this.closing ??= this.queue.then(() => {
      this.lead(false);
      return this.backend.close();
    }));
  }

  /** Takes a commit into the view, whole or, if a value is not JSON, not at all. */
  apply(texts: Texts): void {
    const changed = [...texts]
      .filter(([key, text]) => this.view.get(key)?.text !== text)
      .map(([key, text]) => [key, text === undefined ? text : { text, value: parseFrozen(text) }] as const);
    for (const [key, entry] of changed) {
      if (entry) this.view.set(key, entry);
      else this.view.delete(key);
    }
    for (const [key, entry] of changed) this.tell(this.changeWatchers, key, entry?.value);
  }

  /** Makes the view equal to `texts`. Watchers hear of the differences. */
  replace(texts: Texts): void {
    const deleted = [...this.view.keys()].map((key) => [key, undefined] as const);
    this.apply(new Map([...deleted, ...texts]));
  }

  lead(elected: boolean): void {
    if (elected === this.elected) return;
    this.elected = elected;
    this.term++;
    this.tell(this.leadWatchers, elected);
  }

  report(thrown: unknown): void {
    const error = thrown instanceof Error ? thrown : new Error(String(thrown));
    if (!this.errorWatchers.size) console.error(printable(error.message));
    for (const { watcher } of [...this.errorWatchers]) watcher(error);
  }

  private tell<Args extends unknown[]>(
    watchers: Set<{ watcher: (...args: Args) => void }>,
    ...args: Args
  ): void {
    for (const entry of [...watchers]) {
      try {
        if (watchers.has(entry)) entry.watcher(...args);
      } catch (thrown) {
        this.report(thrown);
      }
    }
  }
}
