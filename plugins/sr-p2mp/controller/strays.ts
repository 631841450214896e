// Segments that belong to no tree: shared ones that none uses any more, and those that have no label of ours.
import type { Topology } from 'pcepkit/topology';
import { type Downloader, keyOf, type Place } from './downloader.js';
import { BYPASS, type Holdings, policyOf } from './holdings.js';
import { linksTo } from './instance.js';
import { isShared, type ReplicationSegment } from '../segment.js';
import { outputOf } from '../steering.js';

/** Says whether none is left. A label is allocated before it is sent, so a download under way is no stray. */
export async function removeStrays(
  holdings: Holdings,
  downloader: Downloader,
  router: string,
): Promise<boolean> {
  const session = holdings.sessionOf(router);
  const strays = [...(session ? holdings.channel.held(session).values() : [])].filter(({ label }) => {
    const owner = holdings.controller.labels.ownerOf(router, label);
    return !owner?.startsWith(BYPASS) && policyOf(owner) === undefined;
  });
  return !(await Promise.all(strays.map((segment) => downloader.cleanUp(router, segment)))).includes(false);
}

/** The shared segments that some segments lead to, as far as routers have reported them. */
function bypassesFrom(
  holdings: Holdings,
  network: Topology,
  starts: readonly (readonly [router: string, ReplicationSegment | undefined])[],
): Map<string, Place> {
  const found = new Map<string, Place>();
  const queue = [...starts];
  for (const [router, segment] of queue) {
    for (const { hops, backupOnly } of segment?.branches ?? []) {
      if (!backupOnly && !isShared(segment!)) continue;
      const { push, via: [hop] = [] } = outputOf(hops);
      const node = hop && network.node(router);
      const next = node && linksTo(node, hop).at(-1)?.target.id;
      if (next === undefined) continue;
      const place = { router: next, owner: holdings.controller.labels.ownerOf(next, push[0] ?? 0) ?? '' };
      if (!place.owner.startsWith(BYPASS) || found.has(keyOf(place))) continue;
      found.set(keyOf(place), place);
      queue.push([next, holdings.segmentAt(next, push[0])]);
    }
  }
  return found;
}

/** The shared segments that the segments at `places` lead to. */
export function bypassesAfter(holdings: Holdings, network: Topology, places: readonly Place[]): Place[] {
  if (!holdings.of().size) return [];
  const starts = places.map(
    ({ router, owner }) =>
      [router, holdings.segmentAt(router, holdings.labelsOf(owner).get(router))] as const,
  );
  return [...bypassesFrom(holdings, network, starts).values()];
}

/** Says whether none is left. */
export async function removeBypasses(
  holdings: Holdings,
  downloader: Downloader,
  network: Topology,
): Promise<boolean> {
  if (!holdings.of().size) return true;
  const routers = ['', ...holdings.policies()].flatMap((policy) => holdings.routersOf(policy));
  if (routers.some((router) => holdings.isAwaited(router))) return false;
  const starts = [...holdings.controller.routers.sessions].flatMap(([router, session]) =>
    [...holdings.channel.held(session).values()]
      .filter((one) => !isShared(one))
      .map((one) => [router, one] as const),
  );
  const used = bypassesFrom(holdings, network, starts);
  const all = [...holdings.of()].flatMap(([owner, labels]) =>
    [...labels.keys()].map((router) => ({ router, owner })),
  );
  return downloader.removeShared(all.filter((place) => !used.has(keyOf(place))));
}
