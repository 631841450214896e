import { find, isIpv6, type Pce, PcepError, type PcepObject, quote } from 'pcepkit';
import { attributeObjects, Ero, type Hop } from 'pcepkit/paths';
import { placement } from 'pcepkit/placement';
import { policies } from 'pcepkit/policies';
import { setupTypes } from 'pcepkit/setup-types';
import { SR_MPLS } from 'pcepkit/sr-mpls';
import { Lsp, type LspState, type LspUpdate, stateful, Update } from 'pcepkit/stateful';
import { topology } from 'pcepkit/topology';
import { Keeper } from './keeper.js';
import { Ledger } from './ledger.js';
import { canKeepLsp, checkPolicy } from './policy.js';
import {
  fromRecord,
  type IntentPolicy,
  isUpdatable,
  keyOf,
  routeOf,
  slotOf,
  toRecord,
  type Wish,
} from './record.js';

/** A path that an operator wants a router to have. */
export interface Intent extends LspUpdate {
  /** The router: anything that the topology knows it by, its `peer`, or the identity in its Open. */
  readonly headEnd: string;
  readonly name: string;
  /** An address. Default: the router chooses. */
  readonly source?: string;
  /** An address, or a node of the topology that has a router ID. */
  readonly destination: string;
  /** Default: the best path that meets the other fields. */
  readonly hops?: readonly Hop[];
  /** Default: the one that `hops` belong to, or else SR-MPLS. */
  readonly setupType?: number;
  /** Makes it an SR policy, in the encoding that its router understands. Needs the policies plugin. */
  readonly policy?: IntentPolicy;
}

/** A stored intent at one moment. It can be given to `replace`. */
export interface IntentStatus extends Intent {
  /** All its attributes, such as the bandwidth. */
  readonly objects: readonly PcepObject[];
  /** `waiting`: for its router, for an answer, or because this PCE does not lead. `accepted` is not yet "up". */
  readonly state: 'waiting' | 'accepted' | 'failed' | 'deleting' | 'deleted';
  /** Why the last attempt failed. There will be another. */
  readonly error: Error | undefined;
  /** The LSP of that name that the router reports. */
  readonly lsp: LspState | undefined;
}

/** What `pce.use(intents)` gives. A change resolves when it is durable; routers hear of it only then. */
export interface Intents {
  get(headEnd: string, name: string): IntentStatus | undefined;
  all(): IntentStatus[];
  create(intent: Intent): Promise<void>;
  /**
   * Replaces the whole intent. The LSP is set up anew if its ends or setup type change, if a constraint goes,
   * or if its router cannot take a change of `policy` as an update.
   */
  replace(intent: Intent): Promise<void>;
  /** It stays, as `deleting`, until its router has deleted the LSP. `force` forgets it and tells no router. */
  remove(headEnd: string, name: string, options?: { readonly force?: boolean }): Promise<void>;
  /** Whether an LSP has explicit hops from an intent. Updates that would move it are refused. */
  pins(lsp: LspState): boolean;
  /** Hears when an intent or its LSP may have changed. Returns a function that stops it. */
  watch(watcher: (status: IntentStatus) => void): () => void;
}

/** Checks an intent, and gives it as it will come back from the store. */
function wishOf(pce: Pce, intent: Intent): Wish {
  const { headEnd, name, hops, policy, administrative = true, tlvs = [] } = intent;
  for (const field of ['headEnd', 'name', 'destination'] as const) {
    if (typeof intent[field] !== 'string' || !intent[field])
      throw new PcepError('bad-value', `an intent needs a ${field}, not ${quote(intent[field])}`);
  }
  if (hops && !hops.length) throw new PcepError('bad-value', 'leave the hops out to have the path computed');
  const node = pce.use(topology).find(intent.destination);
  const isAddress = node?.addresses.includes(intent.destination);
  const destination = (!isAddress && node?.routerId) || intent.destination;
  const { source = isIpv6(destination) ? '::' : '0.0.0.0' } = intent;
  const { setupType = hops ? pce.use(setupTypes).of(hops) : SR_MPLS } = intent;
  if (!Number.isInteger(setupType) || setupType < 0 || setupType > 255)
    throw new PcepError('bad-value', `setupType must be from 0 to 255, not ${quote(setupType)}`);
  // A field such as `bandwidth` wins over the object that a status carried.
  const stated = attributeObjects({ ...intent, objects: [] });
  const objects = [
    ...stated,
    ...(intent.objects ?? []).filter((object) => !stated.some((own) => slotOf(own) === slotOf(object))),
  ];
  const wish = { headEnd, name, source, destination, setupType, administrative, tlvs, hops, objects, policy };
  checkPolicy(pce, wish);
  return fromRecord(pce.codec, toRecord(pce.codec, wish));
}

