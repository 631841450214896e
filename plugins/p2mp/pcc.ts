import {
  BaseErrors,
  checkKeys,
  type Codec,
  find,
  findAll,
  is,
  isIpv6,
  Notice,
  type Pcc,
  PcepError,
  type PcepObject,
  type Session,
  type Waiter,
  type WaitOptions,
  withFlag,
} from 'pcepkit';
import { Objective } from 'pcepkit/objectives';
import {
  ATTRIBUTE_KEYS,
  attributeObjects,
  Ero,
  type Hop,
  Metric,
  NoPath,
  type PathAttributes,
  paths,
  PCReq,
  type RecordedHop,
  Rp,
  Rro,
} from 'pcepkit/paths';
import {
  Ipv4Unreachable,
  Ipv6Unreachable,
  type Leaves,
  P2mpCapable,
  RpCompressed,
  RpP2mp,
  Sero,
} from './codecs.js';
import { WORST_LEAF } from './constraints.js';
import { type FragmentOptions, Fragments } from './fragments.js';
import { requests, responses } from './groups.js';
import { isLeaves, leafObjects, OCTETS_IN_AN_OBJECT } from './leaves.js';

/** A leaf that a tree already has. */
export interface OldLeaf {
  readonly leaf: string;
  readonly route: readonly RecordedHop[];
  /** What should become of it. */
  readonly action: 'keep' | 'reoptimise' | 'remove';
}

/** A tree to ask for. `metric` defaults to `te`, and `bounds` hold for each leaf. */
export interface TreeQuery extends PathAttributes {
  readonly source: string;
  /** The new leaves. */
  readonly leaves?: readonly string[];
  readonly old?: readonly OldLeaf[];
  /** The shortest path to each leaf, which is the default, or the least sum over all links. */
  readonly objective?: 'shortest' | 'cheapest';
  /** Whether a route may start where it leaves an earlier one. Default false. */
  readonly compressed?: boolean;
}

/** The route to one leaf. */
export interface TreeRoute {
  readonly hops: readonly Hop[];
  /** Its first hop names the node where it leaves an earlier route. */
  readonly secondary: boolean;
}

/** A PCE's answer. */
export interface TreeReply {
  /** By leaf, for those that are new or may have moved. Empty if the PCE does not say which route is whose. */
  readonly routes: ReadonlyMap<string, TreeRoute>;
  readonly unreachable: readonly string[];
  /** Every object of the response. */
  readonly objects: readonly PcepObject[];
}

/** What `pcc.use(p2mp)` gives. */
export interface TreeClient {
  readonly fragments: Fragments;
  /** Leaves that cannot be reached are an answer. `session` defaults to the first PCE that computes trees. */
  request(query: TreeQuery, options?: WaitOptions & { readonly session?: Session }): Promise<TreeReply>;
}

/** RFC 8306 §3.10: each END-POINTS object is followed by its routes, so the two must fit one fragment. */
function inBatches(old: readonly OldLeaf[], codec: Codec): OldLeaf[][] {
  const batches: OldLeaf[][] = [];
  let left = 0;
  for (const one of old) {
    // The header of the message stands for 4 octets of the leaf's address.
    const size =
      codec.encode(PCReq({ objects: [Rro({ subobjects: one.route })] })).length + (isIpv6(one.leaf) ? 12 : 0);
    if (size > left) {
      batches.push([]);
      left = OCTETS_IN_AN_OBJECT;
    }
    batches.at(-1)!.push(one);
    left -= size;
  }
  return batches;
}

function leafLists({ source, leaves = [], old = [] }: TreeQuery, codec: Codec): PcepObject[] {
  if (!leaves.length && !old.length) throw new PcepError('bad-value', 'a tree needs a leaf');
  const listed = (leafType: Leaves['leafType'], leaves: readonly string[]): Leaves[] =>
    leaves.length ? leafObjects({ mandatory: true, leafType, source, leaves }) : [];
  const olds = (['remove', 'reoptimise', 'keep'] as const).flatMap((type) => {
    const own = old.filter(({ action }) => action === type);
    return inBatches(own, codec).flatMap((batch) => {
      const addresses = batch.map(({ leaf }) => leaf);
      return [...listed(type, addresses), ...batch.map(({ route }) => Rro({ subobjects: route }))];
    });
  });
  return [...listed('add', leaves), ...olds];
}

