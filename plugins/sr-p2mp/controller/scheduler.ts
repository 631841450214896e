// Decides when each policy is looked at again. Policies run side by side, so that a silent router holds up only its own.
import { PcepError, type Session } from 'pcepkit';
import { Rounds } from 'pcepkit/pcecc';
import { stateful } from 'pcepkit/stateful';
import { type Store, store } from 'pcepkit/store';
import { topology, type TopologyChange } from 'pcepkit/topology';
import { Builder, type Memo, type Parts } from './builder.js';
import { RouterFailure } from './downloader.js';
import { policyOf, SHUN_MS } from './holdings.js';
import { POLICIES } from './policy.js';
import { removeBypasses, removeStrays } from './strays.js';
import { Turns } from '../turns.js';

const RETRY_MS = 5000;

/** A run that fails books and releases bandwidth itself, so after one only the pause brings the next. */
const mayGainByBandwidth = ({ missed, failed }: Memo): boolean =>
  !failed && [...missed.values()].some((causes) => [...causes.values()].includes('no-path'));

export class Scheduler {
  readonly memos = new Map<string, Memo>();
  private readonly turns = new Turns<string>();
  private readonly builder: Builder;
  private readonly rounds: Rounds;
  private readonly chores: Rounds;
  private readonly state: Store;
  /** By policy, when it should next run. */
  private readonly due = new Map<string, number>();
  /** Those that wait for their turn, and so will see whatever happens until then. */
  private readonly queued = new Set<string>();
  /** The routers that may hold strays. */
  private readonly suspects = new Set<string>();
  /** Each router's session as the last round saw it, if it was up. */
  private sessions = new Map<string, Session | undefined>();
  private routersChanged = false;

  constructor(
    private readonly parts: Parts,
    /** Hears that the status of a policy may have changed. */
    private readonly ran: (name: string) => void,
  ) {
    const { pce, holdings, bookings } = parts;
    this.builder = new Builder(parts);
    this.state = pce.use(store);
    this.rounds = new Rounds(pce, async () => this.round());
    this.chores = new Rounds(pce, () => this.tidy());
    holdings.controller.routers.watch(() => this.noteRouters());
    holdings.channel.watch((session, now, before) => {
      if (!pce.use(stateful).isSynchronised(session)) return;
      const router = holdings.controller.routers.nodeOf(session)?.id ?? '';
      const owner = holdings.controller.labels.ownerOf(router, (now ?? before)?.label ?? 0);
      if (policyOf(owner) !== undefined) return this.wake(policyOf(owner)!);
      this.wakeAll(({ links }) => !links);
      this.suspects.add(router);
      this.chores.ask();
    });
    // A segment that was reported while its label was being freed did not look like a stray then.
    holdings.controller.labels.watch(({ router, label }, held) => {
      if (held || !holdings.segmentAt(router, label)) return;
      this.suspects.add(router);
      this.chores.ask();
    });
    const stops = [
      pce.use(topology).watch((change) => this.noteChange(change)),
      this.state.watch(
        POLICIES,
        (key) => void (this.state.leading || this.wake(decodeURIComponent(key.slice(POLICIES.length)))),
      ),
      this.state.watchLeading(() => {
        bookings.clear();
        this.sessions.clear();
        this.noteRouters();
        for (const name of this.names()) this.wake(name);
      }),
    ];
    pce.on('close', () => [...stops, () => bookings.close()].forEach((stop) => stop()));
    for (const name of this.names()) this.wake(name);
  }

  /** Every policy that is stored, reported, or has labels left. */
  names(): string[] {
    const stored = this.state
      .entries(POLICIES)
      .map(([key]) => decodeURIComponent(key.slice(POLICIES.length)));
    return [...new Set([...stored, ...this.parts.roots.policies(), ...this.parts.holdings.policies()])];
  }

  wake(name: string, ms = 0): void {
    const at = this.parts.pce.clock.now() + ms;
    if (at < (this.due.get(name) ?? Infinity)) this.due.set(name, at);
    this.rounds.ask(ms || undefined);
  }

  /** Runs `work` in the policy's turn. It is given the means to bring the network in line. */
  inTurn<T>(name: string, work: (run: (optimise?: boolean) => Promise<void>) => Promise<T>): Promise<T> {
    return this.turns.take(name, () =>
      work((optimise = false) => this.run(name, optimise)).finally(() => this.ran(name)),
    );
  }

