import { type Pce, PcepError, quote } from 'pcepkit';
import { UNLIMITED_PATHS } from 'pcepkit/multipath';
import { Ero } from 'pcepkit/paths';
import { pcecc } from 'pcepkit/pcecc';
import { srMpls } from 'pcepkit/sr-mpls';
import { type Json, store } from 'pcepkit/store';
import { topology, type TopologyLink } from 'pcepkit/topology';
import { Bookings } from './controller/bookings.js';
import { negotiateSrP2mp } from './capability.js';
import { Downloader, RouterFailure } from './controller/downloader.js';
import { createCarriers, TreeInitiation, TreeUpdate } from './groups.js';
import { Holdings } from './controller/holdings.js';
import { Observer } from './controller/instance.js';
import { settingsOf, type SrP2mpOptions } from './options.js';
import { checkedPolicy, policyKey, type TreePolicy } from './controller/policy.js';
import { Roots } from './controller/roots.js';
import { Scheduler } from './controller/scheduler.js';
import { segmentKind } from './segment.js';
import { statusOf, type TreeStatus } from './controller/status.js';
import { Surveyor } from './controller/survey.js';
import { treeIdKey } from './controller/tree-ids.js';

/**
 * What `pce.use(srP2mp)` gives. A change resolves once it is stored and the routers have it, or at once with the
 * state `waiting` if the root is away. If a router refuses or does not answer, it is undone and rejects.
 */
export interface TreeController {
  /** Creates a policy, or replaces the one of that name. Its root cannot change. */
  set(policy: TreePolicy): Promise<TreeStatus>;
  join(name: string, leaves: readonly string[]): Promise<TreeStatus>;
  leave(name: string, leaves: readonly string[]): Promise<TreeStatus>;
  /** Moves each candidate path to a better tree, if there is one, by make-before-break. A PCC's own too. */
  reoptimise(name: string): Promise<TreeStatus>;
  /** Deletes a policy. What a router that is away holds of it goes when that is back. */
  remove(name: string): Promise<void>;
  get(name: string): TreeStatus | undefined;
  all(): TreeStatus[];
  /** Hears of each change of a status, with undefined for a tree that is gone. Returns a function that stops it. */
  watch(watcher: (name: string, status: TreeStatus | undefined) => void): () => void;
}

/** An error of ours has the place in `path`. One that a router sent keeps its code and numbers. */
function errorOf(thrown: unknown): unknown {
  if (!(thrown instanceof RouterFailure)) return thrown;
  const { cause, router } = thrown;
  const { numbers, fromPeer } = cause;
  return Object.assign(
    new PcepError('peer-error', cause.message, { cause, numbers, fromPeer, path: router }),
    { code: cause.code },
  );
}

const signatureOf = (status: TreeStatus): string =>
  JSON.stringify(status, (key, value: unknown) =>
    key === 'links' || key === 'backup'
      ? (value as TopologyLink[] | undefined)?.map(({ index }) => index)
      : value,
  );

export function setUpPce(pce: Pce, options: SrP2mpOptions): TreeController {
  const settings = settingsOf(options);
  const [controller, network, state] = [pce.use(pcecc), pce.use(topology), pce.use(store)];
  const carriers = createCarriers(pce);
  const holdings = new Holdings(
    pce.clock,
    controller,
    controller.open(segmentKind(carriers.segments, false)),
  );
  const roots = new Roots(pce, settings, carriers.candidates, (name) => scheduler.wake(name));
  const surveyor = new Surveyor(pce, holdings, roots, new Observer(pce, holdings));
  const downloader = new Downloader(holdings, settings.timeoutMs);
  const parts = { pce, holdings, roots, surveyor, downloader, bookings: new Bookings(network, pce.clock) };
  const scheduler: Scheduler = new Scheduler(parts, announce);
  const watchers = new Set<Parameters<TreeController['watch']>[0]>();
  const announced = new Map<string, string>();

  const get: TreeController['get'] = (name) =>
    statusOf(network, surveyor, surveyor.survey(name), scheduler.memos.get(name));

  function announce(name: string): void {
    if (!watchers.size)
      return void (scheduler.memos.has(name) ? announced.set(name, '') : announced.delete(name));
    const status = get(name);
    const signature = status && signatureOf(status);
    if (signature === announced.get(name)) return;
    if (signature) announced.set(name, signature);
    else announced.delete(name);
    for (const watcher of [...watchers]) {
      try {
        watcher(name, status);
      } catch (thrown) {
        pce.reportError(thrown);
      }
    }
  }

  function stored(name: string): TreePolicy {
    const policy = surveyor.policyOf(name);
    if (policy) return policy;
    throw new PcepError(
      'bad-state',
      get(name) ? `${quote(name)} is for its root to change` : `there is no tree ${quote(name)}`,
    );
  }

  const erase = (name: string): Promise<void> =>
    state.commit({ [policyKey(name)]: undefined, [treeIdKey(name)]: undefined });

  function change(name: string, next: () => TreePolicy): Promise<TreeStatus> {
    return scheduler.inTurn(name, async (run) => {
      const [before, policy] = [surveyor.policyOf(name), checkedPolicy(next(), settings.maxLeaves)];
      const rootOf = ({ root }: TreePolicy): unknown => network.find(root) ?? root;
      if (before && rootOf(before) !== rootOf(policy))
        throw new PcepError(
          'bad-value',
          `the root of ${quote(name)} is ${quote(before.root)}, and cannot change`,
        );
      await state.commit({ [policyKey(name)]: policy });
      try {
        await run();
      } catch (thrown) {
        await (before ? state.commit({ [policyKey(name)]: before as TreePolicy & Json }) : erase(name));
        await run().catch(() => scheduler.wake(name));
        throw errorOf(thrown);
      }
      return get(name)!;
    });
  }

  negotiateSrP2mp(pce, settings.associationType, UNLIMITED_PATHS);
  // A next hop is no SID, and RFC 8664's checks would take it for one.
  const branches = new WeakSet<object>();
  pce.use(srMpls).exempt((ero) => branches.has(ero));
  for (const group of [TreeInitiation, TreeUpdate])
    pce.beforeSend(group, (objects) =>
      objects.forEach((object) => object.kind === Ero.kind && branches.add(object)),
    );

  return {
    get,
    all: () => scheduler.names().flatMap((name) => get(name) ?? []),
    set: async (policy) => change(checkedPolicy(policy, settings.maxLeaves).name, () => policy),
    join: (name, leaves) =>
      change(name, () => ({ ...stored(name), leaves: stored(name).leaves.concat(leaves) })),

    leave: (name, leaves) =>
      change(name, () => {
        const leaving = new Set([leaves].flat().map((leaf) => network.find(leaf) ?? leaf));
        return {
          ...stored(name),
          leaves: stored(name).leaves.filter((leaf) => !leaving.has(network.find(leaf) ?? leaf)),
        };
      }),

    reoptimise: (name) =>
      scheduler.inTurn(name, async (run) => {
        if (!get(name)) stored(name);
        if (!state.leading) throw new PcepError('not-leader', 'this PCE does not lead; nothing was sent');
        await run(true).catch((thrown: unknown) => {
          scheduler.wake(name);
          throw errorOf(thrown);
        });
        return get(name)!;
      }),

    remove: (name) =>
      scheduler.inTurn(name, async (run) => {
        await erase(stored(name).name);
        // It is deleted either way, and the rest is tried again.
        await run().catch(() => scheduler.wake(name));
      }),

    watch(watcher) {
      watchers.add(watcher);
      return () => void watchers.delete(watcher);
    },
  };
}
