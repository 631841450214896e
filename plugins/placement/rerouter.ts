import { type Pce, synchronous } from 'pcepkit';
import { type LspDatabase, type LspState, stateful } from 'pcepkit/stateful';
import { type Topology, topology, type TopologyChange, type TopologyLink } from 'pcepkit/topology';
import { Agenda, inRankOrder, Timers } from './agenda.js';
import { Detours } from './detours.js';
import { holdPriorityOf, type Ledger } from './ledger.js';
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
  'lanSids',
  'srv6Sid',
  'area',
  'sourceAddresses',
  'targetAddresses',
  'sourceInterface',
  'targetInterface',
];
const HARMLESS = ['name', 'unreserved', 'latitude', 'longitude'];

const FIRST_RETRY_MS = 5_000;
const LAST_RETRY_MS = 600_000;

/** Decides which delegated LSPs to recompute, and when. */
export class Rerouter {
  readonly companions: ((lsp: LspState) => Iterable<LspState>)[] = [];
  readonly audits: (() => void)[] = [];
  priorityOf: (lsp: LspState) => number = () => 0;
  readonly exemptions: ((lsp: LspState) => boolean)[] = [];
  readonly watchers = new Set<(move: Move) => void>();
  private readonly network: Topology;
  private readonly database: LspDatabase;
  private readonly mover: Mover;
  private readonly agenda: Agenda;
  private readonly detours: Detours;
  /** LSPs to recompute; and those to recompute only if their path turns out not to do. */
  private readonly due = new Set<LspState>();
  private readonly doubtful = new Set<LspState>();
  /** LSPs for which no path was found. Any change may help them. */
  private readonly stranded = new Set<LspState>();
  /** Their LSPs become doubtful once in each round, and not at each booking. */
  private readonly overbooked = new Set<TopologyLink>();
  /** For an LSP whose PCC refused its path, the last pause, and the timer of the present one. */
  private readonly pauses = new WeakMap<LspState, number>();
  private readonly retries: Timers<LspState>;
  /** How many changes may have shifted where hops lead, and how many of them the ledger has caught up with. */
  private shifts = 0;
  private traced = 0;
  private auditDue = false;
  private strandedDue = false;
  private allDue = false;

  constructor(
    private readonly pce: Pce,
    private readonly ledger: Ledger,
    private readonly options: PlacementOptions,
  ) {
    this.network = pce.use(topology);
    this.database = pce.use(stateful);
    this.mover = new Mover(pce, ledger, {
      moved: (move) => this.moved(move),
      failed: (lsp, thrown) => this.failed(lsp, thrown),
    });
    this.agenda = new Agenda(pce.clock, options.dampingMs ?? 100, () => this.work());
    this.detours = new Detours(pce.clock, options.revertMs ?? 10_000, (lsps) => this.recompute(lsps));
    this.retries = new Timers(pce.clock);
    const unwatch = this.network.watch((change) => this.changed(change));
    pce.on('close', () => {
      unwatch();
      this.agenda.close();
      this.detours.close();
      this.retries.clear();
    });
  }

  recompute(lsps: Iterable<LspState>): void {
    this.enlist(this.due, lsps);
  }

  recomputeAll(): void {
    this.allDue = true;
    this.agenda.ask();
  }

  /** Recomputes those that, once their reports have settled, lack a path that meets their constraints. */
  doubt(lsps: Iterable<LspState>): void {
    this.enlist(this.doubtful, lsps);
  }

  /** Hops that the application sent with the new constraints stay, as long as they meet them. */
  reconstrained(lsp: LspState): void {
    if (this.mover.isSteered(lsp)) this.doubt([lsp]);
    else this.recompute([lsp]);
  }

  /** `shifted`: the ledger has just found it on other links. */
  reported(lsp: LspState, shifted: boolean): void {
    if (!lsp.delegated) return this.release(lsp);
    this.mover.reported(lsp);
    // The coming round will take this for its old path, and so miss what a change has done to it.
    if (shifted && this.traced < this.shifts) this.doubt([lsp]);
  }

  forget(lsp: LspState): void {
    this.release(lsp);
    this.detours.forget(lsp);
  }

  isStanding(lsp: LspState): boolean {
    if (this.mover.lifted.has(lsp) || this.ledger.lacksPath(lsp)) return false;
    return this.ledger.traceOf(lsp).complete || !this.stranded.has(lsp);
  }

  private enlist(list: Set<LspState>, lsps: Iterable<LspState>): void {
    for (const lsp of lsps) if (lsp.delegated) list.add(lsp);
    if (list.size) this.agenda.ask();
  }

  private release(lsp: LspState): void {
    for (const table of [this.due, this.doubtful, this.stranded, this.retries, this.pauses])
      table.delete(lsp);
    this.mover.callOff(lsp);
  }