  private async run(name: string, optimise: boolean): Promise<void> {
    const memo = this.memos.get(name) ?? {
      missed: new Map(),
      wishes: new Map(),
      links: undefined,
      crossed: undefined,
      problem: undefined,
      waiting: false,
      failed: false,
      untidy: false,
    };
    this.memos.set(name, memo);
    try {
      await this.builder.run(name, memo, optimise);
      memo.failed = false;
    } catch (thrown) {
      memo.problem = (thrown as Error).message;
      memo.failed = true;
      throw thrown;
    } finally {
      const lives = this.parts.surveyor.survey(name).candidates.length > 0;
      if (!lives && !memo.untidy) this.memos.delete(name);
      // A router that was shunned is worth another try.
      else if (!memo.links || memo.untidy) this.wake(name, SHUN_MS);
      if (this.parts.holdings.of().size) this.chores.ask();
    }
  }

  private wakeAll(concerns: (memo: Memo, name: string) => boolean): void {
    for (const [name, memo] of this.memos) if (concerns(memo, name)) this.wake(name);
  }

  private noteChange(change: TopologyChange): void {
    if (!this.memos.size) return;
    if (change.type === 'link-booked') {
      if (!this.parts.bookings.trying) this.wakeAll(mayGainByBandwidth);
    } else if ('link' in change) {
      const { link } = change;
      this.wakeAll(({ links, crossed }) => (link.up ? links : crossed)?.has(link) ?? true);
    } else this.wakeAll(() => true);
    if ('node' in change) this.noteRouters();
  }

  private noteRouters(): void {
    this.routersChanged = true;
    this.rounds.ask();
  }

  private compareRouters(): void {
    const { holdings, roots } = this.parts;
    const all = holdings.controller.routers.sessions;
    const before = this.sessions;
    this.routersChanged = false;
    this.sessions = new Map(
      [...all].map(([router, session]) => [router, session.state === 'up' ? session : undefined]),
    );
    const changed = new Set(
      [...before.keys(), ...all.keys()].filter(
        (id) => before.get(id) !== this.sessions.get(id) || before.has(id) !== all.has(id),
      ),
    );
    roots.prune(new Set(all.values()));
    this.wakeAll(
      ({ links, untidy }, name) =>
        !links || untidy || holdings.routersOf(name).some((router) => changed.has(router)),
    );
    for (const router of changed) {
      const session = this.sessions.get(router);
      if (!all.has(router)) holdings.depart(router);
      for (const { policy } of session ? roots.on(session) : []) this.wake(policy);
      if (session && holdings.channel.held(session).size) this.suspects.add(router);
    }
    if (this.suspects.size || holdings.of().size) this.chores.ask();
  }

  private round(): void {
    const { clock } = this.parts.pce;
    if (this.routersChanged) this.compareRouters();
    for (const [name, at] of this.due) {
      if (at > clock.now()) this.rounds.ask(at - clock.now());
      else if (this.due.delete(name) && !this.queued.has(name)) this.start(name);
    }
  }

  private start(name: string): void {
    this.queued.add(name);
    void this.inTurn(name, async (run) => {
      this.queued.delete(name);
      const before = this.memos.get(name)?.problem;
      try {
        if (this.state.leading) await run();
        else this.standBy(name);
      } catch (thrown) {
        // The rest of the tree is served without a router that fails, as soon as can be.
        const isNews = thrown instanceof RouterFailure && this.parts.holdings.shun(thrown.router);
        this.wake(name, isNews ? 0 : RETRY_MS);
        const error = thrown instanceof RouterFailure ? thrown.cause : thrown;
        if (this.memos.get(name)?.problem !== before || !(error instanceof PcepError))
          this.rounds.failed(error);
      }
    });
  }

  private standBy(name: string): void {
    const { pce, roots } = this.parts;
    this.memos.delete(name);
    for (const reported of roots.of(name))
      if (reported.delegated && pce.use(stateful).isSynchronised(reported.session)) roots.giveBack(reported);
  }

  private async tidy(): Promise<void> {
    const { pce, holdings, downloader } = this.parts;
    if (!this.state.leading) return;
    const routers = [...this.suspects];
    this.suspects.clear();
    const done = await Promise.all(routers.map((router) => removeStrays(holdings, downloader, router)));
    routers.forEach((router, i) => done[i] || this.suspects.add(router));
    if (!(await removeBypasses(holdings, downloader, pce.use(topology))) || this.suspects.size)
      this.chores.ask(SHUN_MS);
  }
}
