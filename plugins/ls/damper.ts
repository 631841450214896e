import type { Clock } from 'pcepkit';
import type { Settings } from './options.js';
import type { Report } from './source.js';

const MAX_REMEMBERED = 100_000;

/** Not the LS-ID: an element may come back under another, or in another session. */
const keyOf = ({ source, descriptors }: Report): string => `${source.peer} ${descriptors.key}`;

/** Tells which elements flap (§11). A removal always counts at once; it is the return that waits. */
export class Damper {
  /** Two generations, so that forgetting needs neither a timer nor a search. */
  private recent = new Map<string, { readonly count: number; readonly at: number }>();
  private older = new Map(this.recent);
  private turnedAt = 0;

  constructor(
    private readonly clock: Clock,
    private readonly settings: Settings,
  ) {}

  removed(report: Report): void {
    const [count, at] = [this.removals(report) + 1, this.clock.now()];
    if (at - this.turnedAt >= this.settings.flapHoldMs || this.recent.size >= MAX_REMEMBERED)
      [this.older, this.recent, this.turnedAt] = [this.recent, new Map(), at];
    this.recent.set(keyOf(report), { count, at });
  }

  flaps(report: Report): boolean {
    return this.recent.size > 0 && this.removals(report) >= this.settings.flapLimit;
  }

  private removals(report: Report): number {
    const last = this.recent.get(keyOf(report)) ?? this.older.get(keyOf(report));
    return last && this.clock.now() - last.at < this.settings.flapHoldMs ? last.count : 0;
  }
}
