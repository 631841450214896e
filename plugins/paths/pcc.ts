import {
  BaseErrors,
  checkKeys,
  find,
  findAll,
  is,
  type Message,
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
import {
  ATTRIBUTE_KEYS,
  attributeObjects,
  endPoints,
  type NoPathReason,
  type PathAttributes,
} from './attributes.js';
import { type NoPath, NoPathVector, OverloadedDuration, PathErrors, Rp, Svec } from './codecs.js';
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
  /** The PCE to ask. Default: the first that is up, has the setup type and is not overloaded. */
  readonly session?: Session;
  /** Objects for the head of the message, ahead of any SVEC or request, such as a sequence of PCEs. */
  readonly preamble?: readonly PcepObject[];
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
  /** Asks for paths that are computed together. The replies keep the order of `queries`; one failure fails all. */
  requestSet(queries: readonly PathQuery[], set: SetQuery, options?: RequestOptions): Promise<PathReply[]>;
  /** An ID for a request that another plugin sends itself. A session has one series of them. */
  nextRequestId(session: Session): number;
}

interface Pending extends Waiter<PathReply> {
  readonly setupType: number;
}

interface PeerState {
  readonly pending: Map<number, Pending>;
  lastId: number;
  overloadedUntil: number;
}

/** RFC 5440 §7.5 and §7.2: the C flag counts only with nature 0, and an object with the I flag was no obstacle. */
function unmetConstraints(noPath: NoPath, objects: readonly PcepObject[]): PcepObject[] {
  if (!noPath.listsConstraints || noPath.nature !== 'no-path') return [];
  return objects.slice(objects.indexOf(noPath) + 1).filter(({ ignored }) => !ignored);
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
  const unsatisfied = noPath ? unmetConstraints(noPath, objects) : [];
  return { paths: [], noPath: { unknownSource, unknownDestination, unavailable, unsatisfied }, objects };
}

function sendAll(session: Session, parts: readonly Message[], { preamble = [] }: RequestOptions): void {
  session.send({ ...parts[0]!, objects: [...preamble, ...parts.flatMap(({ objects }) => objects)] });
}

const checkQuery = (query: PathQuery): void =>
  checkKeys('a request', query, ['source', 'destination', 'setupType', 'rp', ...ATTRIBUTE_KEYS]);

export function requestPaths(pcc: Pcc): PathClient {
  const peers = new WeakMap<Session, PeerState>();
  const types = pcc.use(setupTypes);
  const ready = (session: Session): boolean => (peers.get(session)?.overloadedUntil ?? 0) <= pcc.clock.now();

  function preferred(queries: readonly PathQuery[]): Session | undefined {
    const { sessions } = pcc;
    const able = sessions.filter((session) =>
      queries.every(({ setupType }) => setupType === undefined || types.shared(session).includes(setupType)),
    );
    return able.find(ready) ?? able[0] ?? sessions[0];
  }

  function choose(queries: readonly PathQuery[], options: RequestOptions): Session {
    checkKeys('a request', options, ['session', 'preamble', 'timeoutMs', 'signal']);
    const { session = preferred(queries) } = options;
    if (!session) throw new PcepError('bad-state', 'no session with a PCE is up');
    if (!peers.has(session))
      throw new PcepError('not-negotiated', `this PCC does not use path requests with ${session.peer}`);
    if (!ready(session)) throw new PcepError('bad-state', `the PCE at ${session.peer} is overloaded`);
    return session;
  }

  function nextRequestId(session: Session): number {
    const peer = peers.get(session)!;
    return (peer.lastId = (peer.lastId % 0xffffffff) + 1);
  }

  function prepare(session: Session, query: PathQuery): { rp: Rp; objects: PcepObject[] } {
    const { setupType = types.shared(session)[0]! } = query;
    types.require(session, setupType);
    const tlvs = [...setupTypeTlvs(setupType), ...(query.rp?.tlvs ?? [])];
    const rp = Rp({ ...query.rp, mandatory: true, requestId: nextRequestId(session), tlvs });
    return {
      rp,
      objects: [rp, endPoints(query.source, query.destination, true), ...attributeObjects(query, true)],
    };
  }

  /** One wait for all of `rps`: the first failure ends it, and the PCE is told to drop what is still open. */
  function ask(
    session: Session,
    rps: readonly Rp[],
    send: () => void,
    options: WaitOptions,
  ): Promise<PathReply[]> {
    const { pending } = peers.get(session)!;
    const ids =
      rps.length > 1
        ? `requests ${rps[0]!.requestId} to ${rps.at(-1)!.requestId}`
        : `request ${rps[0]!.requestId}`;
    return session.wait(`the reply to ${ids}`, options, (waiter) => {
      const replies: PathReply[] = [];
      let awaited = rps.length;
      send();
      rps.forEach((rp, index) =>
        pending.set(rp.requestId, {
          setupType: setupTypeOf(rp),
          resolve(reply) {
            pending.delete(rp.requestId);
            replies[index] = reply;
            if (!--awaited) waiter.resolve(replies);
          },
          reject: waiter.reject,
        }),
      );
      return () => {
        for (const rp of rps) {
          if (pending.delete(rp.requestId) && session.state === 'up')
            session.notify(Notification(PCC_CANCELS), [rp]);
        }
      };
    });
  }

  function rejectAll(session: Session, subjects: readonly PcepObject[], error: PcepError): void {
    const pending = peers.get(session)?.pending;
    const ids = findAll(subjects, Rp).map(({ requestId }) => requestId);
    const waiters = ids.flatMap((id) => pending?.get(id) ?? []);
    // These are over at the PCE too, so they need no cancellation.
    for (const id of ids) pending?.delete(id);
    for (const waiter of waiters) waiter.reject(error);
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
    nextRequestId,
    async request(query, options = {}) {
      checkQuery(query);
      const session = choose([query], options);
      const { rp, objects } = prepare(session, query);
      const [reply] = await ask(
        session,
        [rp],
        () => sendAll(session, [session.compose(Request, objects)], options),
        options,
      );
      return reply!;
    },
    async requestSet(queries, { objects = [], ...diversity }, options = {}) {
      if (!queries.length) return [];
      queries.forEach(checkQuery);
      const session = choose(queries, options);
      const requests = queries.map((query) => prepare(session, query));
      const svec = Svec({
        mandatory: true,
        ...diversity,
        requestIds: requests.map(({ rp }) => rp.requestId),
      });
      const vector = session.compose(SyncVector, [svec, ...objects]);
      const members = requests.map((request) => session.compose(Request, request.objects));
      return ask(
        session,
        requests.map(({ rp }) => rp),
        () => sendAll(session, [vector, ...members], options),
        options,
      );
    },
  };
}