/** RFC 8233 §3.1.6: delay and loss have other METRIC types in a tree than in a path. */
function forATree(object: PcepObject): PcepObject {
  const [type] = [...WORST_LEAF].find(([, name]) => is(object, Metric) && object.type === name) ?? [];
  return type ? ({ ...object, type } as Metric) : object;
}

/** A reply need not repeat the leaves, and then has the routes in the order that they were asked for. */
function replyOf(objects: readonly PcepObject[], asked: readonly string[]): TreeReply {
  const listed = [...findAll(objects, Ipv4Unreachable), ...findAll(objects, Ipv6Unreachable)];
  const lacking = new Set(listed.flatMap(({ leaves }) => leaves));
  const routes = new Map<string, TreeRoute>();
  let waiting = asked.filter((leaf) => !lacking.has(leaf)).reverse();
  for (const object of objects) {
    if (isLeaves(object)) waiting = object.leaves.toReversed();
    else if ((is(object, Ero) || is(object, Sero)) && waiting.length)
      routes.set(waiting.pop()!, { hops: object.subobjects, secondary: is(object, Sero) });
  }
  const none = find(objects, NoPath) && !listed.length && !routes.size;
  return { routes, unreachable: none ? asked : [...lacking], objects };
}

export function requestTrees(pcc: Pcc, options: FragmentOptions): TreeClient {
  const fragments = new Fragments(pcc, options);
  const pending = new WeakMap<Session, Map<number, Waiter<readonly PcepObject[]>>>();
  const computesTrees = ({ peerOpen }: Session): boolean => !!find(peerOpen, P2mpCapable);

  function reject(session: Session, subjects: readonly PcepObject[], error: PcepError): void {
    for (const { requestId } of findAll(subjects, Rp)) pending.get(session)?.get(requestId)?.reject(error);
  }

  pcc.on('error', (error, session, subjects) => reject(session!, subjects, error));
  pcc.on(Notice, ({ objects }, session) =>
    reject(session, objects, new PcepError('cancelled', 'the PCE cancelled the request', { fromPeer: true })),
  );
  fragments.listen(responses, (objects, session) => {
    const { requestId } = find(objects, Rp)!;
    // The reply to a request that we gave up on is dropped silently (RFC 5440 §7.4.1).
    if (!pending.has(session)) throw new PcepError(BaseErrors.UnknownRequest, `${requestId}`);
    pending.get(session)!.get(requestId)?.resolve(objects);
  });

  return {
    fragments,
    async request(query, { session = pcc.sessions.find(computesTrees), ...wait } = {}) {
      if (!session || !computesTrees(session))
        throw new PcepError(
          'not-negotiated',
          `${session?.peer ?? 'no PCE'} has ${session ? 'not ' : ''}said that it computes trees`,
        );
      checkKeys('a request', query, [
        'source',
        'leaves',
        'old',
        'objective',
        'compressed',
        ...ATTRIBUTE_KEYS,
      ]);
      const { leaves = [], old = [], objective, compressed } = query;
      const requestId = pcc.use(paths).nextRequestId(session);
      const rp = withFlag(Rp({ mandatory: true, requestId, reoptimisation: old.length > 0 }), RpP2mp);
      const objects = [
        compressed ? withFlag(rp, RpCompressed) : rp,
        ...leafLists(query, session.codec),
        ...(objective
          ? [Objective({ mandatory: true, code: objective === 'cheapest' ? 'mct' : 'spt' })]
          : []),
        ...attributeObjects({ ...query, objects: [] }, true).map(forATree),
        ...(query.objects ?? []),
      ];
      const waiters = pending.get(session) ?? new Map<number, Waiter<readonly PcepObject[]>>();
      pending.set(session, waiters);
      const reply = await session.wait<readonly PcepObject[]>(
        `the reply to request ${requestId}`,
        wait,
        (waiter) => {
          fragments.send(session, requests, objects);
          waiters.set(requestId, waiter);
          return () => void waiters.delete(requestId);
        },
      );
      return replyOf(reply, [
        ...leaves,
        ...old.flatMap(({ leaf, action }) => (action === 'reoptimise' ? leaf : [])),
      ]);
    },
  };
}
