import type { Clock } from 'pcepkit';

/** Work is cut into slices of this length, so that keepalives and requests go on during a large reroute. */
const SLICE_MS = 10;

/** Runs `work` some time after it is first asked for, in slices, and never twice at once. */
export class Agenda {
  private cancel: (() => void) | undefined;
  private again = false;
  private closed = false;

  constructor(
    private readonly clock: Clock,
    private readonly delayMs: number,
    private readonly work: () => Iterator<unknown>,
  ) {}

  ask(): void {
    this.again = true;
    if (this.cancel || this.closed) return;
    this.cancel = this.clock.after(this.delayMs, () => {
      this.again = false;
      this.run(this.work());
    });
  }

  close(): void {
    this.closed = true;
    this.cancel?.();
  }

  private run(steps: Iterator<unknown>): void {
    const until = this.clock.now() + SLICE_MS;
    while (!this.closed && !steps.next().done) {
      if (this.clock.now() >= until) return void (this.cancel = this.clock.after(0, () => this.run(steps)));
    }
    this.cancel = undefined;
    if (this.again) this.ask();
  }
}

/** Visits items from the lowest rank up, a step for each. Sorting a million at once would hold everything up. */
export function* inRankOrder<T>(
  items: readonly T[],
  rankOf: (item: T) => number,
  visit: (item: T) => void,
): Generator<void> {
  const ranks = new Map<number, T[]>();
  for (const item of items) {
    const rank = rankOf(item);
    (ranks.get(rank) ?? ranks.set(rank, []).get(rank)!).push(item);
    yield;
  }
  for (const rank of [...ranks.keys()].sort((a, b) => a - b))
    for (const item of ranks.get(rank)!) yield visit(item);
}

/** Timers by key. Setting one again puts it off. */
export class Timers<Key> {
  private readonly cancels = new Map<Key, () => void>();

  constructor(private readonly clock: Clock) {}

  has(key: Key): boolean {
    return this.cancels.has(key);
  }

  set(key: Key, ms: number, callback: () => void): void {
    this.delete(key);
    this.cancels.set(
      key,
      this.clock.after(ms, () => this.cancels.delete(key) && callback()),
    );
  }

  delete(key: Key): void {
    this.cancels.get(key)?.();
    this.cancels.delete(key);
  }

  clear(): void {
    for (const key of this.cancels.keys()) this.delete(key);
  }
}
