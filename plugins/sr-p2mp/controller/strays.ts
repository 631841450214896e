// Segments that belong to no tree: shared ones that none uses any more, and those that have no label of ours.
import type { Topology } from 'pcepkit/topology';
import type { Downloader } from './downloader.js';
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

/** The shared segments that some tree's segment leads to, as `LABEL ROUTER`. */
function bypassesInUse(holdings: Holdings, network: Topology): Set<string> {
  const used = new Set<string>();
  function visit(router: string, segment: ReplicationSegment): void {
    for (const { hops, backupOnly } of segment.branches) {
      const {
        push: [label],
        via: [hop] = [],
      } = backupOnly || isShared(segment) ? outputOf(hops) : { push: [], via: [] };
      const node = hop && network.node(router);
      const next = node && linksTo(node, hop).at(-1)?.target.id;
      const shared = next === undefined ? undefined : holdings.segmentAt(next, label);
      if (next === undefined || used.has(`${label} ${next}`)) continue;
      used.add(`${label} ${next}`);
      if (shared && isShared(shared)) visit(next, shared);
    }
  }
  for (const [router, session] of holdings.controller.routers.all)
    for (const segment of holdings.channel.held(session).values())
      if (!isShared(segment)) visit(router, segment);
  return used;
}

/** Says whether none is left. */
export async function removeBypasses(
  holdings: Holdings,
  downloader: Downloader,
  network: Topology,
): Promise<boolean> {
  if (!holdings.of().size) return true;
  if (
    holdings
      .policies()
      .some((policy) => holdings.routersOf(policy).some((router) => holdings.isAwaited(router)))
  )
    return false;
  const used = bypassesInUse(holdings, network);
  const unused = [...holdings.of()].flatMap(([owner, labels]) =>
    [...labels].flatMap(([router, label]) => (used.has(`${label} ${router}`) ? [] : { router, owner })),
  );
  return downloader.removeShared(unused);
}
