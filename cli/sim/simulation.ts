import type { Clock, Random, SpeakerOptions } from 'pcepkit';
import { type LabelTable, SimulatedRouter } from 'pcepkit/sim';
import { seededRandom } from 'pcepkit/testing';
import type { TopologyNode } from 'pcepkit/topology';
import { type Behaviour, Driver } from './driver.js';
import { type Summary, summarise } from './summary.js';
import type { Tally } from './tally.js';

/** What a run does. Rates are for the whole network, each second. */
export interface Plan extends Behaviour {
  readonly churn: number;
  readonly reconnect: number;
  readonly seed: number;
  /** Seconds to go on after the LSPs are set up. Default: until it is stopped. */
  readonly duration?: number;
}

/** A router to simulate. */
export interface Member {
  readonly node: TopologyNode;
  readonly localAddress: string | undefined;
  readonly labels?: LabelTable;
  readonly options: SpeakerOptions;
}

const TICK_MS = 20;
/** Events that fall further behind than this are given up, so that a rate too high to keep does no harm. */
const MAX_LAG_SECONDS = 0.25;

const pick = <T>(items: readonly T[], random: Random): T | undefined =>
  items[Math.floor(random() * items.length)];

/** Routers against one PCE: they connect, set up their LSPs, and then change them for as long as the plan says. */
export class Simulation {
  private readonly drivers: Driver[];
  private readonly clock: Clock;
  private readonly seeds: Random;
  private readonly startedAt: number;
  private setUpAt: number | undefined;
  private setUpRequests = 0;
  private stopped = false;

  constructor(
    private readonly members: readonly Member[],
    private readonly plan: Plan,
    private readonly tally: Tally,
  ) {
    this.seeds = seededRandom(plan.seed);
    const routers = members.map(({ node, options }) => new SimulatedRouter(node, options));
    const addresses = [...new Set(members.flatMap(({ node }) => node.routerId ?? []))];
    this.drivers = members.map(({ node, localAddress }, i) => {
      const [destinations, own] = [this.newRandom(), addresses.indexOf(node.routerId!)];
      const others = addresses.length - Number(own >= 0);
      const pickDestination = (): string | undefined =>
        others ? addresses[(own + 1 + Math.floor(destinations() * others)) % addresses.length] : undefined;
      return new Driver(
        routers[i]!,
        plan,
        { localAddress, pickDestination, refusals: this.newRandom() },
        tally,
      );
    });
    this.clock = routers[0]!.pcc.clock;
    this.startedAt = this.clock.now();
  }

  /** Resolves when the plan is done, when no session came up, or soon after `stop`. */
  async run(): Promise<void> {
    const { drivers, plan, clock, tally } = this;
    await Promise.all(drivers.map((driver) => driver.connect()));
    if (!tally.sessions.opened) return;
    await Promise.all(drivers.map((driver) => driver.populate()));
    this.setUpAt = clock.now();
    this.setUpRequests = tally.requests.sent;
    await this.disturb();
    const deadline = clock.now() + 1000 * plan.timeout;
    const unsettled = (): boolean => drivers.some(({ busy, returning }) => busy || returning);
    while (!this.stopped && unsettled() && clock.now() < deadline) await this.tick();
  }

  summary(): Summary {
    const { drivers, startedAt, setUpAt, setUpRequests } = this;
    const now = this.clock.now();
    const lsps = drivers.flatMap((driver) => driver.lsps);
    return summarise(this.tally, {
      routers: drivers.length,
      up: drivers.filter(({ session }) => session).length,
      returning: drivers.filter(({ returning }) => returning).length,
      lsps: { total: lsps.length, up: lsps.filter(({ operational }) => operational !== 'down').length },
      labels: this.members.reduce((sum, { labels }) => sum + (labels?.entries.size ?? 0), 0),
      seconds: (now - startedAt) / 1000,
      setUpSeconds: ((setUpAt ?? now) - startedAt) / 1000,
      setUpRequests: setUpAt === undefined ? this.tally.requests.sent : setUpRequests,
    });
  }

  /** Closes every session. */
  async stop(): Promise<void> {
    this.stopped = true;
    await Promise.all(this.drivers.map((driver) => driver.close()));
  }

  private newRandom(): Random {
    return seededRandom(this.seeds() * 2 ** 32);
  }

  private tick(): Promise<void> {
    return new Promise((resolve) => this.clock.after(TICK_MS, resolve));
  }

  private async disturb(): Promise<void> {
    const { churn, reconnect, duration = Infinity } = this.plan;
    const [changes, drops] = [this.newRandom(), this.newRandom()];
    const events = [
      { rate: churn, done: 0, act: () => this.change(changes) },
      {
        rate: reconnect,
        done: 0,
        act: () =>
          pick(
            this.drivers.filter(({ session }) => session),
            drops,
          )?.drop(),
      },
    ];
    for (let seconds = 0; seconds < duration;) {
      await this.tick();
      if (this.stopped) return;
      seconds = Math.min(duration, (this.clock.now() - this.setUpAt!) / 1000);
      for (const event of events) {
        const due = Math.floor(event.rate * seconds);
        const behind = Math.max(0, due - event.done - Math.ceil(event.rate * MAX_LAG_SECONDS));
        if (event === events[0]) this.tally.churn.skipped += behind;
        for (event.done += behind; event.done < due; event.done++) event.act();
      }
      for (const driver of this.drivers) void driver.populate();
    }
  }

  /** Every change draws the same numbers whatever it finds, so that one seed gives one sequence. */
  private change(random: Random): void {
    const { churn } = this.tally;
    const driver = pick(this.drivers, random)!;
    const own = driver.lsps.filter(({ initiated }) => !initiated);
    const [lsp, breaks] = [pick(own, random), random() < 0.5];
    if (!driver.session || driver.busy) {
      churn.skipped++;
    } else if (breaks && lsp?.delegatedTo && lsp.hops.length) {
      churn.broken++;
      driver.break(lsp);
    } else {
      churn.replaced++;
      driver.replace(own.length < this.plan.lsps ? undefined : lsp);
    }
  }
}
