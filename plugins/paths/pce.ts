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
  type Session,
} from 'pcepkit';
import { PathSetupType, setupTypeOf, setupTypes } from 'pcepkit/setup-types';
import { noPath } from './attributes.js';
import { OverloadedDuration, PathErrors, Rp } from './codecs.js';
import { Request, Response, SyncVector } from './groups.js';
import { OVERLOADED, PCC_CANCELS, PCE_CANCELS, RECOVERED, says } from './notifications.js';
import { type SyncSet, SyncSets } from './sync-sets.js';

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
  /** The RP object that the reply will have, unless the answer starts with another. */
  readonly replyRp: Rp;
  /** The requests that must be computed together with this one, itself included. */
  readonly set: SyncSet<PathRequest> | undefined;
  /** Becomes true if the PCC cancels the request or its session ends. */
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
}

type Mutable<T> = { -readonly [K in keyof T]: T[K] };

interface PeerState {
  readonly sets: SyncSets<Mutable<PathRequest>>;
  readonly pending: Map<number, Mutable<PathRequest>>;
}

function checkRequests(pce: Pce): void {
  pce.check(Request, ({ rp, endPoints }) => {
    const lax = [rp, endPoints].find(({ mandatory }) => !mandatory);
    if (lax) throw new PcepError(PathErrors.MandatoryFlagClear, lax.kind);
  });
  pce.check(Request, ({ rp }) => {
    if (rp.requestId === 0) throw new PcepError(BaseErrors.UnknownRequest, 'request ID 0 is invalid');
  });
  pce.check(Request, ({ rp, rro, bandwidth, existingBandwidth }) => {
    if (rp.reoptimisation && !rro && (existingBandwidth ?? bandwidth)?.bytesPerSecond)
      throw new PcepError(PathErrors.RroMissing);
  });
  pce.check(Request, ({ rp }, session) => pce.use(setupTypes).accept(session, setupTypeOf(rp)));
}

/** The setup type is echoed even for RSVP-TE: FRR refuses an RP without a TLV. Priority 0 says that we use none. */
function replyRpFor({ requestId, bidirectional, reoptimisation, tlvs }: Rp): Rp {
  const named = find(tlvs, PathSetupType);
  const echoed = named ? [PathSetupType({ setupType: named.setupType })] : [];
  return Rp({ mandatory: true, requestId, bidirectional, reoptimisation, tlvs: echoed });
}

export function servePaths(
  pce: Pce,
  { syncTimeoutMs = 60_000, maxPending = 10_000 }: PathsOptions,
): PathServer {
  const peers = new Map<Session, PeerState>();
  let compute: (request: PathRequest, session: Session) => Answer | Promise<Answer> = () =>
    noPath({ unavailable: true });
  let overloadedUntil: number | undefined;

  function reply(request: PathRequest, session: Session, answer: Answer): void {
    if (request.cancelled) return;
    if (!answer?.length)
      throw new PcepError('handler-failed', 'the computation gave neither an ERO nor noPath()');
    session.send(Response, is(answer[0], Rp) ? answer : [request.replyRp, ...answer]);
  }

  function fail(request: PathRequest, session: Session, thrown: unknown): void {
    if (request.cancelled) return;
    if (thrown instanceof PcepError && thrown.numbers) return session.sendError(thrown, [request.replyRp]);
    pce.report(thrown, session);
    reply(request, session, noPath({ unavailable: true }));
  }

  function serve(request: Mutable<PathRequest>, session: Session, { pending }: PeerState): void {
    const id = request.rp.requestId;
    if (pending.size >= maxPending) return session.notify(Notification(PCE_CANCELS), [request.replyRp]);
    try {
      const answer = compute(request, session);
      if (!(answer instanceof Promise)) return reply(request, session, answer);
      // RFC 5440 §7.4.1: a repeated request is a new one, and takes the place of the first.
      cancel(pending, id);
      pending.set(id, request);
      void answer
        .then((objects) => reply(request, session, objects))
        .catch((thrown: unknown) => fail(request, session, thrown))
        .catch((thrown: unknown) => pce.report(thrown, session))
        .finally(() => pending.get(id) === request && pending.delete(id));
    } catch (thrown) {
      fail(request, session, thrown);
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
    if (error.fromPeer || error.code === PathErrors.SynchronisedRequestMissing.kind) return;
    for (const { requestId } of findAll(subjects, Rp)) peers.get(session!)?.sets.fail(requestId);
  });
  pce.on(SyncVector, (vector, session) => peers.get(session)!.sets.announce(vector));
  pce.on(Request, (received, session) => {
    const peer = peers.get(session)!;
    const { rp } = received;
    const request: Mutable<PathRequest> = {
      ...received,
      setupType: setupTypeOf(rp),
      replyRp: replyRpFor(rp),
      set: undefined,
      cancelled: false,
    };
    const set = peer.sets.add(request);
    if (!set) return serve(request, session, peer);
    if (set === 'waiting') return;
    for (const member of set.requests) member.set = set;
    for (const member of set.requests) if (session.state === 'up') serve(member, session, peer);
  });
  pce.on(Notice, (notice, session) => {
    if (!notice.notifications.some((notification) => says(notification, PCC_CANCELS))) return;
    const { sets, pending } = peers.get(session)!;
    for (const { requestId } of findAll(notice, Rp)) {
      cancel(pending, requestId);
      sets.fail(requestId);
    }
  });

  return {
    answer(computation) {
      const previous = compute;
      compute = (request, session) =>
        computation(request, session, (other = request) => previous(other, session));
    },
    overload(seconds = Infinity) {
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
