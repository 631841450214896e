import type { Clock } from 'pcepkit';

/** A clock that moves only when told to. */
export interface FakeClock extends Clock {
  /** Moves on by `ms`. Timers fire in order, and what each sets off settles before the next. */
  advance(ms: number): Promise<void>;
  /** How many timers are waiting. */
  readonly pending: number;
}

/** Resolves once promises and the in-memory transport have nothing left to do. */
export function settle(): Promise<void> {
  return new Promise((resolve) => (globalThis.setImmediate ?? setTimeout)(() => resolve()));
}

/** Makes a {@link FakeClock} that starts at 0. */
export function createFakeClock(): FakeClock {
  const timers = new Set<{ readonly at: number; readonly callback: () => void }>();
  let now = 0;
  return {
    now: () => now,
    get pending() {
      return timers.size;
    },
    after(ms, callback) {
      const timer = { at: now + Math.max(ms, 0), callback };
      if (ms !== Infinity) timers.add(timer);
      return () => void timers.delete(timer);
    },
    async advance(ms) {
      const until = now + ms;
      for (;;) {
        await settle();
        let next;
        for (const timer of timers) if (timer.at <= until && timer.at < (next?.at ?? Infinity)) next = timer;
        if (!next) break;
        timers.delete(next);
        now = next.at;
        next.callback();
      }
      now = until;
    },
  };
}
