import type { Clock } from '../clock.js';

/** How long one session's input may keep the process busy before the others have their turn. */
const TURN_MS = 20;

type Step = () => void;

/**
 * Makes a session take turns with the others. Node reads up to 2 MiB from one socket before it looks at the
 * next, and that many requests could hold up every other peer, and our keepalives, for minutes.
 */
export class Inbox {
  /** The next step is last. */
  private ready: Step[] = [];
  private arrived: Step[] = [];
  private leftMs = TURN_MS;
  private endsAt = 0;
  private cancelTimer: (() => void) | undefined;

  constructor(
    private readonly clock: Clock,
    /** Hears that `behind` may have changed. */
    private readonly onChange: () => void,
  ) {}

  /** True while input waits for its turn. No more should be read then. */
  get behind(): boolean {
    return this.cancelTimer !== undefined;
  }

  get turnIsOver(): boolean {
    return this.behind || this.clock.now() >= this.endsAt;
  }

  /** Runs `work` now, and charges its time to the turn. */
  charge(work: Step): void {
    this.endsAt = this.clock.now() + this.leftMs;
    work();
    this.leftMs = this.endsAt - this.clock.now();
  }

  /** Leaves `step` for a later turn, behind all that waits. */
  defer(step: Step): void {
    this.arrived.push(step);
    this.giveWay();
  }

  /** Leaves the rest of the current step for the start of the next turn. */
  interrupt(rest: Step): void {
    this.ready.push(rest);
    this.giveWay();
  }

  clear(): void {
    this.cancelTimer?.();
    this.cancelTimer = undefined;
    this.ready = [];
    this.arrived = [];
  }

  private giveWay(): void {
    if (this.behind) return;
    this.cancelTimer = this.clock.after(0, () => this.takeTurn());
    this.onChange();
  }

  private takeTurn(): void {
    this.cancelTimer = undefined;
    this.leftMs = TURN_MS;
    this.ready = [...this.arrived.splice(0).reverse(), ...this.ready];
    this.charge(() => {
      do this.ready.pop()?.();
      while (this.ready.length && !this.turnIsOver);
    });
    if (this.ready.length) this.giveWay();
    else this.onChange();
  }
}
