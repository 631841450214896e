import { type Clock, PcepError, type Session } from 'pcepkit';
import { PathErrors, RequestMissing } from './codecs.js';
import type { Request, SyncVector } from './groups.js';

/** Requests that SVEC objects tie together, to be computed as one problem. */
export interface SyncSet<R = Request> {
  readonly vectors: readonly SyncVector[];
  readonly requests: readonly R[];
}

interface Gathering<R> {
  readonly vectors: SyncVector[];
  readonly requests: R[];
  readonly missing: Set<number>;
  cancelTimer(): void;
  /** One member was refused; those still to come are refused too (RFC 5440 §7.13.3). */
  failedWith?: number;
}

/** A peer may have announced this many requests that it has not yet sent. */
const MAX_AWAITED = 65_536;

/** Holds back the requests of one session until their set is whole (RFC 5440 §7.13.3). */
export class SyncSets<R extends Request> {
  private readonly byRequest = new Map<number, Gathering<R>>();

  constructor(
    private readonly session: Session,
    private readonly clock: Clock,
    private readonly timeoutMs: number,
  ) {}

  /** Vectors that share a request become one set. */
  announce(vector: SyncVector): void {
    const { requestIds } = vector.svec;
    if (!requestIds.length) return;
    if (this.byRequest.size + requestIds.length > MAX_AWAITED) {
      return this.session.close(
        'unknown-requests',
        new PcepError('closed', `more than ${MAX_AWAITED} synchronised requests are awaited`),
      );
    }
    const earlier = [...new Set(requestIds.flatMap((id) => this.byRequest.get(id) ?? []))];
    const requests = earlier.flatMap((set) => set.requests);
    const missing = new Set([...earlier.flatMap((set) => [...set.missing]), ...requestIds]);
    for (const set of earlier) this.forget(set);
    const set: Gathering<R> = {
      vectors: [...earlier.flatMap(({ vectors }) => vectors), vector],
      requests,
      missing,
      failedWith: earlier.find(({ failedWith }) => failedWith !== undefined)?.failedWith,
      cancelTimer: this.clock.after(this.timeoutMs, () => {
        this.forget(set);
        if (set.failedWith === undefined) this.refuse(set.requests, [...missing]);
      }),
    };
    for (const { rp } of requests) missing.delete(rp.requestId);
    for (const id of this.idsOf(set)) this.byRequest.set(id, set);
  }

  /** Undefined if the request stands alone; else its set once that is whole, and `waiting` until then. */
  add(request: R): SyncSet<R> | 'waiting' | undefined {
    const set = this.byRequest.get(request.rp.requestId);
    if (!set) return undefined;
    if (!set.missing.delete(request.rp.requestId)) return 'waiting';
    set.requests.push(request);
    if (!set.missing.size) this.forget(set);
    if (set.failedWith !== undefined) this.refuse([request], [set.failedWith]);
    return set.missing.size || set.failedWith !== undefined
      ? 'waiting'
      : { vectors: set.vectors, requests: set.requests };
  }

  /** A member was refused or cancelled, which cancels its set. */
  fail(requestId: number): void {
    const set = this.byRequest.get(requestId);
    if (!set || set.failedWith !== undefined) return;
    set.failedWith = requestId;
    set.missing.delete(requestId);
    if (!set.missing.size) this.forget(set);
    const others = set.requests.filter(({ rp }) => rp.requestId !== requestId);
    if (others.length) this.refuse(others, [requestId]);
  }

  clear(): void {
    for (const set of new Set(this.byRequest.values())) this.forget(set);
  }

  private idsOf({ missing, requests }: Gathering<R>): number[] {
    return [...missing, ...requests.map(({ rp }) => rp.requestId)];
  }

  private forget(set: Gathering<R>): void {
    set.cancelTimer();
    for (const { svec } of set.vectors) for (const id of svec.requestIds) this.byRequest.delete(id);
  }

  /** In batches, because a set can be larger than one message. */
  private refuse(requests: readonly R[], missing: readonly number[]): void {
    const tlvs = missing.slice(0, 100).map((requestId) => RequestMissing({ requestId }));
    const error = new PcepError(PathErrors.SynchronisedRequestMissing, `request ${missing[0]}`, { tlvs });
    for (let first = 0; first < Math.max(requests.length, 1); first += 100) {
      this.session.sendError(
        error,
        requests.slice(first, first + 100).map(({ rp }) => ({ ...rp, tlvs: rp.tlvs.slice(0, 1) })),
      );
    }
  }
}
