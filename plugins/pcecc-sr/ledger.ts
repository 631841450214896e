import { quote } from 'pcepkit';
import { exhausted, type Transaction } from 'pcepkit/pcecc';
import type { Json } from 'pcepkit/store';
import { sidIndexAt, type TopologyNode } from 'pcepkit/topology';
import { type Fec, fecText } from './fec.js';
import { isNode, keyOf, nodeKey, ownerOf, type SidRecord } from './records.js';
import type { Slot } from './slots.js';

/** An index is unique in the domain, and a label at its router. */
const indexClaim = (index: number | undefined): string => `${index}`;
const claimOf = (record: SidRecord): string =>
  isNode(record) ? indexClaim(record.sid) : `${record.sid} at ${record.router}`;

/** The SIDs during one transaction. It lets no two have the same value. */
export class Ledger {
  /** The key that has each value. The topology's claims beat the stored ones. */
  private readonly claims = new Map<string, string>();
  private lastIndex = 0;

  constructor(
    readonly records: Map<string, SidRecord>,
    slots: readonly Slot[],
    private readonly transaction: Transaction,
    /** The size of the smallest SRGB. */
    private readonly indexes: number,
  ) {
    for (const { node, link, fec, given } of slots) {
      if (given === undefined) continue;
      if (!link) this.claims.set(indexClaim(given), nodeKey(node.id));
      else {
        this.claims.set(`${given} at ${node.id}`, fec ? keyOf(node.id, fec) : '');
        this.claims.set(indexClaim(sidIndexAt(node, given)), '');
      }
    }
    for (const [key, record] of records) {
      if (!this.claims.has(claimOf(record))) this.claims.set(claimOf(record), key);
      else if (!this.isFree(record)) this.drop(record);
    }
  }

  get(router: string, fec: Fec): SidRecord | undefined {
    return this.records.get(keyOf(router, fec));
  }

  isFree(record: SidRecord): boolean {
    const key = keyOf(record.router, record.fec);
    return (this.claims.get(claimOf(record)) ?? key) === key;
  }

  /** False if its value is another's. */
  put(record: SidRecord): boolean {
    const { router, fec, sid, by } = record;
    const key = keyOf(router, fec);
    const earlier = this.records.get(key);
    if (earlier?.sid === sid && earlier.by === by && fecText(earlier.fec) === fecText(fec)) return true;
    if (!this.isFree(record)) return false;
    if (!isNode(record) && !this.transaction.reserve(router, ownerOf(fec), sid)) return false;
    this.claims.set(claimOf(record), key);
    this.records.set(key, record);
    this.transaction.put(key, record as unknown as Json);
    return true;
  }

  drop(record: SidRecord): void {
    const key = keyOf(record.router, record.fec);
    if (this.isFree(record)) this.claims.delete(claimOf(record));
    if (!isNode(record)) this.transaction.release(record.router, ownerOf(record.fec));
    this.records.delete(key);
    this.transaction.put(key, undefined);
  }

  /** A value that nothing has, and that this will not give again. */
  free({ id }: TopologyNode, fec: Fec): number {
    if (!isNode({ fec })) return this.transaction.take(id, ownerOf(fec));
    while (this.claims.has(indexClaim(++this.lastIndex)));
    if (this.lastIndex < this.indexes) return this.lastIndex;
    throw exhausted(`${quote(id)} gets no node SID: the smallest SRGB, of ${this.indexes} labels, is full`);
  }
}
