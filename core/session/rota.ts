import type { Clock } from '../clock.js';

/** How long input may keep the process busy before timers, and so our keepalives, have their turn. */
const TURN_MS = 20;
/** Timers that are this late are held up by the reading itself. */
const STALL_MS = 100;

/**
 * Shares the time for input among the sessions of one PCE or PCC. Node reads up to 2 MiB from one socket before
 * it looks at the next, and thousands of sockets before it looks at a timer. That could take minutes.
 */
export class Rota {
  /** In the order of their turns. */
  private readonly waiting = new Set<() => void>();
  private leftMs = TURN_MS;
  private endsAt = 0;
  private stalledAt = Infinity;
  private cancelTimer: (() => void) | undefined;

  constructor(
    private readonly clock: Clock,
    /** Does what cannot wait for the timers, when thousands of sockets each have their one read before them. */
    private readonly onStall?: (now: number) => void,
  ) {}

  /** Whether new input must wait. */
  get isSpent(): boolean {
    return this.leftMs <= 0;
  }

  /** The same, from inside `charge`. */
  get turnIsOver(): boolean {
    return this.clock.now() >= this.endsAt;
  }

  /** Runs `work` now, and counts its time. */
  charge(work: () => void): void {
    this.endsAt = this.clock.now() + this.leftMs;
    work();
    this.leftMs = this.endsAt - this.clock.now();
    // Set early, the timer is due by the time that it is needed, and the process need not sit idle for it.
    if (this.leftMs < TURN_MS / 2) this.arm();
  }

  /** Calls `turn` once, after all that wait already. */
  join(turn: () => void): void {
    this.waiting.add(turn);
    this.arm();
    const now = this.clock.now();
    if (now < this.stalledAt) return;
    this.stalledAt = now + STALL_MS;
    this.onStall?.(now);
  }

  leave(turn: () => void): void {
    this.waiting.delete(turn);
    if (this.waiting.size) return;
    this.cancelTimer?.();
    this.cancelTimer = undefined;
  }

  private arm(): void {
    if (this.cancelTimer) return;
    this.cancelTimer = this.clock.after(0, () => this.renew());
    this.stalledAt = this.clock.now() + STALL_MS;
  }

  private renew(): void {
    this.cancelTimer = undefined;
    this.leftMs = TURN_MS;
    if (!this.waiting.size) return;
    this.arm();
    for (const turn of this.waiting) {
      if (this.isSpent) break;
      this.waiting.delete(turn);
      this.charge(turn);
    }
  }
}
