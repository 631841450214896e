import { createHistogram } from 'node:perf_hooks';

/** Milliseconds. */
export interface Percentiles {
  readonly count: number;
  readonly p50: number;
  readonly p90: number;
  readonly p99: number;
  readonly max: number;
}

/** Takes the same memory however long the run, and keeps three digits. */
export class Latency {
  private readonly micros = createHistogram();

  add(ms: number): void {
    this.micros.record(Math.max(1, Math.round(1000 * ms)));
  }

  /** Null if nothing was measured. */
  percentiles(): Percentiles | null {
    const { count, max } = this.micros;
    const at = (percent: number): number => Math.min(this.micros.percentile(percent), max) / 1000;
    return count ? { count, p50: at(50), p90: at(90), p99: at(99), max: max / 1000 } : null;
  }
}

/** A PCE can word each error differently. */
const MAX_DISTINCT_ERRORS = 20;
const OTHER_ERRORS = 'other errors';

/** What happened to all the routers of a run. */
export class Tally {
  /** `dropped` by us on purpose, and `lost` otherwise. */
  readonly sessions = { opened: 0, dropped: 0, lost: 0 };
  readonly requests = { sent: 0, found: 0, noPath: 0, failed: 0 };
  /** The paths that the PCE sent in updates and initiations. */
  readonly instructions = { installed: 0, refused: 0 };
  readonly churn = { replaced: 0, broken: 0, skipped: 0 };
  readonly messages = { sent: 0, received: 0 };
  readonly latency = { session: new Latency(), request: new Latency(), repair: new Latency() };
  readonly errors = new Map<string, number>();

  /** `onNewError` hears of each error the first time. */
  constructor(private readonly onNewError: (router: string, message: string) => void) {}

  error(router: string, message: string): void {
    const key = this.errors.has(message) || this.errors.size < MAX_DISTINCT_ERRORS ? message : OTHER_ERRORS;
    if (!this.errors.has(key)) this.onNewError(router, message);
    this.errors.set(key, (this.errors.get(key) ?? 0) + 1);
  }
}
