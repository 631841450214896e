import { PcepError, quote } from 'pcepkit';
import type { Json, Store } from 'pcepkit/store';
import { type LabelRange, sidIndexAt, type Topology, type TopologyNode } from 'pcepkit/topology';
import { PceccErrors } from './errors.js';
import { checkRanges, inRange, rangeText, type Settings } from './options.js';

const PREFIX = 'labels/';
const keyOf = (router: string, owner: string): string => `${PREFIX}${encodeURIComponent(router)}/${owner}`;

/** A label that is spoken for. */
export interface Allocation {
  /** The id of its node. */
  readonly router: string;
  /** A path that starts with a word for its use, such as `binding/web`. */
  readonly owner: string;
  readonly label: number;
}

/** Changes that reach the store together or not at all. */
export interface Transaction {
  /** How many keys it changes so far. A commit has a limit. */
  readonly size: number;
  /** The owner's label at this router, or else a free one. Throws `cannot-allocate` if there is none. */
  take(router: string, owner: string): number;
  /** Books a label that was chosen elsewhere. False if another owner has it. */
  reserve(router: string, owner: string, label: number): boolean;
  release(router: string, owner: string): void;
  /** Changes a key of the caller's own in the same commit. */
  put(key: string, value: Json | undefined): void;
}

function allocationOf(key: string, label: Json): Allocation {
  const [, router, owner] = /^labels\/([^/]+)\/(.+)$/s.exec(key) ?? [];
  if (router && owner && Number.isInteger(label))
    return { router: decodeURIComponent(router), owner, label: label as number };
  throw new PcepError('bad-store', `${quote(key)} does not hold a label`);
}

/** Labels that the topology has given a use at this router. */
const isSpokenFor = (network: Topology, node: TopologyNode, label: number): boolean =>
  node.outgoing.some(({ sid, lanSids }) => sid === label || lanSids?.some((lan) => lan.sid === label)) ||
  (node.srgb
    ? sidIndexAt(node, label) !== undefined
    : network.withSidIndex(sidIndexAt(node, label)!).length > 0);

/** Gives out the labels of each router's range, by owner, and keeps them in the store. */
export class Allocator {
  private readonly byKey = new Map<string, Allocation>();
  private readonly inUse = new Map<string, Map<number, string>>();
  /** The search goes on from the last label, so that one which was just released rests for a while. */
  private readonly last = new Map<string, number>();
  private readonly watchers = new Set<(allocation: Allocation, held: boolean) => void>();
  private queue: Promise<unknown> = Promise.resolve();
  /** @internal */
  readonly close: () => void;

  /** @internal */
  constructor(
    private readonly store: Store,
    private readonly network: Topology,
    private readonly settings: Settings,
  ) {
    for (const [key, value] of store.entries(PREFIX)) this.note(key, value);
    this.close = store.watch(PREFIX, (key, value) => this.note(key, value));
  }

  /** The committed label of an owner at a router. */
  get(router: string, owner: string): number | undefined {
    return this.byKey.get(keyOf(router, owner))?.label;
  }

  /** Who has this label of a router. */
  ownerOf(router: string, label: number): string | undefined {
    return this.byKey.get(this.inUse.get(router)?.get(label) ?? '')?.owner;
  }

  /** Hears of each label that is allocated or, with `held` false, released; by another PCE too. */
  watch(watcher: (allocation: Allocation, held: boolean) => void): void {
    this.watchers.add(watcher);
  }

  /** Every allocation whose owner starts with `prefix`. */
  all(prefix = ''): Allocation[] {
    return [...this.byKey.values()].filter(({ owner }) => owner.startsWith(prefix));
  }

  /** The labels that a router has set aside for the PCE. */
  rangeOf(router: string): LabelRange {
    const node = this.network.node(router);
    const range = node && this.settings.rangeOf?.(node);
    if (range) checkRanges([[`the range of ${quote(router)}`, range]]);
    return range ?? this.settings.range;
  }

  /**
   * Runs `work` when earlier transactions have ended, and resolves with its result once its changes are
   * durable. If it throws, nothing changes. Rejects with `not-leader` on a standby.
   */
  transact<T>(work: (transaction: Transaction) => T): Promise<T> {
    const result = this.queue.then(async () => {
      const changes = new Map<string, Json | undefined>();
      const outcome = work(this.transaction(changes));
      if (changes.size || !this.store.leading) await this.store.commit(changes);
      return outcome;
    });
    this.queue = result.catch(() => {});
    return result;
  }

  private transaction(changes: Map<string, Json | undefined>): Transaction {
    const booked = new Map<string, string>();
    const holder = (router: string, label: number): string | undefined =>
      [booked.get(`${label} ${router}`), this.inUse.get(router)?.get(label)].find(
        (key) => key !== undefined && (!changes.has(key) || changes.get(key) === label),
      );
    const labelOf = (key: string): number | undefined =>
      changes.has(key) ? (changes.get(key) as number | undefined) : this.byKey.get(key)?.label;
    const reserve: Transaction['reserve'] = (router, owner, label) => {
      const key = keyOf(router, owner);
      if ((holder(router, label) ?? key) !== key) return false;
      if (labelOf(key) !== label) changes.set(key, label);
      booked.set(`${label} ${router}`, key);
      return true;
    };
    return {
      get size() {
        return changes.size;
      },
      reserve,
      take: (router, owner) => {
        const label = labelOf(keyOf(router, owner)) ?? this.search(router, (one) => !holder(router, one));
        reserve(router, owner, label);
        return label;
      },
      release(router, owner) {
        if (labelOf(keyOf(router, owner)) !== undefined) changes.set(keyOf(router, owner), undefined);
      },
      put: (key, value) => void changes.set(key, value),
    };
  }

  private search(router: string, isFree: (label: number) => boolean): number {
    const range = this.rangeOf(router);
    const node = this.network.node(router);
    let label = this.last.get(router) ?? 0;
    for (let tried = 0; tried < range.size; tried++) {
      label = inRange(range, label + 1) ? label + 1 : range.start;
      if (!isFree(label) || (node && isSpokenFor(this.network, node, label))) continue;
      this.last.set(router, label);
      return label;
    }
    throw exhausted(`${quote(router)} has no label left in ${rangeText(range)}`);
  }

  private note(key: string, value: Json | undefined): void {
    const before = this.byKey.get(key);
    const labels = before && this.inUse.get(before.router)!;
    if (labels?.get(before!.label) === key) labels.delete(before!.label);
    this.byKey.delete(key);
    if (before) for (const watcher of this.watchers) watcher(before, false);
    if (value === undefined) return;
    const allocation = allocationOf(key, value);
    const { router, label } = allocation;
    this.byKey.set(key, allocation);
    this.inUse.set(router, (this.inUse.get(router) ?? new Map<number, string>()).set(label, key));
    for (const watcher of this.watchers) watcher(allocation, true);
  }
}

/** The error for a range that is used up. It is our own trouble, so it has no PCErr. */
export const exhausted = (detail: string): PcepError =>
  new PcepError(PceccErrors.CannotAllocate, detail, { numbers: undefined });
