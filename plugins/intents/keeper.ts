import { type Pce, PcepError, quote, type Session } from 'pcepkit';
import { compute } from 'pcepkit/compute';
import { type LspDatabase, type LspState, stateful, StatefulErrors } from 'pcepkit/stateful';
import { topology } from 'pcepkit/topology';
import { Errand } from './errand.js';
import type { Ledger } from './ledger.js';
import { keyOf, type Wish } from './record.js';

const FIRST_RETRY_MS = 1000;
const LAST_RETRY_MS = 30_000;

/** How far this PCE has got with one intent. */
interface Progress {
  /** The version that the router accepted, and on which session. */
  done?: { readonly wish: Wish; readonly session: Session };
  error?: Error;
  busy?: boolean;
  /** Something changed while it was busy. */
  again?: boolean;
  pauseMs?: number;
  cancelRetry?: () => void;
}

/** Decides when each intent needs an {@link Errand}, and tries again after one that failed. */
export class Keeper {
  private readonly progress = new Map<string, Progress>();
  private readonly database: LspDatabase;
  private closed = false;

  constructor(
    private readonly pce: Pce,
    private readonly ledger: Ledger,
    private readonly announce: (wish: Wish) => void,
  ) {
    this.database = pce.use(stateful);
    ledger.follow((key, before) => this.changed(key, before));
    const unwatch = ledger.store.watchLeading(() => ledger.all().forEach((wish) => this.attend(keyOf(wish))));
    pce.on('up', (session) => this.arrived(session));
    this.database.watch((change, lsp) => {
      const wish = this.wishFor(lsp);
      if (wish) this.reported(wish, lsp, change === 'removed');
    });
    pce.on('close', () => {
      this.closed = true;
      unwatch();
      for (const { cancelRetry } of this.progress.values()) cancelRetry?.();
    });
  }

  sessionOf(wish: Wish): Session | undefined {
    return this.pce.sessions.find((session) => this.isHeadEnd(session, wish));
  }

  wishFor({ name, session, peer }: LspState): Wish | undefined {
    const wishes = this.ledger.named(name);
    const own = wishes.length
      ? (session ?? this.pce.sessions.find((other) => other.peer === peer))
      : undefined;
    return own && wishes.find((wish) => this.isHeadEnd(own, wish));
  }

  progressOf(wish: Wish): Readonly<Progress> {
    return this.progress.get(keyOf(wish)) ?? {};
  }

  private isHeadEnd(session: Session, { headEnd }: Wish): boolean {
    if (headEnd === session.peer || headEnd === session.identity) return true;
    const node = this.pce.use(topology).find(headEnd);
    return !!node && node === this.pce.use(compute).nodeOf(session);
  }

  private async arrived(session: Session): Promise<void> {
    try {
      await this.database.whenSynchronised(session, { timeoutMs: Infinity });
    } catch {
      return;
    }
    for (const wish of this.ledger.all()) if (this.isHeadEnd(session, wish)) this.attend(keyOf(wish));
  }

  private changed(key: string, before: Wish | undefined): void {
    const wish = this.ledger.get(key);
    const progress = this.progress.get(key);
    if (progress) progress.error = progress.pauseMs = undefined;
    if (wish ?? before) this.announce((wish ?? before)!);
    this.attend(key);
  }

  private reported(wish: Wish, lsp: LspState, removed: boolean): void {
    const key = keyOf(wish);
    const progress = this.progress.get(key);
    this.announce(wish);
    if (!progress || progress.busy || !this.ledger.store.leading) return;
    // After a pause, so that a router that keeps dropping the LSP is not flooded.
    if (removed || !lsp.delegated) this.retry(key, progress);
    else if ((progress.error as PcepError | undefined)?.code === StatefulErrors.NotDelegated.kind)
      this.attend(key);
  }

  private retry(key: string, progress: Progress): void {
    if (this.closed || progress.cancelRetry) return;
    progress.pauseMs = Math.min(2 * (progress.pauseMs ?? FIRST_RETRY_MS / 2), LAST_RETRY_MS);
    progress.cancelRetry = this.pce.clock.after(progress.pauseMs, () => this.attend(key));
  }

  private attend(key: string): void {
    const progress = this.progress.get(key) ?? {};
    progress.cancelRetry?.();
    progress.cancelRetry = undefined;
    progress.again = progress.busy;
    if (progress.busy || this.closed) return;
    const wish = this.ledger.get(key);
    const session = wish && this.ledger.store.leading ? this.sessionOf(wish) : undefined;
    if (!wish || !session || !this.database.isSynchronised(session)) return void this.progress.delete(key);
    this.progress.set(key, progress);
    void this.attempt(wish, session, progress);
  }

  private async attempt(wish: Wish, session: Session, progress: Progress): Promise<void> {
    progress.busy = true;
    try {
      await this.carryOut(wish, session, progress);
      progress.error = undefined;
    } catch (thrown) {
      this.failed(wish, session, progress, thrown as Error);
    }
    progress.busy = false;
    if (this.ledger.get(keyOf(wish)) === wish) this.announce(wish);
    if (progress.again) this.attend(keyOf(wish));
  }

  private async carryOut(wish: Wish, session: Session, progress: Progress): Promise<void> {
    const errand = new Errand(this.pce, session, wish);
    if (!wish.pending) {
      await errand.setUp(!!progress.done && progress.done.wish !== wish);
      progress.done = { wish, session };
      // The report that took it away again may have come together with the answer.
      if (!this.database.get(session.peer, wish.name)?.delegated) this.retry(keyOf(wish), progress);
      return;
    }
    await errand.tearDown();
    await this.ledger.inTurn(async () => {
      if (this.ledger.get(keyOf(wish)) !== wish) return;
      await (wish.pending === 'delete'
        ? this.ledger.delete(wish)
        : this.ledger.put({ ...wish, pending: undefined }));
    });
  }

  private failed(wish: Wish, session: Session, progress: Progress, cause: Error): void {
    // A new session, or a new lead, starts everything again.
    if (session.state !== 'up' || !this.ledger.store.leading) return;
    if (cause.message !== progress.error?.message) {
      const message = `cannot ${wish.pending ?? 'set up'} ${quote(wish.name)}: ${cause.message}`;
      this.pce.reportError(new PcepError('bad-state', message, { cause }), session);
    }
    progress.error = cause;
    this.retry(keyOf(wish), progress);
  }
}
