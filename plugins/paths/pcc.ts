import {
  BaseErrors,
  find,
  findAll,
  is,
  Notice,
  Notification,
  type Pcc,
  PcepError,
  type PcepObject,
  type Session,
  type ValueOf,
  type Waiter,
  type WaitOptions,
} from 'pcepkit';
import { setupTypeOf, SetupTypeErrors, setupTypes, setupTypeTlvs } from 'pcepkit/setup-types';
import { attributeObjects, endPoints, type NoPathReason, type PathAttributes } from './attributes.js';
import { NoPathVector, OverloadedDuration, PathErrors, Rp, Svec } from './codecs.js';
import { Request, Response, SyncVector } from './groups.js';
import { OVERLOADED, PCC_CANCELS, PCE_CANCELS, RECOVERED, says } from './notifications.js';
import { Ero, type Hop } from './routes.js';

/** A path to ask for. */
export interface PathQuery extends PathAttributes {
  readonly source: string;
  readonly destination: string;
  /** Default: RSVP-TE if both ends support it, else the first that they share. */
  readonly setupType?: number;
  /** Flags and TLVs for the RP object. */
  readonly rp?: Omit<Parameters<typeof Rp>[0], 'requestId'>;
}

/** How to ask. */
export interface RequestOptions extends WaitOptions {
  /** The PCE to ask. Default: the first that is up and not overloaded. */
  readonly session?: Session;
}

/** What the paths of a set may not have in common, and objects that apply to the whole set. */
export interface SetQuery {
  readonly linkDiverse?: boolean;
  readonly nodeDiverse?: boolean;
  readonly srlgDiverse?: boolean;
  readonly objects?: readonly PcepObject[];
}

/** A PCE's answer. */
export interface PathReply {
  /** Empty if there is no path. */
  readonly paths: readonly { readonly hops: readonly Hop[]; readonly attributes: readonly PcepObject[] }[];
  readonly noPath: Required<NoPathReason> | undefined;
  /** Every object of the response. */
  readonly objects: readonly PcepObject[];
}

/** What `pcc.use(paths)` gives. */
export interface PathClient {
  /** "No path" is an answer. A PCErr, a cancellation or a timeout rejects. */
  request(query: PathQuery, options?: RequestOptions): Promise<PathReply>;
  /** Asks for paths that are computed together. The replies are in the order of `queries`. */
  requestSet(queries: readonly PathQuery[], set: SetQuery, options?: RequestOptions): Promise<PathReply[]>;
}

interface Pending extends Waiter<PathReply> {
  readonly setupType: number;
}

interface PeerState {
  readonly pending: Map<number, Pending>;
  lastId: number;
  overloadedUntil: number;
}

function replyOf({ noPath, objects }: ValueOf<typeof Response>): PathReply {
  const paths: { hops: readonly Hop[]; attributes: PcepObject[] }[] = [];
  for (const object of objects) {
    if (is(object, Ero)) paths.push({ hops: object.subobjects, attributes: [] });
    else paths.at(-1)?.attributes.push(object);
  }
  if (!noPath && paths.length) return { paths, noPath: undefined, objects };
  const {
    unknownSource = false,
    unknownDestination = false,
    unavailable = false,
  } = find(noPath, NoPathVector) ?? {};
  const unsatisfied = noPath?.listsConstraints ? objects.slice(objects.indexOf(noPath) + 1) : [];
  return { paths: [], noPath: { unknownSource, unknownDestination, unavailable, unsatisfied }, objects };
}

