import type { Clock, Steps } from 'pcepkit';
import type { Topology, TopologyLink } from 'pcepkit/topology';

/** What one path instance puts on the network. */
export interface Load {
  /** A link stands here once for each copy that crosses it: once, where every router replicates. */
  readonly links: readonly TopologyLink[];
  readonly bandwidth: number;
  readonly holdPriority: number;
}

interface Booking {
  readonly amounts: ReadonlyMap<TopologyLink, number>;
  readonly holdPriority: number;
  releases: (() => void)[];
}

const STRETCH_MS = 20;

/** Books each policy in the topology. Only one of its instances carries traffic, so they share their bandwidth. */
export class Bookings {
  private readonly byPolicy = new Map<string, Booking>();
  /** True while the topology's bookings change only for the sake of a computation. */
  trying = false;

  constructor(
    private readonly topology: Topology,
    private readonly clock: Clock,
  ) {}

  set(policy: string, loads: readonly Load[]): void {
    const amounts = new Map<TopologyLink, number>();
    for (const { links, bandwidth } of loads.filter((load) => load.bandwidth)) {
      const own = new Map<TopologyLink, number>();
      for (const link of links) own.set(link, (own.get(link) ?? 0) + bandwidth);
      for (const [link, amount] of own) amounts.set(link, Math.max(amount, amounts.get(link) ?? 0));
    }
    const holdPriority = Math.min(7, ...loads.map((load) => load.holdPriority));
    const before = this.byPolicy.get(policy);
    const isSame =
      before?.amounts.size === amounts.size &&
      [...amounts].every(([link, amount]) => before.amounts.get(link) === amount);
    if (isSame && before.holdPriority === holdPriority) return;
    if (before) this.release(before);
    this.byPolicy.delete(policy);
    if (amounts.size) this.byPolicy.set(policy, this.book({ amounts, holdPriority, releases: [] }));
  }

  /** Runs a computation that may use the policy's bandwidth again. In its pauses, nothing else may. */
  *without<T>(policy: string, steps: Steps<T>): Steps<T> {
    try {
      for (;;) {
        const step = this.whileReleased(policy, () => {
          // Releasing and booking a large tree takes time, so many steps share it.
          const until = this.clock.now() + STRETCH_MS;
          let last = steps.next();
          while (!last.done && this.clock.now() < until) last = steps.next();
          return last;
        });
        if (step.done) return step.value;
        yield;
      }
    } finally {
      steps.return(undefined as T);
    }
  }

  clear(): void {
    for (const policy of this.byPolicy.keys()) this.set(policy, []);
  }

  private whileReleased<T>(policy: string, compute: () => T): T {
    const booking = this.byPolicy.get(policy);
    this.trying = true;
    try {
      if (booking) this.release(booking);
      return compute();
    } finally {
      if (booking) this.book(booking);
      this.trying = false;
    }
  }

  private book(booking: Booking): Booking {
    const known = [...booking.amounts].filter(([link]) => this.topology.has(link));
    booking.releases = known.map(([link, amount]) =>
      this.topology.book([link], amount, booking.holdPriority),
    );
    return booking;
  }

  private release({ releases }: Booking): void {
    for (const release of releases) release();
  }
}