export function keepIntents(pce: Pce): Intents {
  const database = pce.use(stateful);
  const watchers = new Set<{ watcher: (status: IntentStatus) => void }>();
  const ledger = new Ledger(pce);
  const keeper = new Keeper(pce, ledger, (wish) => {
    for (const { watcher } of watchers) {
      try {
        watcher(statusOf(wish));
      } catch (thrown) {
        pce.reportError(thrown);
      }
    }
  });

  function stateOf(wish: Wish, lsp: LspState | undefined): IntentStatus['state'] {
    const { done, error } = keeper.progressOf(wish);
    if (!ledger.get(keyOf(wish))) return 'deleted';
    if (wish.pending === 'delete') return 'deleting';
    if (error) return 'failed';
    return done?.wish === wish && lsp?.session === done.session ? 'accepted' : 'waiting';
  }

  function statusOf(wish: Wish): IntentStatus {
    const session = keeper.sessionOf(wish);
    const lsp = session && database.get(session.peer, wish.name);
    return { ...wish, state: stateOf(wish, lsp), error: keeper.progressOf(wish).error, lsp };
  }

  const absent = (headEnd: string, name: string): PcepError =>
    new PcepError('bad-state', `${quote(headEnd)} has no intent named ${quote(name)}`);

  async function put(intent: Intent, creates: boolean): Promise<void> {
    const wish = wishOf(pce, intent);
    const { headEnd, name } = wish;
    return ledger.inTurn(() => {
      const before = ledger.find(headEnd, name);
      const exists = before ? before.pending !== 'delete' : ledger.store.get(keyOf(wish)) !== undefined;
      if (creates && exists)
        throw new PcepError('bad-state', `${quote(headEnd)} already has an intent named ${quote(name)}`);
      if (!creates && !exists) throw absent(headEnd, name);
      const session = keeper.sessionOf(before ?? wish);
      checkPolicy(pce, wish, session);
      const replaces =
        before && (before.pending || !isUpdatable(before, wish) || !canKeepLsp(pce, before, wish, session));
      return ledger.put({
        ...wish,
        headEnd: before?.headEnd ?? headEnd,
        pending: replaces ? 'replace' : undefined,
      });
    });
  }

  pce.beforeSend(Update, (objects, session) => {
    const [object, ero] = [find(objects, Lsp), find(objects, Ero)];
    const lsp = object?.delegate ? database.byId(session, object.plspId) : undefined;
    const pinned = lsp?.initiated && keeper.wishFor(lsp)?.hops;
    if (pinned && ero && routeOf(pce.codec, pinned) !== routeOf(pce.codec, ero.subobjects))
      throw new PcepError('bad-state', `${quote(lsp.name)} has explicit hops; change its intent to move it`);
  });

  const pins = (lsp: LspState): boolean => lsp.initiated && !!keeper.wishFor(lsp)?.hops;
  if (pce.has(placement)) pce.use(placement).exempt(pins);
  if (pce.has(policies))
    pce.use(policies).assume((lsp) => {
      const wish = lsp.initiated ? keeper.wishFor(lsp) : undefined;
      return wish?.pending === 'replace' ? undefined : wish?.policy;
    });

  return {
    get(headEnd, name) {
      const wish = ledger.find(headEnd, name);
      return wish && statusOf(wish);
    },
    all: () => ledger.all().map(statusOf),
    create: (intent) => put(intent, true),
    replace: (intent) => put(intent, false),
    remove: (headEnd, name, { force = false } = {}) =>
      ledger.inTurn(() => {
        const wish = ledger.find(headEnd, name);
        if (!wish) throw absent(headEnd, name);
        return force ? ledger.delete(wish) : ledger.put({ ...wish, pending: 'delete' });
      }),
    pins,
    watch(watcher) {
      const entry = { watcher };
      watchers.add(entry);
      return () => void watchers.delete(entry);
    },
  };
}
