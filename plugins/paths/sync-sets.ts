import { type Clock, PcepError, type Session } from 'pcepkit';
import { PathErrors, RequestMissing, type Rp } from './codecs.js';
import type { Request, SyncVector } from './groups.js';

/** Requests that SVEC objects tie together, to be computed as one problem. */
export interface SyncSet<R = Request> {
  readonly vectors: readonly SyncVector[];
  readonly requests: readonly R[];
}

type Member = Request & { readonly replyRp: Rp };

interface Gathering<R> {
  readonly vectors: SyncVector[];
  readonly requests: Map<number, R>;
  readonly missing: Set<number>;
  /** One for each set that was merged into this one, so the earliest deadline holds. */
  readonly timers: (() => void)[];
  /** The set is cancelled, and members still to come are refused with this. */
  refusal?: PcepError;
}

/** The SVEC objects of a peer's unfinished sets may list this many requests in all. */
const MAX_LISTED = 65_536;
/** A set can be larger than one message, so a PCErr names no more requests than this. */
const BATCH = 100;

/** The error for the rest of a set that lacks these requests. */
export function missingError(requestIds: readonly number[]): PcepError {
  const tlvs = requestIds.slice(0, BATCH).map((requestId) => RequestMissing({ requestId }));
  return new PcepError(PathErrors.SynchronisedRequestMissing, `request ${requestIds[0]}`, { tlvs });
}

export function refuseAll(session: Session, requests: readonly Member[], error: PcepError): void {
  const subjects = requests.map(({ replyRp }) => replyRp);
  for (let first = 0; first < subjects.length; first += BATCH)
    session.sendError(error, subjects.slice(first, first + BATCH));
}

/** Holds back the requests of one session until their set is whole (RFC 5440 §7.13.3). */
export class SyncSets<R extends Member> {
  private readonly byRequest = new Map<number, Gathering<R>>();
  private listed = 0;

  constructor(
    private readonly session: Session,
    private readonly clock: Clock,
    private readonly timeoutMs: number,
  ) {}

  has(requestId: number): boolean {
    return this.byRequest.has(requestId);
  }

  /** Vectors that share a request become one set. With a `refusal`, every request of that set gets it. */
  announce(vector: SyncVector, refusal?: PcepError): void {
    const { requestIds } = vector.svec;
    if (!requestIds.length) return;
    this.listed += requestIds.length;
    if (this.listed > MAX_LISTED) {
      return this.session.close(
        'unknown-requests',
        new PcepError('closed', `more than ${MAX_LISTED} synchronised requests are awaited`),
      );
    }
    // Merging into the largest keeps a long chain of vectors from taking quadratic time.
    const earlier = [...new Set(requestIds.flatMap((id) => this.byRequest.get(id) ?? []))];
    const size = ({ vectors, requests, missing }: Gathering<R>): number =>
      vectors.length + requests.size + missing.size;
    const [set = this.begin(requestIds[0]!), ...others] = earlier.sort((a, b) => size(b) - size(a));
    for (const other of others) this.merge(set, other);
    this.addVector(set, vector);
    for (const id of requestIds) if (!set.requests.has(id)) set.missing.add(id);
    const cause = refusal ?? earlier.find((other) => other.refusal)?.refusal;
    if (cause) this.cancel(set, cause);
  }

  /** Undefined if the request stands alone; else its set once that is whole, and `waiting` until then. */
  add(request: R): SyncSet<R> | 'waiting' | undefined {
    const id = request.rp.requestId;
    const set = this.byRequest.get(id);
    if (!set) return undefined;
    set.requests.set(id, request);
    this.stopAwaiting(set, id);
    if (set.refusal) this.cancel(set, set.refusal);
    if (set.refusal || set.missing.size) return 'waiting';
    return { vectors: set.vectors, requests: [...set.requests.values()] };
  }

  /** A member was refused or cancelled, which cancels its set. */
  fail(requestId: number): void {
    const set = this.byRequest.get(requestId);
    if (!set) return;
    set.requests.delete(requestId);
    this.stopAwaiting(set, requestId);
    this.cancel(set, set.refusal ?? missingError([requestId]));
  }

  clear(): void {
    for (const set of new Set(this.byRequest.values())) this.forget(set);
  }

  private begin(memberId: number): Gathering<R> {
    const timer = this.clock.after(this.timeoutMs, () => this.expire(this.byRequest.get(memberId)!));
    return { vectors: [], requests: new Map(), missing: new Set(), timers: [timer] };
  }

  private addVector(set: Gathering<R>, vector: SyncVector): void {
    set.vectors.push(vector);
    for (const id of vector.svec.requestIds) this.byRequest.set(id, set);
  }

  private merge(set: Gathering<R>, other: Gathering<R>): void {
    for (const vector of other.vectors) this.addVector(set, vector);
    for (const [id, request] of other.requests) set.requests.set(id, request);
    for (const id of other.missing) set.missing.add(id);
    for (const timer of other.timers) set.timers.push(timer);
  }

  private stopAwaiting(set: Gathering<R>, requestId: number): void {
    set.missing.delete(requestId);
    if (!set.missing.size) this.forget(set);
  }

  private cancel(set: Gathering<R>, refusal: PcepError): void {
    const held = [...set.requests.values()];
    set.refusal = refusal;
    set.requests.clear();
    refuseAll(this.session, held, refusal);
  }

  private expire(set: Gathering<R>): void {
    this.forget(set);
    if (set.refusal) return;
    const error = missingError([...set.missing]);
    if (set.requests.size) this.cancel(set, error);
    else this.session.sendError(error);
  }

  private forget({ timers, vectors }: Gathering<R>): void {
    for (const cancelTimer of timers) cancelTimer();
    for (const { svec } of vectors) {
      this.listed -= svec.requestIds.length;
      for (const id of svec.requestIds) this.byRequest.delete(id);
    }
  }
}
