// The counters that RFC 7420 keeps for each peer, as far as they apply to a PCE.
import { DecodeError, findAll, is, type Message, Notification, type PcepError, PCErr, PCNtf } from 'pcepkit';
import { NoPath, PCRep, PCReq, Rp, Svec } from 'pcepkit/paths';
import type { Direction } from './wiretap.js';

/** How a request ended. */
export type Ending = 'path' | 'no_path' | 'error' | 'cancelled_by_pce' | 'cancelled_by_pcc' | 'closed';

const CANCELS = 1;
/** Well above what the paths plugin lets a peer have in computation. */
const MAX_PENDING = 65_536;

const bump = <Key>(counts: Map<Key, number>, key: Key, by = 1): void =>
  void counts.set(key, (counts.get(key) ?? 0) + by);

export class Counters {
  /** By the name of the message. */
  readonly messages = { in: new Map<string, number>(), out: new Map<string, number>() };
  readonly endings = new Map<Ending, number>();
  readonly totals = {
    setUp: 0,
    setUpFailed: 0,
    corrupt: 0,
    requests: 0,
    unknownRequests: 0,
    svecs: 0,
    svecRequests: 0,
  };
  /** When each unanswered request arrived. */
  readonly pending = new Map<number, number>();

  constructor(private readonly answered: (seconds: number) => void) {}

  count(message: Message, direction: Direction): void {
    bump(this.messages[direction], message.kind);
    if (direction === 'in' && is(message, PCReq)) return this.requested(message);
    if (!this.pending.size) return;
    if (direction === 'out' && is(message, PCRep)) this.replied(message);
    else if (direction === 'out' && is(message, PCErr)) this.endAll(message, 'error');
    else if (is(message, PCNtf) && findAll(message, Notification).some(({ type }) => type === CANCELS))
      this.endAll(message, direction === 'in' ? 'cancelled_by_pcc' : 'cancelled_by_pce');
  }

  failed(error: PcepError): void {
    if (error instanceof DecodeError || error.cause instanceof DecodeError) this.totals.corrupt++;
  }

  closed(): void {
    for (const id of this.pending.keys()) this.end(id, 'closed');
  }

  /** Takes over what a session counted before it was known whose it is. */
  absorb({ messages }: Counters): void {
    for (const direction of ['in', 'out'] as const)
      for (const [kind, count] of messages[direction]) bump(this.messages[direction], kind, count);
  }

  private requested(message: Message): void {
    const { totals, pending } = this;
    const svecs = findAll(message, Svec);
    totals.svecs += svecs.length;
    if (svecs.length) totals.svecRequests += new Set(svecs.flatMap(({ requestIds }) => requestIds)).size;
    for (const { requestId } of findAll(message, Rp)) {
      totals.requests++;
      if (!requestId) totals.unknownRequests++;
      if (pending.size < MAX_PENDING) pending.set(requestId, performance.now());
    }
  }

  private replied({ objects }: Message): void {
    let id: number | undefined;
    let ending: Ending = 'path';
    for (const object of [...objects, undefined]) {
      if (is(object, NoPath)) ending = 'no_path';
      if (object && !is(object, Rp)) continue;
      const since = this.pending.get(id!);
      if (since !== undefined) this.answered((performance.now() - since) / 1000);
      this.end(id!, ending);
      [id, ending] = [object?.requestId, 'path'];
    }
  }

  private endAll(message: Message, ending: Ending): void {
    for (const { requestId } of findAll(message, Rp)) this.end(requestId, ending);
  }

  private end(id: number, ending: Ending): void {
    if (this.pending.delete(id)) bump(this.endings, ending);
  }
}
