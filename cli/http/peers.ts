import type { Pce, PcepError, Session } from 'pcepkit';
import { Counters } from './counters.js';
import { type MessageLog, wiretap } from './wiretap.js';

/** A router that has connected, with its present or last session. */
export interface Peer {
  /** Stands for it in a URL, which not every name can. */
  readonly id: number;
  readonly counters: Counters;
  session: Session;
  log: MessageLog;
  /** `failed`: the session never came up. */
  state: 'up' | 'down' | 'failed';
  since: number;
  reason?: PcepError;
}

/** How many peers without a session are remembered, so that strangers cannot fill the memory. */
const MAX_GONE = 1000;

/** Follows the sessions of a PCE, and remembers what it forgets: counts, messages, and why a session ended. */
export class Peers {
  /** Hears how long each request waited for its reply. */
  answered: (seconds: number) => void = () => {};
  private readonly byName = new Map<string, Peer>();
  private readonly gone = new Set<string>();
  private readonly traces = new WeakMap<Session, { counters: Counters; log: MessageLog; filed?: true }>();
  private readonly watchers = new Set<(peer: Peer) => void>();
  private readonly logOf: (session: Session) => MessageLog;
  private lastId = 0;

  constructor(pce: Pce) {
    this.logOf = wiretap(pce);
    pce.on('message', (message, direction, session) =>
      this.traceOf(session).counters.count(message, direction),
    );
    pce.on('up', (session) => this.file(session));
    pce.on('down', (session, reason) => {
      const peer = this.byName.get(session.peer)!;
      peer.counters.failed(reason);
      peer.counters.closed();
      this.change(peer, 'down', reason);
    });
    pce.on('error', (error, session) => {
      if (!session) return;
      // An error on the way up need not be the end of it.
      if (session.state === 'closed' && !this.traceOf(session).filed) this.file(session, error);
      if (this.traceOf(session).filed) this.traceOf(session).counters.failed(error);
    });
  }

  all(): Iterable<Peer> {
    return this.byName.values();
  }

  /** Hears when a session comes up, ends or fails to come up. Returns a function that stops it. */
  watch(watcher: (peer: Peer) => void): () => void {
    this.watchers.add(watcher);
    return () => void this.watchers.delete(watcher);
  }

  private newCounters(): Counters {
    return new Counters((seconds) => this.answered(seconds));
  }

  private traceOf(session: Session): { counters: Counters; log: MessageLog; filed?: true } {
    let trace = this.traces.get(session);
    if (!trace)
      this.traces.set(session, (trace = { counters: this.newCounters(), log: this.logOf(session) }));
    return trace;
  }

  /** Only the Open tells which peer on a shared address a session belongs to. */
  private file(session: Session, failure?: PcepError): void {
    const { counters, log } = this.traceOf(session);
    const peer = this.byName.get(session.peer) ?? {
      id: ++this.lastId,
      counters: this.newCounters(),
      session,
      log,
      state: 'failed',
      since: 0,
    };
    this.byName.set(session.peer, peer);
    peer.counters.absorb(counters);
    peer.counters.totals[failure ? 'setUpFailed' : 'setUp']++;
    this.traces.set(session, { counters: peer.counters, log, filed: true });
    // A second connection that is turned away does not hide the first.
    if (failure && peer.state === 'up') return;
    this.change(Object.assign(peer, { session, log }), failure ? 'failed' : 'up', failure);
  }

  private change(peer: Peer, state: Peer['state'], reason: PcepError | undefined): void {
    Object.assign(peer, { state, reason, since: Date.now() });
    this.gone.delete(peer.session.peer);
    if (state !== 'up' && this.gone.add(peer.session.peer).size > MAX_GONE) {
      const [oldest] = this.gone;
      this.gone.delete(oldest!);
      this.byName.delete(oldest!);
    }
    for (const watcher of this.watchers) watcher(peer);
  }
}
