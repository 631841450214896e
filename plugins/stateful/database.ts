import type { Pce, Session } from 'pcepkit';
import { LspRecord, type LspState } from './lsp-state.js';

/** What happened to an LSP. */
export type LspChange = 'added' | 'changed' | 'removed';

/** Picks the LSPs that have all of these values. */
export type LspFilter = Partial<
  Pick<
    LspState,
    'peer' | 'name' | 'source' | 'destination' | 'setupType' | 'delegated' | 'initiated' | 'operational'
  >
>;

/** The LSPs of one PCC. Names outlast a session; PLSP-IDs do not (RFC 8231 §7.3.2). */
export class PeerLsps {
  readonly byName = new Map<string, LspRecord>();
  readonly byId = new Map<number, LspRecord>();
  /** LSPs that a further synchronisation has yet to confirm. */
  readonly stale = new Set<LspRecord>();
  synchronised = false;
  away = false;
  cancelExpiry = (): void => {};
}

type Watcher = (change: LspChange, lsp: LspState) => void;

export class Database {
  size = 0;
  private readonly peers = new Map<string, PeerLsps>();
  private readonly watchers = new Set<Watcher>();
  private readonly ownWatchers = new Map<LspState, Set<Watcher>>();

  constructor(
    private readonly pce: Pce,
    private readonly retainMs: number,
  ) {
    pce.on('close', () => this.peers.forEach((lsps) => lsps.cancelExpiry()));
  }

  of(peer: string): PeerLsps | undefined {
    return this.peers.get(peer);
  }

  /** Watches every LSP, or `only` one, at no cost to reports about the others. */
  watch(watcher: Watcher, only?: LspState): () => void {
    const own = watcher.bind(undefined);
    const set = (only ? (this.ownWatchers.get(only) ?? new Set()) : this.watchers).add(own);
    if (only) this.ownWatchers.set(only, set);
    return () => void (set.delete(own) && only && !set.size && this.ownWatchers.delete(only));
  }

  announce(change: LspChange, lsp: LspState): void {
    this.tell(this.watchers, change, lsp);
    this.tell(this.ownWatchers.get(lsp), change, lsp);
  }

  private tell(watchers: Set<Watcher> | undefined, change: LspChange, lsp: LspState): void {
    if (!watchers) return;
    for (const watcher of watchers) {
      try {
        const result: unknown = watcher(change, lsp);
        if (result && result instanceof Promise)
          result.catch((thrown: unknown) => this.pce.reportError(thrown));
      } catch (thrown) {
        this.pce.reportError(thrown);
      }
    }
  }

  all({ peer, ...wanted }: LspFilter): LspState[] {
    const tests = Object.entries(wanted).filter(([, value]) => value !== undefined) as [
      keyof LspState,
      unknown,
    ][];
    const peers = peer === undefined ? [...this.peers.values()] : [this.peers.get(peer) ?? new PeerLsps()];
    return peers.flatMap(({ byName }) =>
      [...byName.values()].filter((lsp) => tests.every(([key, value]) => lsp[key] === value)),
    );
  }

  arrive({ peer }: Session): void {
    const lsps = this.peers.get(peer) ?? new PeerLsps();
    lsps.cancelExpiry();
    lsps.away = false;
    this.peers.set(peer, lsps);
  }

  create(lsps: PeerLsps, peer: string, name: string): LspRecord {
    const record = new LspRecord(peer, name);
    lsps.byName.set(name, record);
    this.size++;
    return record;
  }

  remove(lsps: PeerLsps, record: LspRecord): void {
    lsps.byName.delete(record.name);
    lsps.stale.delete(record);
    if (record.session) lsps.byId.delete(record.plspId);
    record.session = undefined;
    record.delegated = false;
    this.size--;
    this.announce('removed', record);
  }

  /** What the PCC has not reported again by the end of its synchronisation is gone. */
  synchronise(lsps: PeerLsps): void {
    for (const record of lsps.byName.values())
      if (!record.session || lsps.stale.has(record)) this.remove(lsps, record);
    lsps.synchronised = true;
  }

  forget(peer: string): void {
    const lsps = this.peers.get(peer);
    lsps?.cancelExpiry();
    this.peers.delete(peer);
    for (const record of lsps?.byName.values() ?? []) this.remove(lsps!, record);
  }

  /** The LSPs still carry traffic, so they are remembered; a cut synchronisation leaves none (RFC 8231 §5.6). */
  leave({ peer }: Session): void {
    const lsps = this.peers.get(peer)!;
    const forget = (): void => this.forget(peer);
    if (!lsps.synchronised || !this.retainMs || !lsps.byName.size) return forget();
    lsps.synchronised = false;
    lsps.away = true;
    lsps.byId.clear();
    lsps.cancelExpiry = this.pce.clock.after(this.retainMs, forget);
    for (const record of lsps.byName.values()) {
      record.session = undefined;
      record.delegated = false;
    }
    for (const record of lsps.byName.values()) this.announce('changed', record);
  }
}
