import { find, is, type Pce, type PcepObject, quote } from 'pcepkit';
import { compute, type Computer, type Demand, type Outcome, type Routed, sameLinks } from 'pcepkit/compute';
import { Bandwidth, type Hop, Metric } from 'pcepkit/paths';
import { type LspState, stateful } from 'pcepkit/stateful';
import type { Ledger } from './ledger.js';

/** What was done about a delegated LSP. */
export interface Move {
  readonly lsp: LspState;
  /** `kept`: its path is still the best. `stranded`: there is none. `refused`: the PCC did not take the new one. */
  readonly result: 'kept' | 'moved' | 'stranded' | 'refused';
  readonly outcome: Outcome;
}

/** Who hears what becomes of the LSPs. */
interface Listener {
  moved(move: Move): void;
  failed(lsp: LspState, thrown: unknown): void;
}

/** A search for several LSPs: an outcome for each, or else what it threw. */
interface Attempt {
  readonly outcomes?: readonly Outcome[];
  readonly thrown?: unknown;
}

/** A path that was sent and is not yet reported. */
interface Errand {
  readonly controller: AbortController;
  look?: () => void;
}

/** The P flag means nothing in a report, so what cannot be honoured must not keep an LSP on a dead link. */
function demandOf(lsp: LspState): Demand {
  const { session, source, destination, setupType, attributes, bandwidth } = lsp;
  const objects: PcepObject[] = attributes.map((object) => ({ ...object, mandatory: false }));
  // It may have reported only the bandwidth that it has, which is then what it needs.
  if (bandwidth && !find(objects, Bandwidth)) objects.push(Bandwidth({ bytesPerSecond: bandwidth / 8 }));
  return { session, source, destination: destination!, setupType, objects, subject: lsp };
}

/** Recomputes LSPs, and updates those whose path is no longer the best. */
export class Mover {
  /** LSPs whose present paths are in nobody's way, while it is decided which of a set get one. */
  readonly lifted = new Set<LspState>();
  private readonly errands = new Map<LspState, Errand>();
  /** The updates with hops that others have under way, by LSP. */
  private readonly steered = new WeakMap<LspState, number>();
  private readonly ownUpdates = new WeakSet<object>();
  private readonly computer: Computer;

  constructor(
    private readonly pce: Pce,
    private readonly ledger: Ledger,
    private readonly listener: Listener,
  ) {
    this.computer = pce.use(compute);
    pce.use(stateful).intercept(async (lsp, change, next) => {
      if (!change.hops || this.ownUpdates.has(change)) return next();
      const count = (more: number): unknown => this.steered.set(lsp, (this.steered.get(lsp) ?? 0) + more);
      count(1);
      return next().finally(() => count(-1));
    });
  }

  /** Whether the application or another plugin is giving it hops. */
  isSteered(lsp: LspState): boolean {
    return !!this.steered.get(lsp);
  }

  /** Whether an LSP has a working path that meets its constraints, as far as the topology can tell. */
  isSound(lsp: LspState): boolean {
    if (this.ledger.lacksPath(lsp)) return false;
    const { branches, complete } = this.ledger.traceOf(lsp);
    return !complete || !lsp.attributes.length || this.computer.allows(demandOf(lsp), branches);
  }

  /** Computes `lsps` as one problem. If not all can have a path, the earlier ones do. */
  move(lsps: readonly LspState[]): void {
    if (!lsps.length) return;
    const attempt = this.attempt(lsps);
    if (attempt.outcomes?.every(({ found }) => found))
      return lsps.forEach((lsp, i) => this.apply(lsp, attempt.outcomes![i] as Routed));

    const blamed = lsps.filter((_, i) => {
      const outcome = attempt.outcomes?.[i];
      return !(outcome && !outcome.found && outcome.bystander);
    });
    if (blamed.length > 1) return this.move(this.thinOut(lsps, attempt));
    this.giveUp(blamed[0]!, attempt, lsps.indexOf(blamed[0]!));
    this.move(lsps.filter((lsp) => lsp !== blamed[0]));
  }

  reported(lsp: LspState): void {
    this.errands.get(lsp)?.look?.();
  }

  /** Stops waiting for the path that was last sent. */
  callOff(lsp: LspState): void {
    this.errands.get(lsp)?.controller.abort();
    this.errands.delete(lsp);
  }

  private attempt(lsps: readonly LspState[]): Attempt {
    try {
      return { outcomes: this.computer.solve(lsps.map(demandOf)) };
    } catch (thrown) {
      return { thrown };
    }
  }

  private giveUp(lsp: LspState, { outcomes, thrown }: Attempt, position: number): void {
    this.callOff(lsp);
    if (outcomes) this.listener.moved({ lsp, result: 'stranded', outcome: outcomes[position]! });
    else this.listener.failed(lsp, thrown);
  }

  /** Of a set that failed as a whole, keeps each LSP that can be placed together with those kept before it. */
  private thinOut(lsps: readonly LspState[], whole: Attempt): LspState[] {
    const kept: LspState[] = [];
    for (const lsp of lsps) this.lifted.add(lsp);
    for (const lsp of lsps) {
      const attempt = kept.length === lsps.length - 1 ? whole : this.attempt([...kept, lsp]);
      this.lifted.delete(lsp);
      if (attempt.outcomes?.every(({ found }) => found)) kept.push(lsp);
      else this.giveUp(lsp, attempt, kept.length);
    }
    return kept;
  }

  /** An ERO may be unable to tell parallel links apart. Sending the same one again would then change nothing. */
  private apply(lsp: LspState, outcome: Routed): void {
    const { branches, complete } = this.ledger.traceOf(lsp);
    const present = this.ledger.hopsOf(lsp);
    const stays =
      !outcome.hops.length ||
      (complete && sameLinks(branches, outcome.branches)) ||
      (present.length > 0 && this.ledger.areAlike(lsp, present, outcome.hops));
    if (!stays) void this.send(lsp, outcome);
    else if (!this.errands.has(lsp)) this.listener.moved({ lsp, result: 'kept', outcome });
  }

  private async send(lsp: LspState, outcome: Routed): Promise<void> {
    const { hops } = outcome;
    this.callOff(lsp);
    const errand: Errand = { controller: new AbortController() };
    const { signal } = errand.controller;
    this.errands.set(lsp, errand);
    const done = this.ledger.promise(lsp, hops);
    // A computed value would take the place of the bound or objective that asked for it.
    const change = { hops, objects: outcome.objects.filter((object) => !is(object, Metric)) };
    this.ownUpdates.add(change);
    let refusal: { thrown: unknown } | undefined;
    try {
      await Promise.all([
        this.pce.use(stateful).update(lsp, change, { signal }),
        this.whenShown(lsp, hops, errand),
      ]);
    } catch (thrown) {
      refusal = { thrown };
    }
    const calledOff = signal.aborted;
    if (!calledOff) this.callOff(lsp);
    done();
    if (calledOff) return;
    if (refusal) this.pce.reportError(refusal.thrown, lsp.session);
    this.listener.moved({ lsp, result: refusal ? 'refused' : 'moved', outcome });
  }

  /** A PCC may accept an update and still show the old path: during make-before-break, or for good. */
  private whenShown(lsp: LspState, hops: readonly Hop[], errand: Errand): Promise<void> {
    const { signal } = errand.controller;
    return lsp.session!.wait<void>(`${quote(lsp.name)} to take its new path`, { signal }, ({ resolve }) => {
      errand.look = () => void (this.ledger.areAlike(lsp, lsp.hops, hops) && resolve());
      return () => {};
    });
  }
}
