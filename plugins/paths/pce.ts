import {
  BaseErrors,
  find,
  findAll,
  is,
  Notice,
  Notification,
  type Pce,
  PcepError,
  type PcepObject,
  quote,
  type Session,
} from 'pcepkit';
import { PathSetupType, setupTypeOf, setupTypes } from 'pcepkit/setup-types';
import { noPath } from './attributes.js';
import { type Metric, NoPath, OverloadedDuration, PathErrors, Rp } from './codecs.js';
import { Request, Response } from './groups.js';
import { OVERLOADED, PCC_CANCELS, PCE_CANCELS, RECOVERED, says } from './notifications.js';
import { Ero } from './routes.js';
import { missingError, refuseAll, type SyncSet, SyncSets } from './sync-sets.js';
import { receiveVectors } from './sync-vectors.js';

/** Options of {@link paths}. They concern the PCE side. */
export interface PathsOptions {
  /** How long to wait for the rest of a synchronised set. Default 60,000. */
  readonly syncTimeoutMs?: number;
  /** Requests of one peer that may be in computation at once. Further ones are cancelled. Default 10,000. */
  readonly maxPending?: number;
}

/** A request as the computation sees it. */
export interface PathRequest extends Request {
  readonly setupType: number;
  /** The RP object of the reply, unless the answer starts with another. A loose hop sets its O flag. */
  readonly replyRp: Rp;
  /** The requests that must be computed together with this one, itself included. */
  readonly set: SyncSet<PathRequest> | undefined;
  /** Becomes true if the request is cancelled or repeated, its set is refused, or its session ends. */
  readonly cancelled: boolean;
}

/** The objects of a response: an ERO and its attributes, or what {@link noPath} gives. */
export type Answer = readonly PcepObject[];

/** Answers a request. `next` is the computation that was there before; call it to wrap instead of replace. */
export type Computation = (
  request: PathRequest,
  session: Session,
  next: (request?: PathRequest) => Answer | Promise<Answer>,
) => Answer | Promise<Answer>;

/** What `pce.use(paths)` gives. */
export interface PathServer {
  /** Puts a computation in front of the present one. With none, every answer is "PCE unavailable". */
  answer(computation: Computation): void;
  /** Asks every PCC to send no requests: for `seconds`, or until {@link PathServer.recover}. */
  overload(seconds?: number): void;
  recover(): void;
  /** Whether an SVEC has named this request, for a plugin that answers requests of its own. */
  isInSet(session: Session, requestId: number): boolean;
}

type Mutable<T> = { -readonly [K in keyof T]: T[K] };

interface PeerState {
  readonly sets: SyncSets<Mutable<PathRequest>>;
  readonly pending: Map<number, Mutable<PathRequest>>;
}

function checkRequests(pce: Pce): void {
  pce.check(Request, ({ rp, endPoints }) => {
    const lax = rp.mandatory ? endPoints : rp;
    if (!lax.mandatory) throw new PcepError(PathErrors.MandatoryFlagClear, lax.kind);
  });
  pce.check(Request, ({ rp }) => {
    if (rp.requestId === 0) throw new PcepError(BaseErrors.UnknownRequest, 'request ID 0 is invalid');
  });
  pce.check(Request, ({ rp, rro, bandwidth, existingBandwidth }) => {
    if (rp.reoptimisation && !rro && (existingBandwidth ?? bandwidth)?.bytesPerSecond)
      throw new PcepError(PathErrors.RroMissing);
  });
  const types = pce.use(setupTypes);
  pce.check(Request, ({ rp }, session) => types.accept(session, setupTypeOf(rp)));
}

/** The setup type is echoed even for RSVP-TE: FRR refuses an RP without a TLV. Priority 0 says that we use none. */
function replyRpFor({ requestId, bidirectional, reoptimisation, tlvs }: Rp): Rp {
  const named = find(tlvs, PathSetupType);
  const echoed = named ? [PathSetupType({ setupType: named.setupType })] : [];
  return Rp({ mandatory: true, requestId, bidirectional, reoptimisation, tlvs: echoed });
}

/** RFC 5440 §7.8: of METRIC objects with the same type and B flag, only the first counts. */
function withoutRepeats(metrics: readonly Metric[]): readonly Metric[] {
  if (metrics.length < 2) return metrics;
  const seen = new Set<string>();
  return metrics.filter(({ type, bound }) => !seen.has(`${type} ${bound}`) && seen.add(`${type} ${bound}`));
}

function responseTo({ replyRp }: PathRequest, answer: Answer): Answer {
  const objects = Array.isArray(answer) ? answer : [];
  if (is(objects[0], Rp)) return answer;
  const eros = findAll(objects, Ero);
  if (!eros.length && !find(objects, NoPath))
    throw new PcepError('handler-failed', 'the computation gave neither a list with an ERO nor noPath()');
  const loose = eros.some(({ subobjects }) => subobjects.some((hop) => (hop as { loose?: boolean }).loose));
  return [loose ? { ...replyRp, loose } : replyRp, ...answer];
}

