import type { Clock } from 'pcepkit';
import type { LspState } from 'pcepkit/stateful';
import type { TopologyLink } from 'pcepkit/topology';
import { Timers } from './agenda.js';

/** Names a link across its removal and return. Parallel links share a name. */
const placeOf = ({ source, target }: TopologyLink): string => JSON.stringify([source.id, target.id]);

interface Detour {
  /** The links that the LSP had before the first change. */
  readonly home: readonly TopologyLink[];
  /** Every link of every path that it has been driven from since: a second failure may hide behind the first. */
  readonly places: Set<string>;
}

/** Remembers the paths that LSPs were driven from, and calls them back once a change to one has lasted. */
export class Detours {
  private readonly byLsp = new Map<LspState, Detour>();
  private readonly byPlace = new Map<string, Set<LspState>>();
  private readonly unfiled = new Map<LspState, readonly TopologyLink[]>();
  private readonly timers: Timers<string>;

  constructor(
    clock: Clock,
    private readonly revertMs: number,
    private readonly callBack: (lsps: Iterable<LspState>) => void,
  ) {
    this.timers = new Timers(clock);
  }

  /** Takes little time, because one link may carry a great many LSPs. `file` does the rest. */
  remember(lsp: LspState, branches: readonly TopologyLink[]): void {
    if (this.unfiled.get(lsp) !== branches) this.file(lsp);
    this.unfiled.set(lsp, branches);
  }

  /** Call before `lsp` is moved. */
  file(lsp: LspState): void {
    const branches = this.unfiled.get(lsp);
    if (!branches) return;
    this.unfiled.delete(lsp);
    const detour = this.byLsp.get(lsp) ?? { home: branches, places: new Set() };
    this.byLsp.set(lsp, detour);
    for (const place of branches.map(placeOf)) {
      detour.places.add(place);
      this.byPlace.set(place, (this.byPlace.get(place) ?? new Set()).add(lsp));
    }
  }

  changed(link: TopologyLink): void {
    const place = placeOf(link);
    if (!this.byPlace.has(place)) return;
    this.timers.set(place, this.revertMs, () => {
      if (link.source.outgoing.some(({ target, up }) => up && target === link.target))
        this.callBack(this.byPlace.get(place) ?? []);
    });
  }

  /** A link that was removed and added again is another object, and such an LSP is simply remembered for longer. */
  arrived(lsp: LspState, branches: readonly TopologyLink[]): void {
    if (this.byLsp.get(lsp)?.home.every((link) => branches.includes(link))) this.forget(lsp);
  }

  forget(lsp: LspState): void {
    for (const place of this.byLsp.get(lsp)?.places ?? []) {
      const lsps = this.byPlace.get(place)!;
      if (lsps.delete(lsp) && !lsps.size && this.byPlace.delete(place)) this.timers.delete(place);
    }
    this.byLsp.delete(lsp);
    this.unfiled.delete(lsp);
  }

  close(): void {
    this.timers.clear();
  }
}
