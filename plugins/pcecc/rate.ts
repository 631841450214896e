import type { Clock, Session } from 'pcepkit';
import type { Settings } from './options.js';

const SECOND_MS = 1000;

/** Counts the instructions of each session, second by second. */
export class RateLimit {
  private readonly seconds = new WeakMap<Session, { readonly end: number; count: number }>();

  constructor(
    private readonly clock: Clock,
    private readonly settings: Settings,
  ) {}

  /** Counts one. Returns 0 if it may pass, and else the milliseconds until the next may. */
  delay(session: Session): number {
    const { maxPerSecond, onRateLimit } = this.settings;
    const now = this.clock.now();
    let second = this.seconds.get(session);
    if (!second || second.end <= now)
      this.seconds.set(session, (second = { end: now + SECOND_MS, count: 0 }));
    if (++second.count <= maxPerSecond) return 0;
    if (second.count <= maxPerSecond + 1) onRateLimit?.(session);
    return second.end - now;
  }
}
