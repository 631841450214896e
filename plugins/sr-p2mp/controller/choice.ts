// Whether a candidate path is changed where it stands, or gets a second instance.
import { PcepError, quote, type Steps } from 'pcepkit';
import type { TopologyNode } from 'pcepkit/topology';
import type { Downloader } from './downloader.js';
import type { Holdings } from './holdings.js';
import type { Instance } from './instance.js';
import type { Plan, Planner } from './plan.js';

export interface Choice {
  readonly plan: Plan;
  /** Make-before-break (§3.3.4). */
  readonly anew: boolean;
}

export interface Situation {
  readonly planner: Planner;
  readonly holdings: Holdings;
  readonly downloader: Downloader;
  readonly root: TopologyNode;
  readonly leaves: readonly TopologyNode[];
  readonly present: Instance;
  /** A better tree is reason enough to move. */
  readonly optimise: boolean;
}

/** A router that moved to another parent in place would get two copies, or none, between the two updates. */
const onlyGraftsAndPrunes = ({ stops }: Plan, { understood, feeds }: Instance): boolean =>
  understood &&
  [...stops].every(([router, { parent }]) => (feeds.get(router)?.from ?? parent?.node) === parent?.node);

const isBetter = (plan: Plan, than: Plan): boolean =>
  plan.reached.size > than.reached.size ||
  (plan.reached.size === than.reached.size && plan.cost < than.cost * (1 - 1e-9));

export function* choose({
  planner,
  holdings,
  downloader,
  root,
  leaves,
  present,
  optimise,
}: Situation): Steps<Choice> {
  const willing = (router: string): boolean => router === root.id || !!holdings.willing(router);
  const kept = yield* planner.plan({
    leaves,
    keep: present,
    able: (router) => willing(router) || present.segments.has(router),
  });
  const fits = onlyGraftsAndPrunes(kept, present);
  const touched = fits ? downloader.touched(yield* planner.protect(kept, present), present) : [];
  const blocker = touched.find((router) => !willing(router));
  const inPlace = !kept.stops.size || (fits && blocker === undefined);
  const mayGain = optimise || [...kept.missed.values()].some((cause) => cause !== 'cannot-replicate');
  if (inPlace && !mayGain) return { plan: kept, anew: false };

  const fresh = yield* planner.plan({ leaves, able: willing });
  const lost = leaves.find(
    ({ id }) => present.reached.has(id) && kept.reached.has(id) && !fresh.reached.has(id),
  );
  const gains = optimise ? isBetter(fresh, kept) : fresh.reached.size > kept.reached.size;
  if (inPlace && (lost || !gains)) return { plan: kept, anew: false };
  // A leaf that is away cannot be given a new segment, and is let go only if that brings more back.
  if (
    lost &&
    !willing(lost.id) &&
    fresh.reached.size <= leaves.filter(({ id }) => present.reached.has(id)).length
  )
    throw new PcepError(
      'bad-state',
      `the tree cannot change while ${quote(blocker ?? lost.id)} takes no instructions`,
    );
  return { plan: yield* planner.protect(fresh), anew: present.segments.has(root.id) };
}
