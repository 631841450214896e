import type { Pce, Session } from 'pcepkit';
import { compute } from 'pcepkit/compute';
import { stateful } from 'pcepkit/stateful';
import { topology, type TopologyNode } from 'pcepkit/topology';

type PeerWatcher = (peer: string, session: Session | undefined) => void;

/**
 * The PCECC routers that have synchronised, each known by its session. One whose session has ended stays
 * until the state timeout, because until then it still forwards by what it was told.
 */
export class Routers {
  private readonly byPeer = new Map<string, { readonly session: Session; cancel?: () => void }>();
  private byNode: Map<string, Session> | undefined;
  /** Some node has two sessions, so which of them counts depends on which are up. */
  private contested = false;
  private readonly watchers = new Set<() => void>();
  private readonly peerWatchers = new Set<PeerWatcher>();
  /** Routers have had the state timeout to come back to this PCE since it started. */
  private settled = false;

  /** @internal */
  constructor(
    private readonly pce: Pce,
    private readonly stateTimeoutMs: number,
  ) {
    let cancelSettling: (() => void) | undefined;
    // Made here, since a closure in the listener would keep the first session and all its state for ever.
    const settle = (): void => {
      this.settled = true;
      this.changed();
    };
    pce.on('up', (session) => {
      cancelSettling ??= pce.clock.after(stateTimeoutMs, settle);
      if (session.state !== 'up') return;
      const synchronised = pce.use(stateful).whenSynchronised(session, { timeoutMs: Infinity });
      synchronised.then(() => this.arrived(session)).catch(() => {});
    });
    pce.on('down', (session) => this.left(session));
    const unwatch = pce.use(topology).watch(({ type }) => {
      if (type !== 'link-booked') this.byNode = undefined;
    });
    pce.on('close', () => {
      unwatch();
      cancelSettling?.();
      this.watchers.clear();
      for (const { cancel } of this.byPeer.values()) cancel?.();
    });
  }

  /** Their sessions by node id, whether up or ended. */
  get sessions(): ReadonlyMap<string, Session> {
    if (this.byNode) return this.byNode;
    const byNode = new Map<string, Session>();
    this.contested = false;
    for (const { session } of this.byPeer.values()) {
      const id = this.nodeOf(session)?.id;
      if (id === undefined) continue;
      this.contested ||= byNode.has(id);
      if (byNode.get(id)?.state !== 'up') byNode.set(id, session);
    }
    return (this.byNode = byNode);
  }

  /** @internal Unlike `sessions`, this never has to match sessions to nodes. */
  get isEmpty(): boolean {
    return !this.byPeer.size;
  }

  /** The session of a router that can be instructed now. */
  ready(router: string): Session | undefined {
    const session = this.sessions.get(router);
    return session?.state === 'up' ? session : undefined;
  }

  /** Whether a router has been away for so long that it has dropped its instructions. */
  isGone(router: string): boolean {
    return this.settled && !this.sessions.has(router);
  }

  nodeOf(session: Session): TopologyNode | undefined {
    return this.pce.use(compute).nodeOf(session);
  }

  /** Hears that a router has synchronised, lost its session or timed out. */
  watch(watcher: () => void): void {
    this.watchers.add(watcher);
  }

  /** @internal Hears which peer has synchronised or, with no session, has timed out. */
  watchPeers(watcher: PeerWatcher): void {
    this.peerWatchers.add(watcher);
  }

  private arrived(session: Session): void {
    if (session.state !== 'up') return;
    this.byPeer.get(session.peer)?.cancel?.();
    this.put(session.peer, session);
  }

  private left(session: Session): void {
    const entry = this.byPeer.get(session.peer);
    if (entry?.session !== session) return;
    entry.cancel = this.pce.clock.after(this.stateTimeoutMs, () => this.put(session.peer, undefined));
    if (this.contested) this.byNode = undefined;
    this.changed();
  }

  private put(peer: string, session: Session | undefined): void {
    if (session) this.byPeer.set(peer, { session });
    else this.byPeer.delete(peer);
    this.byNode = undefined;
    for (const watcher of this.peerWatchers) watcher(peer, session);
    this.changed();
  }

  private changed(): void {
    for (const watcher of this.watchers) watcher();
  }
}
