import type { Pce } from 'pcepkit';
import { type LspDatabase, type LspState, stateful } from 'pcepkit/stateful';
import { type Topology, topology, type TopologyChange, type TopologyLink } from 'pcepkit/topology';
import { Agenda, Timers } from './agenda.js';
import type { Ledger } from './ledger.js';
import { type Move, Mover } from './mover.js';

/** Options of {@link placement}. */
export interface PlacementOptions {
  /** Changes are gathered for this long before the LSPs that they affect are recomputed. Default 100. */
  readonly dampingMs?: number;
  /** A link that drove LSPs away must stay unchanged for this long before they come back. Default 10,000. */
  readonly revertMs?: number;
  /** Return false for a delegated LSP whose path is the application's business. It still books bandwidth. */
  readonly manages?: (lsp: LspState) => boolean;
}

/** Attributes that say where the IGP or a label leads, and those that say nothing about a path in use. */
const STEERING = [
  'up',
  'igpMetric',
  'sid',
  'area',
  'sourceAddresses',
  'targetAddresses',
  'sourceInterface',
  'targetInterface',
];
const HARMLESS = ['name', 'unreserved', 'latitude', 'longitude'];

const FIRST_RETRY_MS = 5_000;
const LAST_RETRY_MS = 600_000;

/** Names a link across its removal and return. */
const placeOf = ({ source, target }: TopologyLink): string => JSON.stringify([source.id, target.id]);

/** Decides which delegated LSPs to recompute, and when. */
export class Rerouter {
  readonly companions: ((lsp: LspState) => Iterable<LspState>)[] = [];
  readonly watchers = new Set<(move: Move) => void>();
  private readonly network: Topology;
  private readonly database: LspDatabase;
  private readonly mover: Mover;
  private readonly agenda: Agenda;
  /** LSPs to recompute; and those to recompute only if they turn out to have no working path. */
  private readonly due = new Set<LspState>();
  private readonly doubtful = new Set<LspState>();
  private readonly stranded = new Set<LspState>();
  /** For each LSP, the links whose changes have had it recomputed since it last came back. */
  private readonly causes = new Map<LspState, Set<string>>();
  private readonly displaced = new Map<string, Set<LspState>>();
  private readonly refusals = new WeakMap<LspState, number>();
  private readonly timers: Timers<string | LspState>;
  private retrace = false;

  constructor(
    private readonly pce: Pce,
    private readonly ledger: Ledger,
    private readonly options: PlacementOptions,
  ) {
    this.network = pce.use(topology);
    this.database = pce.use(stateful);
    this.mover = new Mover(pce, ledger, (move) => this.moved(move));
    this.agenda = new Agenda(pce.clock, options.dampingMs ?? 100, () => this.work());
    this.timers = new Timers(pce.clock);
    const unwatch = this.network.watch((change) => this.changed(change));
    pce.on('close', () => {
      unwatch();
      this.agenda.close();
      this.timers.clear();
    });
  }

  recompute(lsps: Iterable<LspState>): void {
    for (const lsp of lsps) if (lsp.delegated) this.due.add(lsp);
    if (this.due.size) this.agenda.ask();
  }

  /** Recomputes the LSP if, once its reports have settled, it has no working path. */
  doubt(lsp: LspState): void {
    this.doubtful.add(lsp);
    this.agenda.ask();
  }

  forget(lsp: LspState): void {
    for (const table of [this.due, this.doubtful, this.stranded, this.timers]) table.delete(lsp);
    for (const place of this.causes.get(lsp) ?? []) this.unlink(lsp, place);
  }

  lacksPath(lsp: LspState): boolean {
    const { branches, complete } = this.ledger.traceOf(lsp);
    // Hops that mean nothing here, such as a binding SID, are left alone for as long as they work.
    return !lsp.hops.length || branches.some(({ up }) => !up) || (!complete && lsp.operational === 'down');
  }

