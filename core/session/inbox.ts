import type { Rota } from './rota.js';

type Step = () => void;

/** The input of one session that waits for its turn. */
export class Inbox {
  /** True while any does. No more should be read then. */
  behind = false;
  /** The next step is last. */
  private ready: Step[] = [];
  private arrived: Step[] = [];
  /** These come after both. */
  private unread: Step[] = [];

  constructor(
    private readonly rota: Rota,
    /** Hears that `behind` may have changed. */
    private readonly onChange: () => void,
  ) {}

  get turnIsOver(): boolean {
    return this.behind || this.rota.turnIsOver;
  }

  /** Whether what the connection brings now must wait. */
  get isFull(): boolean {
    return this.behind || this.rota.isSpent;
  }

  /** Leaves a chunk, or the end of the connection, for a later turn, behind all that waits. */
  hold(read: Step): void {
    this.unread.push(read);
    this.giveWay();
  }

  /** Leaves a message that has been read for a later turn. */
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
    this.rota.leave(this.takeTurn);
    this.behind = false;
    this.ready = [];
    this.arrived = [];
    this.unread = [];
  }

  private giveWay(): void {
    if (this.behind) return;
    this.behind = true;
    this.rota.join(this.takeTurn);
    this.onChange();
  }

  private readonly takeTurn = (): void => {
    this.behind = false;
    this.ready = [...this.arrived.splice(0).reverse(), ...this.ready];
    do (this.ready.pop() ?? this.unread.shift())?.();
    while (this.ready.length + this.unread.length && !this.turnIsOver);
    if (this.ready.length + this.unread.length) this.giveWay();
    else this.onChange();
  };
}
