import { type Pce, PcepError, type Session } from 'pcepkit';
import type { Channel } from './channel.js';
import type { Instruction } from './instruction.js';
import { RETRY_MS, type Rounds } from './rounds.js';

/** So many requests are on their way to one router at most. */
const WINDOW = 256;

/** What routers should hold. Two instructions with one key do the same. */
export interface Goal<T> {
  /** By key, what makes each wanted instruction. */
  readonly wanted: ReadonlyMap<string, () => T>;
  keyOf(instruction: T): string;
  /** An instruction that is not wanted, but should be left alone for now. */
  spares?(instruction: T): boolean;
  failed?(key: string, error: PcepError): void;
}

/** Brings routers in line with a {@link Goal}: removes what is stale, and then sends what is missing. */
export class Reconciler<T extends Instruction> {
  private readonly busy = new WeakSet<Session>();
  /** For each session, the keys that failed, and when they may be tried again. */
  private readonly pauses = new WeakMap<Session, Map<string, number>>();

  constructor(
    private readonly pce: Pce,
    private readonly channel: Channel<T>,
    private readonly rounds: Rounds,
  ) {}

  /** Whether the last try at this key failed. */
  hasFailed(session: Session, key: string): boolean {
    return !!this.pauses.get(session)?.has(key);
  }

  /** Starts what is needed, unless the router is still being worked on. A new round follows when it ends. */
  reconcile(session: Session, goal: Goal<T>): void {
    if (this.busy.has(session)) return;
    const sending = new Map(goal.wanted);
    const stale: [string, () => Promise<unknown>][] = [];
    const seen = new Set<string>();
    for (const instruction of this.channel.held(session).values()) {
      const key = goal.keyOf(instruction);
      if (goal.wanted.has(key) && !seen.has(key)) {
        seen.add(key);
        if (this.channel.controls(session, instruction)) sending.delete(key);
        else sending.set(key, () => instruction);
      } else if (!goal.spares?.(instruction)) {
        stale.push([`stale ${instruction.ccId}`, () => this.channel.cleanUp(session, instruction)]);
      }
    }
    const missing = [...sending].map(([key, make]): [string, () => Promise<unknown>] => [
      key,
      () => this.download(session, goal, key, make()),
    ]);
    this.start(session, goal, [stale, missing]);
  }

  /** A router that reports something else would otherwise be sent the same again at once, for ever. */
  private async download(session: Session, goal: Goal<T>, key: string, instruction: T): Promise<void> {
    if (goal.keyOf(await this.channel.download(session, instruction)) === key) return;
    throw new PcepError(
      'peer-error',
      `${session.peer} installed something else for CC-ID ${instruction.ccId}`,
    );
  }

  private start(session: Session, goal: Goal<T>, phases: [string, () => Promise<unknown>][][]): void {
    const now = this.pce.clock.now();
    const needed = new Set(phases.flat().map(([key]) => key));
    const pauses = new Map([...(this.pauses.get(session) ?? [])].filter(([key]) => needed.has(key)));
    this.pauses.set(session, pauses);
    for (const until of pauses.values()) if (until > now) this.rounds.ask(until - now);
    // One window at a time, so that the next is chosen from a fresh goal.
    const window = phases
      .map((phase) => phase.filter(([key]) => (pauses.get(key) ?? now) <= now))
      .find(({ length }) => length)
      ?.slice(0, WINDOW);
    if (!window) return;

    this.busy.add(session);
    const attempts = window.map(async ([key, attempt]) => {
      try {
        await attempt();
        pauses.delete(key);
      } catch (thrown) {
        if ((thrown as PcepError).code === 'not-leader') return;
        pauses.set(key, this.pce.clock.now() + RETRY_MS);
        goal.failed?.(key, thrown as PcepError);
        this.rounds.failed(thrown, session);
      }
    });
    void Promise.all(attempts).then(() => {
      this.busy.delete(session);
      this.rounds.ask();
    });
  }
}