  private changed(change: TopologyChange): void {
    const keys = 'before' in change ? Object.keys(change.before) : undefined;
    this.recompute(this.stranded);
    this.stranded.clear();
    if (change.type === 'link-booked') {
      if (change.link.bandwidth < this.network.booked(change.link))
        this.recompute(this.ledger.on(change.link));
      return;
    }
    if (keys?.every((key) => HARMLESS.includes(key))) return;
    for (const link of 'link' in change ? [change.link] : [...change.node.incoming, ...change.node.outgoing])
      this.touch(link);
    if ('link' in change && keys && !keys.some((key) => STEERING.includes(key))) return;
    this.retrace = true;
    this.agenda.ask();
  }

  private touch(link: TopologyLink): void {
    const place = placeOf(link);
    if (this.displaced.has(place))
      this.timers.set(place, this.options.revertMs ?? 10_000, () => this.revert(place, link));
    for (const lsp of this.ledger.on(link)) {
      if (!lsp.delegated) continue;
      this.recompute([lsp]);
      this.causes.set(lsp, (this.causes.get(lsp) ?? new Set()).add(place));
      this.displaced.set(place, (this.displaced.get(place) ?? new Set()).add(lsp));
    }
  }

  private revert(place: string, link: TopologyLink): void {
    if (link.up && this.network.has(link)) this.recompute(this.displaced.get(place) ?? []);
  }

  private unlink(lsp: LspState, place: string): void {
    if (this.causes.get(lsp)?.delete(place) && !this.causes.get(lsp)!.size) this.causes.delete(lsp);
    if (this.displaced.get(place)?.delete(lsp) && !this.displaced.get(place)!.size)
      this.displaced.delete(place);
  }

  private moved(move: Move): void {
    const { lsp, result, outcome } = move;
    if (result === 'stranded') this.stranded.add(lsp);
    if (result === 'refused' && lsp.delegated) {
      const pause = Math.min(2 * (this.refusals.get(lsp) ?? FIRST_RETRY_MS / 2), LAST_RETRY_MS);
      this.refusals.set(lsp, pause);
      this.timers.set(lsp, pause, () => this.recompute([lsp]));
    } else if (outcome.found) {
      this.refusals.delete(lsp);
      if (this.causes.has(lsp)) for (const link of outcome.branches) this.unlink(lsp, placeOf(link));
    }
    for (const watcher of this.watchers) this.guarded(lsp, () => watcher(move));
  }

  private *work(): Generator<void> {
    const everyLsp = this.retrace ? this.ledger.lsps() : [];
    this.retrace = false;
    for (const lsp of everyLsp) {
      if (this.database.get(lsp.peer, lsp.name) !== lsp) continue;
      // An SR path that the IGP has shifted may break its constraints. One that can only now be traced is as it was.
      const { complete } = this.ledger.traceOf(lsp);
      if (this.ledger.enter(lsp) && lsp.delegated) (complete ? this.due : this.doubtful).add(lsp);
      yield;
    }
    for (const lsp of this.doubtful)
      if (this.doubtful.delete(lsp) && lsp.delegated && this.lacksPath(lsp)) this.due.add(lsp);

    for (const lsp of [...this.due]) {
      if (this.due.has(lsp)) this.guarded(lsp, () => this.moveWithCompanions(lsp));
      yield;
    }
  }

  private moveWithCompanions(first: LspState): void {
    const lsps = new Set([first]);
    for (const lsp of lsps)
      for (const find of this.companions) for (const other of find(lsp)) lsps.add(other);
    for (const lsp of lsps) this.due.delete(lsp);
    const movable = [...lsps].filter(
      (lsp) =>
        lsp.delegated &&
        lsp.destination !== undefined &&
        !this.timers.has(lsp) &&
        this.options.manages?.(lsp) !== false,
    );
    for (const lsp of movable) this.stranded.delete(lsp);
    if (movable.length) this.mover.move(movable);
  }

  private guarded(lsp: LspState, work: () => void): void {
    try {
      work();
    } catch (thrown) {
      this.pce.report(thrown, lsp.session);
    }
  }
}