  private changed(change: TopologyChange): void {
    const keys = 'before' in change ? Object.keys(change.before) : undefined;
    this.helpStranded();
    if (change.type === 'link-booked') {
      if (change.link.bandwidth >= this.network.booked(change.link)) return;
      this.overbooked.add(change.link);
      return this.agenda.ask();
    }
    if (keys?.every((key) => HARMLESS.includes(key))) return;
    for (const link of 'link' in change ? [change.link] : [...change.node.incoming, ...change.node.outgoing])
      this.touch(link);
    if (!('link' in change && keys) || keys.some((key) => STEERING.includes(key))) this.shifts++;
    this.auditDue = true;
    this.agenda.ask();
  }

  private helpStranded(): void {
    if (!this.stranded.size) return;
    this.strandedDue = true;
    this.agenda.ask();
  }

  private touch(link: TopologyLink): void {
    this.detours.changed(link);
    const lost = !link.up || !this.network.has(link);
    for (const lsp of this.ledger.on(link)) {
      if (!lsp.delegated) continue;
      this.due.add(lsp);
      this.detours.remember(lsp, this.ledger.traceOf(lsp).branches);
      // An outage cannot wait for a pause to end.
      if (lost) this.retries.delete(lsp);
    }
  }

  private moved(move: Move): void {
    const { lsp, result, outcome } = move;
    if (result === 'stranded') this.stranded.add(lsp);
    else if (result === 'refused') this.retryLater(lsp);
    else if (outcome.found) {
      this.pauses.delete(lsp);
      this.detours.arrived(lsp, outcome.branches);
    }
    for (const watcher of this.watchers) this.guarded(lsp, () => watcher(move));
  }

  /** The search gave up, or could not be made. */
  private failed(lsp: LspState, thrown: unknown): void {
    this.stranded.add(lsp);
    this.pce.reportError(thrown, lsp.session);
  }

  private retryLater(lsp: LspState): void {
    const pause = Math.min(2 * (this.pauses.get(lsp) ?? FIRST_RETRY_MS / 2), LAST_RETRY_MS);
    this.pauses.set(lsp, pause);
    this.retries.set(lsp, pause, () => this.recompute([lsp]));
  }

  private *work(): Generator<void> {
    yield* this.retrace();
    const again = this.allDue ? this.ledger.lsps() : this.strandedDue ? [...this.stranded] : [];
    const audits = this.auditDue ? this.audits : [];
    this.auditDue = this.strandedDue = this.allDue = false;
    yield* this.enlistInSteps(this.due, again);
    for (const check of audits) this.guarded(undefined, check);

    yield* inRankOrder([...this.due], this.priorityOf, (lsp) => {
      if (this.due.has(lsp)) this.guarded(lsp, () => this.moveWithCompanions(lsp));
    });
    for (const link of [...this.overbooked]) {
      this.overbooked.delete(link);
      yield* this.enlistInSteps(this.doubtful, [...this.ledger.on(link)]);
    }
    // Each is judged when its turn comes: on a link that is overbooked, one that leaves may make room for the rest.
    yield* inRankOrder(
      [...this.doubtful],
      (lsp) => -holdPriorityOf(lsp),
      (lsp) => this.guarded(lsp, () => this.judge(lsp)),
    );
  }

  private judge(lsp: LspState): void {
    if (this.doubtful.delete(lsp) && this.isMovable(lsp) && !this.mover.isSound(lsp))
      this.moveWithCompanions(lsp);
  }

  private *enlistInSteps(list: Set<LspState>, lsps: readonly LspState[]): Generator<void> {
    for (const lsp of lsps) {
      if (lsp.delegated) list.add(lsp);
      yield;
    }
  }

  private *retrace(): Generator<void> {
    const { shifts } = this;
    for (const lsp of this.traced < shifts ? this.ledger.lsps() : []) {
      if (this.database.get(lsp.peer, lsp.name) !== lsp) continue;
      // An SR path that the IGP has shifted may no longer be the best. One that can only now be traced is as it was.
      const { complete } = this.ledger.traceOf(lsp);
      if (this.ledger.enter(lsp) && lsp.delegated) (complete ? this.due : this.doubtful).add(lsp);
      yield;
    }
    this.traced = shifts;
  }

  private isMovable(lsp: LspState): boolean {
    if (!lsp.delegated || lsp.destination === undefined || this.retries.has(lsp)) return false;
    return (
      synchronous('manages', this.options.manages?.(lsp)) !== false &&
      !this.exemptions.some((exempts) => exempts(lsp))
    );
  }

  private moveWithCompanions(first: LspState): void {
    const companionsOf = (lsp: LspState): LspState[] => this.companions.flatMap((find) => [...find(lsp)]);
    const lsps = new Set([...companionsOf(first), first]);
    for (const lsp of lsps) for (const other of companionsOf(lsp)) lsps.add(other);
    for (const lsp of lsps) {
      for (const table of [this.due, this.doubtful, this.stranded]) table.delete(lsp);
      this.detours.file(lsp);
    }
    this.mover.move([...lsps].filter((lsp) => this.isMovable(lsp)));
  }

  private guarded(lsp: LspState | undefined, work: () => void): void {
    try {
      work();
    } catch (thrown) {
      this.pce.reportError(thrown, lsp?.session);
    }
  }
}
