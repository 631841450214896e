// Which LSP a demand is for, and where the members of a group run.
import { find, type Pce } from 'pcepkit';
import { compute, type Demand } from 'pcepkit/compute';
import type { FixedPath } from 'pcepkit/search';
import { Lsp, type LspState, stateful } from 'pcepkit/stateful';
import { topology } from 'pcepkit/topology';

export interface Members {
  lspOf(demand: Demand): LspState | undefined;
  /** The path that the others must keep off, if there is one. */
  pathOf(lsp: LspState): FixedPath | undefined;
}

/** For a PCE that places no LSPs, and so knows only what their reports say. */
export function reportedMembers(pce: Pce): Members {
  const computer = pce.use(compute);
  return {
    lspOf({ objects, session }) {
      const named = pce.has(stateful) ? find(objects, Lsp) : undefined;
      return named && session && pce.use(stateful).byId(session, named.plspId);
    },
    pathOf(lsp) {
      const from = computer.sourceOf(lsp);
      const to = lsp.destination === undefined ? undefined : pce.use(topology).find(lsp.destination);
      if (!from || !to) return undefined;
      const [actual, intended] = [lsp.recordedHops, lsp.hops].map(
        (hops) => hops?.length && computer.trace(hops, lsp.setupType, from, to),
      );
      const trace = actual && actual.complete ? actual : intended;
      return trace ? { from, to, branches: trace.branches } : undefined;
    },
  };
}
