import { find, is, type Pce, PcepError, quote } from 'pcepkit';
import { compute, type Demand, type Draft, isDraft, sameLinks } from 'pcepkit/compute';
import { Metric } from 'pcepkit/paths';
import type { FixedPath } from 'pcepkit/search';
import { Lsp, type LspState, stateful } from 'pcepkit/stateful';
import { Ledger } from './ledger.js';
import type { Move } from './mover.js';
import { type PlacementOptions, Rerouter } from './rerouter.js';

/** What `pce.use(placement)` gives. */
export interface Placement {
  /** The links that an LSP takes, every ECMP branch included. Undefined if the topology lacks one of its ends. */
  pathOf(lsp: LspState): FixedPath | undefined;
  /** The same, for a path that others must make room for: not one that is broken, or about to be placed anew. */
  standingPathOf(lsp: LspState): FixedPath | undefined;
  /** The LSP that a demand is for, if it is a known one. */
  lspOf(demand: Demand): LspState | undefined;
  /** Recomputes these delegated LSPs, by default all, and moves those that have a better path. */
  reoptimise(lsps?: Iterable<LspState>): void;
  /** Names LSPs whose paths another plugin decides. They are booked, and never moved. */
  exempt(exempts: (lsp: LspState) => boolean): void;
  /** Names the LSPs that must be recomputed together with one. If not all can have a path, the earlier ones do. */
  relate(companions: (lsp: LspState) => Iterable<LspState>): void;
  /** Orders the LSPs that are recomputed in one round: the lowest number goes first. */
  prioritise(priorityOf: (lsp: LspState) => number): void;
  /** Calls `check` after each round of topology changes, when `pathOf` shows them and before any LSP is moved. */
  audit(check: () => void): void;
  /** Hears of every LSP that was recomputed. Returns a function that stops it. */
  watch(watcher: (move: Move) => void): () => void;
}

/** What an LSP asks for. A router may change P flags and the values of metrics from one report to the next. */
const constraintsIn = (attributes: LspState['attributes']): string =>
  JSON.stringify(
    attributes.map((object) =>
      is(object, Metric) && !object.bound ? object.type : { ...object, mandatory: false },
    ),
    (_, value: unknown) => (typeof value === 'bigint' ? `${value}` : value),
  );

export function placeLsps(pce: Pce, options: PlacementOptions): Placement {
  for (const name of ['dampingMs', 'revertMs'] as const) {
    if (!((options[name] ?? 0) >= 0))
      throw new PcepError('bad-option', `${name} must be 0 or more, not ${quote(options[name])}`);
  }
  const computer = pce.use(compute);
  const database = pce.use(stateful);
  const ledger = new Ledger(computer);
  const rerouter = new Rerouter(pce, ledger, options);

  function lspOf({ subject, session, objects }: Demand): LspState | undefined {
    const { peer, name } = (subject ?? {}) as LspState;
    if (name !== undefined && database.get(peer, name) === subject) return subject as LspState;
    const named = find(objects, Lsp);
    return named && session && database.byId(session, named.plspId);
  }

  /** A request to reoptimise need not name its LSP, but then gives its route and bandwidth. */
  function lspOnRoute({ demand, spec: { holding } }: Draft): LspState | undefined {
    const matches = (lsp: LspState): boolean =>
      lsp.peer === demand.session?.peer &&
      lsp.bandwidth === holding!.bandwidth &&
      sameLinks(ledger.traceOf(lsp).branches, holding!.links);
    return holding?.links[0] && [...ledger.on(holding.links[0])].find(matches);
  }

  computer.adjust(({ members }) => {
    for (const draft of members) {
      if (!isDraft(draft)) continue;
      const lsp = lspOf(draft.demand) ?? lspOnRoute(draft);
      draft.spec.holding = (lsp && ledger.holdingOf(lsp)) ?? draft.spec.holding;
      const present = lsp && ledger.traceOf(lsp);
      if (present?.complete) draft.incumbent = present.branches;
    }
  });

  const unwatch = database.watch((change, lsp) => {
    if (change === 'removed') {
      rerouter.forget(lsp);
      return ledger.remove(lsp);
    }
    const before = ledger.askedBy(lsp);
    rerouter.reported(lsp, ledger.enter(lsp, true));
    if (!lsp.delegated) return;
    if (before && constraintsIn(before) !== constraintsIn(lsp.attributes)) rerouter.reconstrained(lsp);
    // A path that cannot be traced yet is doubted when it can.
    else if ((!before && ledger.traceOf(lsp).complete) || ledger.lacksPath(lsp)) rerouter.doubt([lsp]);
  });
  // The topology may outlive this PCE, and go to another.
  pce.on('close', () => {
    unwatch();
    for (const lsp of ledger.lsps()) ledger.remove(lsp);
  });

  return {
    pathOf: (lsp) => ledger.pathOf(lsp),
    standingPathOf: (lsp) => (rerouter.isStanding(lsp) ? ledger.pathOf(lsp) : undefined),
    lspOf,
    reoptimise: (lsps) => (lsps ? rerouter.recompute(lsps) : rerouter.recomputeAll()),
    exempt: (exempts) => void rerouter.exemptions.push(exempts),
    relate: (companions) => void rerouter.companions.push(companions),
    prioritise: (priorityOf) => void (rerouter.priorityOf = priorityOf),
    audit: (check) => void rerouter.audits.push(check),
    watch(watcher) {
      rerouter.watchers.add(watcher);
      return () => void rerouter.watchers.delete(watcher);
    },
  };
}