export function servePaths(
  pce: Pce,
  { syncTimeoutMs = 60_000, maxPending = 10_000 }: PathsOptions,
): PathServer {
  if (!(syncTimeoutMs >= 0))
    throw new PcepError('bad-option', `syncTimeoutMs must be 0 or more, not ${quote(syncTimeoutMs)}`);
  if (!(maxPending >= 1))
    throw new PcepError('bad-option', `maxPending must be 1 or more, not ${quote(maxPending)}`);
  const peers = new Map<Session, PeerState>();
  let compute: (request: PathRequest, session: Session) => Answer | Promise<Answer> = () =>
    noPath({ unavailable: true });
  let overloadedUntil: number | undefined;

  function reply(request: PathRequest, session: Session, answer: Answer): void {
    if (request.cancelled) return;
    session.send(Response, responseTo(request, answer));
    peers.get(session)?.pending.delete(request.rp.requestId);
  }

  /** RFC 5440 §7.13.3: a PCErr for one request cancels what is left of its set. */
  function refuse(request: PathRequest, session: Session, error: PcepError): void {
    const { pending } = peers.get(session)!;
    const open = (request.set?.requests ?? [request]).filter((one) => pending.get(one.rp.requestId) === one);
    for (const { rp } of open) cancel(pending, rp.requestId);
    session.sendError(error, [request.replyRp]);
    const others = open.filter((member) => member !== request);
    refuseAll(session, others, missingError([request.rp.requestId]));
  }

  function fail(request: PathRequest, session: Session, thrown: unknown): void {
    if (request.cancelled) return;
    try {
      if (thrown instanceof PcepError && thrown.numbers) return refuse(request, session, thrown);
      pce.reportError(thrown, session);
      reply(request, session, noPath({ unavailable: true }));
    } catch (again) {
      peers.get(session)?.pending.delete(request.rp.requestId);
      pce.reportError(again, session);
    }
  }

  function serve(request: PathRequest, session: Session): void {
    try {
      const answer = compute(request, session);
      if (!(answer instanceof Promise)) return reply(request, session, answer);
      answer
        .then((objects) => reply(request, session, objects))
        .catch((thrown: unknown) => fail(request, session, thrown));
    } catch (thrown) {
      fail(request, session, thrown);
    }
  }

  /** A set is taken whole or not at all. */
  function admit(requests: readonly Mutable<PathRequest>[], session: Session, { pending }: PeerState): void {
    if (pending.size + requests.length > maxPending) {
      for (const { replyRp } of requests) session.notify(Notification(PCE_CANCELS), [replyRp]);
      return;
    }
    for (const request of requests) pending.set(request.rp.requestId, request);
    for (const request of requests) if (!request.cancelled) serve(request, session);
  }

  function withdraw(session: Session, rps: readonly Rp[]): void {
    const peer = peers.get(session);
    if (!peer) return;
    for (const { requestId } of rps) {
      cancel(peer.pending, requestId);
      peer.sets.fail(requestId);
    }
  }

  function cancel(pending: PeerState['pending'], id: number): void {
    const request = pending.get(id);
    if (request) request.cancelled = true;
    pending.delete(id);
  }

  function tellOverload(session: Session): void {
    const seconds = Math.ceil((overloadedUntil! - pce.clock.now()) / 1000);
    const tlvs = Number.isFinite(seconds) ? [OverloadedDuration({ seconds })] : [];
    session.notify(Notification({ ...OVERLOADED, tlvs }));
  }

  checkRequests(pce);
  pce.on('up', (session) => {
    peers.set(session, { sets: new SyncSets(session, pce.clock, syncTimeoutMs), pending: new Map() });
    if (overloadedUntil !== undefined && overloadedUntil > pce.clock.now()) tellOverload(session);
  });
  pce.on('down', (session) => {
    const { sets, pending } = peers.get(session)!;
    sets.clear();
    for (const id of pending.keys()) cancel(pending, id);
    peers.delete(session);
  });
  pce.on('error', (error, session, subjects) => {
    if (!error.fromPeer) withdraw(session!, findAll(subjects, Rp));
  });
  receiveVectors(pce, (vector, session, refusal) => peers.get(session)?.sets.announce(vector, refusal));
  pce.on(Request, (received, session) => {
    const peer = peers.get(session)!;
    const { rp, endPoints, lspa, bandwidth, metrics, rro, existingBandwidth, iro, loadBalancing, objects } =
      received;
    // Spelt out, because in Node 20 a spread that is followed by new keys takes longer than the search.
    const request: Mutable<PathRequest> = {
      rp,
      endPoints,
      lspa,
      bandwidth,
      metrics: withoutRepeats(metrics),
      rro,
      existingBandwidth,
      iro,
      loadBalancing,
      objects,
      setupType: setupTypeOf(rp),
      replyRp: replyRpFor(rp),
      set: undefined,
      cancelled: false,
    };
    // RFC 5440 §7.4.1: a repeated request is a new one, and takes the place of the first.
    cancel(peer.pending, rp.requestId);
    const set = peer.sets.add(request);
    if (!set) return admit([request], session, peer);
    if (set === 'waiting') return;
    for (const member of set.requests) member.set = set;
    admit(set.requests, session, peer);
  });
  pce.on(Notice, (notice, session) => {
    if (notice.notifications.some((notification) => says(notification, PCC_CANCELS)))
      withdraw(session, findAll(notice, Rp));
  });

  return {
    answer(computation) {
      const previous = compute;
      compute = (request, session) =>
        computation(request, session, (other = request) => previous(other, session));
    },
    isInSet: (session, requestId) => !!peers.get(session)?.sets.has(requestId),
    overload(seconds = Infinity) {
      if (!(seconds > 0 && (seconds <= 0xffffffff || seconds === Infinity)))
        throw new PcepError(
          'bad-value',
          `an overload lasts from 1 to 4294967295 seconds, not ${quote(seconds)}`,
        );
      overloadedUntil = pce.clock.now() + 1000 * seconds;
      for (const session of pce.sessions) tellOverload(session);
    },
    recover() {
      if (overloadedUntil !== undefined)
        for (const session of pce.sessions) session.notify(Notification(RECOVERED));
      overloadedUntil = undefined;
    },
  };
}
