import { type Element, find } from 'pcepkit';
import { type Computer, sameLinks, type Trace } from 'pcepkit/compute';
import { type Hop, Lspa } from 'pcepkit/paths';
import type { FixedPath, Holding } from 'pcepkit/search';
import { RSVP_TE } from 'pcepkit/setup-types';
import type { LspState } from 'pcepkit/stateful';
import type { TopologyLink, TopologyNode } from 'pcepkit/topology';
import { ByLsp } from './by-lsp.js';

/** Where an LSP runs, and what it has booked there. */
interface Entry extends Trace {
  readonly from: TopologyNode | undefined;
  readonly bandwidth: number;
  readonly holdPriority: number;
  readonly release: (() => void) | undefined;
  readonly asked: LspState['attributes'] | undefined;
}

const NOWHERE: Trace = { branches: [], complete: false };

export const holdPriorityOf = ({ attributes }: LspState): number =>
  Math.min(find(attributes, Lspa)?.holdPriority ?? 0, 7);

/** Follows each LSP through the topology, and books its bandwidth on every link that may carry it. */
export class Ledger {
  private readonly entries = new ByLsp<Entry>();
  private readonly byLink = new Map<TopologyLink, Set<LspState>>();
  /** Paths that were sent and are not yet reported. They are booked at once, so that the next search sees them. */
  private readonly promised = new Map<LspState, readonly Hop[]>();

  constructor(private readonly computer: Computer) {}

  lsps(): LspState[] {
    return this.entries.keys();
  }

  on(link: TopologyLink): Iterable<LspState> {
    return this.byLink.get(link) ?? [];
  }

  traceOf(lsp: LspState): Trace {
    return this.entries.get(lsp) ?? this.follow(lsp);
  }

  /** Undefined if the topology lacks one of its ends. */
  pathOf(lsp: LspState): FixedPath | undefined {
    const { from, to } = this.endsOf(lsp);
    return from && to && { from, to, branches: this.traceOf(lsp).branches };
  }

  lacksPath(lsp: LspState): boolean {
    const { branches, complete } = this.traceOf(lsp);
    // Hops that mean nothing here, such as a binding SID, are left alone for as long as they work.
    return (
      !this.hopsOf(lsp).length || branches.some(({ up }) => !up) || (!complete && lsp.operational === 'down')
    );
  }

  /** The hops that an LSP has, or is about to have. */
  hopsOf(lsp: LspState): readonly Hop[] {
    return this.promised.get(lsp) ?? lsp.hops;
  }

  /** A PCC may report a route in other words than it was given, so routes are compared by where they lead. */
  areAlike(lsp: LspState, some: readonly Hop[], others: readonly Hop[]): boolean {
    const [one, other] = [this.trace(lsp, some), this.trace(lsp, others)];
    return one.complete === other.complete && sameLinks(one.branches, other.branches);
  }

  holdingOf(lsp: LspState): Holding | undefined {
    const { branches, bandwidth, holdPriority, release } = this.entries.get(lsp) ?? {};
    const signalled = lsp.setupType === RSVP_TE && !this.promised.has(lsp);
    return (
      release && {
        links: branches!,
        bandwidth: bandwidth!,
        holdPriority: holdPriority!,
        booked: true,
        signalled,
      }
    );
  }

  /** Takes `hops` for the path of `lsp` until the returned function is called, or another path is promised. */
  promise(lsp: LspState, hops: readonly Hop[]): () => void {
    this.promised.set(lsp, hops);
    this.enter(lsp);
    return () => {
      if (this.promised.get(lsp) === hops && this.promised.delete(lsp)) this.enter(lsp);
    };
  }

  /** What an LSP asked for in its last report, if it was delegated then. */
  askedBy(lsp: LspState): LspState['attributes'] | undefined {
    return this.entries.get(lsp)?.asked;
  }

  /** Looks at an LSP again. Says whether it runs over other links now. */
  enter(lsp: LspState, reported = false): boolean {
    const old = this.entries.get(lsp);
    const bandwidth = lsp.bandwidth > 0 && lsp.bandwidth < Infinity ? lsp.bandwidth : 0;
    // An LSP that books nothing and cannot be moved is traced only when someone asks.
    if (!bandwidth && !lsp.delegated && !old) return false;
    const holdPriority = holdPriorityOf(lsp);
    const { topology } = this.computer.finder;
    const ends = this.endsOf(lsp);
    const { branches, complete } = this.follow(lsp, ends);
    const moved = !old || !sameLinks(old.branches, branches);
    let release = old?.release;
    if (moved || old.bandwidth !== bandwidth || old.holdPriority !== holdPriority) {
      if (old) this.withdraw(lsp);
      for (const link of branches) this.byLink.set(link, (this.byLink.get(link) ?? new Set()).add(lsp));
      release = bandwidth && branches.length ? topology.book(branches, bandwidth, holdPriority) : undefined;
    }
    this.entries.set(lsp, {
      branches,
      complete,
      from: ends.from,
      bandwidth,
      holdPriority,
      release,
      asked: !reported ? old?.asked : lsp.delegated ? lsp.attributes : undefined,
    });
    return moved || old.complete !== complete;
  }

  remove(lsp: LspState): void {
    this.withdraw(lsp);
    this.entries.delete(lsp);
    this.promised.delete(lsp);
  }

  private withdraw(lsp: LspState): void {
    const { branches = [], release } = this.entries.get(lsp) ?? {};
    for (const link of branches)
      if (this.byLink.get(link)?.delete(lsp) && !this.byLink.get(link)!.size) this.byLink.delete(link);
    release?.();
  }

  private endsOf(lsp: LspState): Partial<FixedPath> {
    const { topology } = this.computer.finder;
    // While its PCC is away, an LSP that names no source still starts where it did.
    const remembered = lsp.session ? undefined : this.entries.get(lsp)?.from;
    const from = this.computer.sourceOf(lsp) ?? (remembered && topology.node(remembered.id));
    return { from, to: from && lsp.destination !== undefined ? topology.find(lsp.destination) : undefined };
  }

  private trace(lsp: LspState, hops: readonly Element[], { from, to } = this.endsOf(lsp)): Trace {
    return from ? this.computer.trace(hops, lsp.setupType, from, to) : NOWHERE;
  }

  private follow(lsp: LspState, ends = this.endsOf(lsp)): Trace {
    const actual =
      lsp.recordedHops && !this.promised.has(lsp) ? this.trace(lsp, lsp.recordedHops, ends) : NOWHERE;
    return actual.complete ? actual : this.trace(lsp, this.hopsOf(lsp), ends);
  }
}
