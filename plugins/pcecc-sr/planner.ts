// Decides which SID everything has. Nothing here talks to a router.
import { type Clock, PcepError, quote, type Session, synchronous } from 'pcepkit';
import { type Allocator, exhausted, inRange, type Transaction } from 'pcepkit/pcecc';
import type { Domain } from './domain.js';
import { type Fec, fecText } from './fec.js';
import { Ledger } from './ledger.js';
import type { PceccSrOptions } from './options.js';
import { isNode, keyOf, type SidRecord } from './records.js';
import type { Slot } from './slots.js';

/** Well below what one commit may hold. */
const MOST_CHANGES = 1000;

/** What a round of planning leaves to do. */
export interface Plan {
  /** The keys of the SIDs that routers should have. Others in the store are only being held. */
  readonly live: ReadonlySet<string>;
  /** SIDs that routers are to choose. 0 asks for any. */
  readonly requests: readonly SidRecord[];
  readonly problems: ReadonlyMap<string, PcepError>;
  /** When to plan again even if nothing happens. */
  readonly againMs: number;
}

type Named = Slot & { readonly fec: Fec };

export class Planner {
  private readonly absentSince = new Map<string, number>();
  /** SIDs that a router has withdrawn. It is not asked for them again on this session. */
  private readonly withdrawn = new WeakMap<Session, Set<string>>();
  /** SIDs of its own choice that a router could not take again. */
  readonly lost = new Set<string>();

  constructor(
    private readonly clock: Clock,
    private readonly domain: Domain,
    private readonly labels: Allocator,
    private readonly options: PceccSrOptions & { readonly holdMs: number },
  ) {}

  plan(slots: readonly Slot[], records: Map<string, SidRecord>, transaction: Transaction): Plan {
    const sizes = this.domain.members().map(({ node }) => this.domain.sizeOf(node));
    const ledger = new Ledger(records, slots, transaction, Math.min(...sizes));
    const [live, requests, problems] = [new Set<string>(), [] as SidRecord[], new Map<string, PcepError>()];
    const named = slots.filter((slot): slot is Named => slot.fec !== undefined);
    let unfinished = false;
    for (const slot of named) {
      const key = keyOf(slot.node.id, slot.fec);
      unfinished ||= transaction.size >= MOST_CHANGES;
      try {
        const settle = (): boolean =>
          slot.given === undefined
            ? this.provide(slot, ledger, requests)
            : this.respect(slot, slot.given, ledger, sizes.length > 0);
        if (unfinished || settle()) live.add(key);
      } catch (thrown) {
        if (!(thrown instanceof PcepError)) throw thrown;
        problems.set(key, thrown);
      }
    }
    const expiresMs = this.expire(ledger, live, transaction);
    return { live, requests, problems, againMs: unfinished ? 0 : expiresMs };
  }

  /** A SID of the topology is passed on if routers can take it, and is otherwise left to the IGP. */
  private respect(slot: Named, sid: number, ledger: Ledger, anyMember: boolean): boolean {
    const { node, fec } = slot;
    const earlier = ledger.get(node.id, fec);
    if (earlier?.sid === sid) return ledger.put({ ...earlier, fec });
    const fits = isNode(slot)
      ? sid >= 0 && anyMember
      : !!this.domain.ready(node) && inRange(this.labels.rangeOf(node.id), sid);
    if (earlier) ledger.drop(earlier);
    return fits && ledger.put({ router: node.id, fec, sid, by: 'topology' });
  }

  /** Says whether the slot has a SID. */
  private provide(slot: Named, ledger: Ledger, requests: SidRecord[]): boolean {
    const { node, fec } = slot;
    const key = keyOf(node.id, fec);
    const session = this.domain.ready(node);
    let earlier = ledger.get(node.id, fec);
    const chosen = earlier?.by === 'pcc' ? this.domain.choice(node, fec) : undefined;
    if (
      earlier &&
      (this.lost.delete(key) || !ledger.isFree(earlier) || (chosen && chosen.sid !== earlier.sid))
    ) {
      ledger.drop(earlier);
      earlier = undefined;
    }
    if (earlier?.by === 'topology') return !!session && ledger.put({ ...earlier, fec, by: 'pce' });
    if (earlier) return ledger.put({ ...earlier, fec });
    if (!session) return false;

    const policy = synchronous('pccAllocates', this.options.pccAllocates?.(node, fec)) ?? false;
    if (policy !== false || chosen) return this.ask(slot, session, policy, ledger, requests);
    return ledger.put({ router: node.id, fec, sid: ledger.free(node, fec), by: 'pce' });
  }

  /** §5.5.1.6. Takes the router's choice once it has made one, and until then asks for it. */
  private ask(
    { node, fec }: Named,
    session: Session,
    policy: boolean | number,
    ledger: Ledger,
    requests: SidRecord[],
  ): boolean {
    const key = keyOf(node.id, fec);
    const record = (sid: number): SidRecord => ({ router: node.id, fec, sid, by: 'pcc' });
    const chosen = this.domain.choice(node, fec);
    if (chosen && !chosen.sid)
      this.withdrawn.set(session, (this.withdrawn.get(session) ?? new Set()).add(key));
    if (this.withdrawn.get(session)?.has(key)) return false;
    if (chosen && ledger.put(record(chosen.sid!))) return true;

    const given = typeof policy === 'number' ? policy : 0;
    if (given && !ledger.isFree(record(given)))
      throw exhausted(`${given} cannot be the SID of ${fecText(fec)} at ${quote(node.id)}: it is in use`);
    // Routers choose without knowing of each other. The later of two that chose alike is asked for a free one.
    requests.push(record(given || (chosen && isNode({ fec }) ? ledger.free(node, fec) : 0)));
    return false;
  }

  /** Frees what has been out of the topology for long enough. Gives the time until the next is due. */
  private expire(ledger: Ledger, live: ReadonlySet<string>, transaction: Transaction): number {
    const now = this.clock.now();
    let next = Infinity;
    for (const key of this.absentSince.keys())
      if (live.has(key) || !ledger.records.has(key)) this.absentSince.delete(key);
    for (const [key, record] of ledger.records) {
      if (live.has(key)) continue;
      const since = this.absentSince.get(key) ?? now;
      const left = since + this.options.holdMs - now;
      this.absentSince.set(key, since);
      if (left <= 0 && transaction.size < 2 * MOST_CHANGES) ledger.drop(record);
      else next = Math.min(next, Math.max(left, 0));
    }
    return next;
  }

  /** After a time on standby, what was absent then says nothing. */
  restart(): void {
    this.absentSince.clear();
  }
}
