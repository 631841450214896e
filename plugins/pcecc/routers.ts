import type { Pce, Session } from 'pcepkit';
import { compute } from 'pcepkit/compute';
import { stateful } from 'pcepkit/stateful';
import { topology, type TopologyNode } from 'pcepkit/topology';

/**
 * The PCECC routers that have synchronised, each known by its session. One whose session has ended stays
 * until the state timeout, because until then it still forwards by what it was told.
 */
export class Routers {
  private readonly byPeer = new Map<string, { readonly session: Session; cancel?: () => void }>();
  private byNode: Map<string, Session> | undefined;
  private readonly watchers = new Set<() => void>();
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
  get all(): ReadonlyMap<string, Session> {
    if (this.byNode) return this.byNode;
    const byNode = new Map<string, Session>();
    for (const { session } of this.byPeer.values()) {
      const id = this.nodeOf(session)?.id;
      if (id !== undefined && byNode.get(id)?.state !== 'up') byNode.set(id, session);
    }
    return (this.byNode = byNode);
  }

  /** The session of a router that can be instructed now. */
  ready(router: string): Session | undefined {
    const session = this.all.get(router);
    return session?.state === 'up' ? session : undefined;
  }

  /** Whether a router has been away for so long that it has dropped its instructions. */
  isGone(router: string): boolean {
    return this.settled && !this.all.has(router);
  }

  nodeOf(session: Session): TopologyNode | undefined {
    return this.pce.use(compute).nodeOf(session);
  }

  /** Hears that a router has synchronised, lost its session or timed out. */
  watch(watcher: () => void): void {
    this.watchers.add(watcher);
  }

  private arrived(session: Session): void {
    if (session.state !== 'up') return;
    this.byPeer.get(session.peer)?.cancel?.();
    this.byPeer.set(session.peer, { session });
    this.changed();
  }

  private left(session: Session): void {
    const entry = this.byPeer.get(session.peer);
    if (entry?.session !== session) return;
    entry.cancel = this.pce.clock.after(this.stateTimeoutMs, () => {
      this.byPeer.delete(session.peer);
      this.changed();
    });
    this.changed();
  }

  private changed(): void {
    this.byNode = undefined;
    for (const watcher of this.watchers) watcher();
  }
}
