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

/** Books each policy in the topology. Only one of its instances carries traffic, so they share their bandwidth. */
export class Bookings {
  private readonly byPolicy = new Map<string, Booking>();
  /** True while the topology's bookings change only for the sake of a computation. */
  trying = false;

  constructor(private readonly topology: Topology) {}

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

  /** Runs a computation that may use the policy's bandwidth again. */
  without<T>(policy: string, compute: () => T): T {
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

  clear(): void {
    for (const policy of this.byPolicy.keys()) this.set(policy, []);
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