export function requestPaths(pcc: Pcc): PathClient {
  const peers = new WeakMap<Session, PeerState>();
  const types = pcc.use(setupTypes);
  const ready = (session: Session): boolean => (peers.get(session)?.overloadedUntil ?? 0) <= pcc.clock.now();

  function choose({ session = pcc.sessions.find(ready) ?? pcc.sessions[0] }: RequestOptions): Session {
    if (!session || !peers.has(session)) throw new PcepError('bad-state', 'no session with a PCE is up');
    if (!ready(session)) throw new PcepError('bad-state', `the PCE at ${session.peer} is overloaded`);
    return session;
  }

  function prepare(session: Session, query: PathQuery): { rp: Rp; objects: PcepObject[] } {
    const peer = peers.get(session)!;
    const { setupType = types.shared(session)[0]! } = query;
    types.require(session, setupType);
    peer.lastId = (peer.lastId % 0xffffffff) + 1;
    const tlvs = [...setupTypeTlvs(setupType), ...(query.rp?.tlvs ?? [])];
    const rp = Rp({ ...query.rp, mandatory: true, requestId: peer.lastId, tlvs });
    return {
      rp,
      objects: [rp, endPoints(query.source, query.destination, true), ...attributeObjects(query, true)],
    };
  }

  function ask(session: Session, rp: Rp, send: () => void, options: WaitOptions): Promise<PathReply> {
    const { pending } = peers.get(session)!;
    return session.wait(`the reply to request ${rp.requestId}`, options, (waiter) => {
      send();
      pending.set(rp.requestId, { ...waiter, setupType: setupTypeOf(rp) });
      return (gaveUp) => {
        pending.delete(rp.requestId);
        if (gaveUp && session.state === 'up') session.notify(Notification(PCC_CANCELS), [rp]);
      };
    });
  }

  function rejectAll(session: Session, subjects: readonly PcepObject[], error: PcepError): void {
    for (const { requestId } of findAll(subjects, Rp))
      peers.get(session)?.pending.get(requestId)?.reject(error);
  }

  pcc.on('up', (session) =>
    peers.set(session, { pending: new Map(), lastId: 0, overloadedUntil: -Infinity }),
  );
  // Both a PCErr about a request and our own PCErr about its reply end the wait.
  pcc.on('error', (error, session, subjects) => rejectAll(session!, subjects, error));
  pcc.check(Response, ({ rp }) => {
    if (!rp.mandatory) throw new PcepError(PathErrors.MandatoryFlagClear, rp.kind);
  });
  pcc.on(Response, (response, session) => {
    const { pending, lastId } = peers.get(session)!;
    const { requestId } = response.rp;
    const waiter = pending.get(requestId);
    // RFC 5440 §7.4.1: a second or late reply to one of our requests is dropped silently.
    if (!waiter && requestId > 0 && requestId <= lastId) return;
    if (!waiter) throw new PcepError(BaseErrors.UnknownRequest, `${requestId}`);
    const setupType = setupTypeOf(response.rp);
    if (setupType === waiter.setupType) return waiter.resolve(replyOf(response));
    throw new PcepError(SetupTypeErrors.Mismatched, `we asked for ${waiter.setupType} and got ${setupType}`);
  });
  pcc.on(Notice, ({ notifications, objects }, session) => {
    const peer = peers.get(session)!;
    for (const notification of notifications) {
      const overloaded = says(notification, OVERLOADED);
      if (overloaded)
        peer.overloadedUntil =
          pcc.clock.now() + 1000 * (find(notification, OverloadedDuration)?.seconds ?? Infinity);
      if (says(notification, RECOVERED)) peer.overloadedUntil = -Infinity;
      if (overloaded || says(notification, PCE_CANCELS)) {
        rejectAll(
          session,
          objects,
          new PcepError('cancelled', 'the PCE cancelled the request', { fromPeer: true }),
        );
      }
    }
  });

  return {
    async request(query, options = {}) {
      const session = choose(options);
      const { rp, objects } = prepare(session, query);
      return ask(session, rp, () => session.send(Request, objects), options);
    },
    async requestSet(queries, { objects = [], ...diversity }, options = {}) {
      const session = choose(options);
      const requests = queries.map((query) => prepare(session, query));
      const svec = Svec({
        mandatory: true,
        ...diversity,
        requestIds: requests.map(({ rp }) => rp.requestId),
      });
      const vector = session.compose(SyncVector, [svec, ...objects]);
      const members = requests.map((request) => session.compose(Request, request.objects));
      let sent = false;
      const send = (): void => {
        if (!sent)
          session.send({ ...vector, objects: [vector, ...members].flatMap((message) => message.objects) });
        sent = true;
      };
      return Promise.all(requests.map(({ rp }) => ask(session, rp, send, options)));
    },
  };
}
