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

function amountsOn(links: readonly TopologyLink[], bandwidth: number): Map<TopologyLink, number> {
  const amounts = new Map<TopologyLink, number>();
  for (const link of links) amounts.set(link, (amounts.get(link) ?? 0) + bandwidth);
  return amounts;
}

/** Books each policy in the topology. Only one of its instances carries traffic, so they share their bandwidth. */
export class Bookings {
  private readonly byPolicy = new Map<string, Booking>();
  /** What the present computation has set aside. It is in the topology only while that runs. */
  private readonly trials = new Set<Booking>();
  private closed = false;
  /** True while the topology's bookings change only for the sake of a computation. */
  trying = false;

  constructor(
    private readonly topology: Topology,
    private readonly clock: Clock,
  ) {}

  set(policy: string, loads: readonly Load[]): void {
    // A run that the closing cuts short still books what stands.
    if (this.closed) return;
    const amounts = new Map<TopologyLink, number>();
    for (const { links, bandwidth } of loads.filter((load) => load.bandwidth)) {
      for (const [link, amount] of amountsOn(links, bandwidth))
        amounts.set(link, Math.max(amount, amounts.get(link) ?? 0));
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

  /** For a computation in `without`: a booking that nothing sees in its pauses. Returns a function that ends it. */
  setAside({ links, bandwidth, holdPriority }: Load): () => void {
    const trial = this.book({ amounts: amountsOn(links, bandwidth), holdPriority, releases: [] });
    this.trials.add(trial);
    return () => {
      this.trials.delete(trial);
      this.release(trial);
    };
  }

  close(): void {
    this.clear();
    this.closed = true;
  }

  clear(): void {
    for (const policy of this.byPolicy.keys()) this.set(policy, []);
  }

  private whileReleased<T>(policy: string, compute: () => T): T {
    const booking = this.byPolicy.get(policy);
    this.trying = true;
    try {
      if (booking) this.release(booking);
      for (const trial of this.trials) this.book(trial);
      return compute();
    } finally {
      for (const trial of this.trials) this.release(trial);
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
