import { type Pce, PcepError, quote } from 'pcepkit';
import { type Json, type Store, store } from 'pcepkit/store';
import { topology } from 'pcepkit/topology';
import { fromRecord, keyOf, PREFIX, toRecord, type Wish } from './record.js';

/** The stored intents, decoded. A record that cannot be read is reported, and left in the store. */
export class Ledger {
  readonly store: Store;
  private readonly byKey = new Map<string, Wish>();
  private readonly byName = new Map<string, Set<Wish>>();
  private queue: Promise<unknown> = Promise.resolve();

  constructor(private readonly pce: Pce) {
    this.store = pce.use(store);
  }

  /** `onChange` hears of each later change, another PCE's too. */
  follow(onChange: (key: string, before: Wish | undefined) => void): void {
    for (const [key, record] of this.store.entries(PREFIX)) this.enter(key, record);
    const unwatch = this.store.watch(PREFIX, (key, record) => onChange(key, this.enter(key, record)));
    this.pce.on('close', unwatch);
  }

  get(key: string): Wish | undefined {
    return this.byKey.get(key);
  }

  all(): Wish[] {
    return [...this.byKey.values()];
  }

  named(name: string): Wish[] {
    return [...(this.byName.get(name) ?? [])];
  }

  /** By the head-end as it was given, or by any other name that the topology has for that router. */
  find(headEnd: string, name: string): Wish | undefined {
    const network = this.pce.use(topology);
    const node = network.find(headEnd);
    const exact = this.get(keyOf({ headEnd, name }));
    return exact ?? (node && this.named(name).find((wish) => network.find(wish.headEnd) === node));
  }

  /** Runs `work` after all earlier work, so that what it reads still holds when it writes. */
  inTurn<T>(work: () => Promise<T>): Promise<T> {
    const result = this.queue.then(work);
    this.queue = result.catch(() => {});
    return result;
  }

  put(wish: Wish): Promise<void> {
    return this.store.commit({ [keyOf(wish)]: toRecord(this.pce.codec, wish) });
  }

  delete(wish: Wish): Promise<void> {
    return this.store.commit({ [keyOf(wish)]: undefined });
  }

  /** Returns what the key held before. */
  private enter(key: string, record: Json | undefined): Wish | undefined {
    const before = this.byKey.get(key);
    this.byKey.delete(key);
    const namesakes = before && this.byName.get(before.name)!;
    if (namesakes?.delete(before!) && !namesakes.size) this.byName.delete(before!.name);
    if (record === undefined) return before;
    try {
      const wish = fromRecord(this.pce.codec, record);
      if (keyOf(wish) !== key) throw new Error('it belongs under another key');
      this.byKey.set(key, wish);
      this.byName.set(wish.name, (this.byName.get(wish.name) ?? new Set<Wish>()).add(wish));
    } catch (cause) {
      const message = `the stored ${quote(key)} is ignored: ${(cause as Error).message}`;
      // While the PCE is being made, the application has had no chance to listen.
      queueMicrotask(() => this.pce.reportError(new PcepError('bad-store', message, { cause })));
    }
    return before;
  }
}
