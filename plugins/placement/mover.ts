import { is, type Pce } from 'pcepkit';
import { compute, type Computer, type Demand, type Draft, type Outcome, type Routed } from 'pcepkit/compute';
import { Metric } from 'pcepkit/paths';
import { type LspState, stateful } from 'pcepkit/stateful';
import { type Ledger, sameLinks } from './ledger.js';

/** What was done about a delegated LSP. */
export interface Move {
  readonly lsp: LspState;
  /** `kept`: its path is still the best. `stranded`: there is none. `refused`: the PCC did not take the new one. */
  readonly result: 'kept' | 'moved' | 'stranded' | 'refused';
  readonly outcome: Outcome;
}

/** The P flag means nothing in a report, so what cannot be honoured must not keep an LSP on a dead link. */
export function demandOf(lsp: LspState): Demand {
  const { session, source, destination, setupType } = lsp;
  const objects = lsp.attributes.map((object) => ({ ...object, mandatory: false }));
  return { session, source, destination: destination!, setupType, objects, subject: lsp };
}

/** Recomputes LSPs, and updates those whose path is no longer the best. */
export class Mover {
  private readonly computer: Computer;

  constructor(
    private readonly pce: Pce,
    private readonly ledger: Ledger,
    private readonly tell: (move: Move) => void,
  ) {
    this.computer = pce.use(compute);
  }

  /** Computes `lsps` as one problem. */
  move(lsps: readonly LspState[]): void {
    const outcomes = this.computer.solve(lsps.map(demandOf));
    const bystanders = lsps.filter((_, i) => !outcomes[i]!.found && outcomes[i]!.bystander);
    lsps.forEach((lsp, i) => {
      const outcome = outcomes[i]!;
      if (bystanders.includes(lsp)) return;
      if (!outcome.found) this.tell({ lsp, result: 'stranded', outcome });
      else if (this.isAsGood(lsp, outcome, lsps.length === 1)) this.tell({ lsp, result: 'kept', outcome });
      else void this.send(lsp, outcome);
    });
    if (bystanders.length) this.move(bystanders);
  }

  /** Of paths that tie, the search may give another than the one in use, which is no reason to move traffic. */
  private isAsGood(lsp: LspState, best: Routed, alone: boolean): boolean {
    const { branches, complete } = this.ledger.traceOf(lsp);
    if (!best.hops.length || (complete && sameLinks(branches, best.branches))) return true;
    if (!alone || !complete) return false;

    const { members } = this.computer.prepare([demandOf(lsp)]);
    const { spec } = members[0] as Draft;
    if (
      members.length > 1 ||
      (spec.objective ?? 'cost') !== 'cost' ||
      spec.exclude?.some(({ desired }) => desired)
    )
      return false;
    const own = new Set(branches);
    const links = this.computer.finder.topology.links().filter((link) => !own.has(link));
    const present = this.computer.finder.path({ ...spec, exclude: [...(spec.exclude ?? []), { links }] });
    return present.found && present.cost <= best.cost && sameLinks(present.branches, branches);
  }

  private async send(lsp: LspState, outcome: Routed): Promise<void> {
    const done = this.ledger.promise(lsp, outcome.branches);
    // A computed value would take the place of the bound or objective that asked for it.
    const objects = outcome.objects.filter((object) => !is(object, Metric));
    let result: Move['result'] = 'moved';
    try {
      await this.pce.use(stateful).update(lsp, { hops: outcome.hops, objects });
    } catch (thrown) {
      result = 'refused';
      if (lsp.session) this.pce.report(thrown, lsp.session);
    }
    done();
    this.tell({ lsp, result, outcome });
  }
}
