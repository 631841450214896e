/** The source of time for sessions and plugins. Tests pass a fake one. */
export interface Clock {
  /** Milliseconds on a scale that never goes back. */
  now(): number;
  /** Calls `callback` after `ms`, or never for `Infinity`. Returns a function that cancels it. */
  after(ms: number, callback: () => void): () => void;
}

/** setTimeout fires at once when given more than this. */
const LONGEST_TIMEOUT = 2 ** 31 - 1;

export const systemClock: Clock = {
  now: () => performance.now(),
  after(ms, callback) {
    if (ms === Infinity) return () => {};
    let timer: ReturnType<typeof setTimeout>;
    const arm = (left: number): void => {
      const next = left > LONGEST_TIMEOUT ? () => arm(left - LONGEST_TIMEOUT) : callback;
      timer = setTimeout(next, Math.max(0, Math.ceil(Math.min(left, LONGEST_TIMEOUT))));
    };
    arm(ms);
    return () => clearTimeout(timer);
  },
};
