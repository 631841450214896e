// Brings the network in line with one policy. Every procedure of §3.3 is a run of this, from where things stand.
import { find, type Pce, PcepError, quote, type Steps } from 'pcepkit';
import { compute } from 'pcepkit/compute';
import { p2mp } from 'pcepkit/p2mp';
import { Bandwidth, bitsPerSecond, Lspa } from 'pcepkit/paths';
import { store } from 'pcepkit/store';
import { topology, type TopologyLink } from 'pcepkit/topology';
import type { Bookings, Load } from './bookings.js';
import { type Choice, choose } from './choice.js';
import type { Downloader, Place } from './downloader.js';
import { type Holdings, ownersOf } from './holdings.js';
import type { Instance } from './instance.js';
import { isSidList } from './legs.js';
import { Orders } from './orders.js';
import { type Plan, Planner, type Shortfall } from './plan.js';
import type { Roots } from './roots.js';
import { bypassesAfter } from './strays.js';
import type { Survey, Surveyor, Wanted } from './survey.js';
import { TreeIds } from './tree-ids.js';

export interface Parts {
  readonly pce: Pce;
  readonly holdings: Holdings;
  readonly roots: Roots;
  readonly surveyor: Surveyor;
  readonly downloader: Downloader;
  readonly bookings: Bookings;
}

/** What a run leaves for the next, and for the policy's status. */
export interface Memo {
  /** By candidate path and router. */
  readonly missed: Map<string, ReadonlyMap<string, Shortfall>>;
  /** By candidate path, the constraints that it was last computed for. */
  readonly wishes: Map<string, string>;
  /** The links that the policy rests on. Undefined if any change to the network may concern it. */
  links: ReadonlySet<TopologyLink> | undefined;
  /** Those that its copies and backups cross, if it serves every leaf. The failure of another changes nothing. */
  crossed: ReadonlySet<TopologyLink> | undefined;
  /** Why nothing could be done, or why the last run failed. */
  problem: string | undefined;
  waiting: boolean;
  /** The last run that has ended did so with an error. */
  failed: boolean;
  /** Something is still to be removed. */
  untidy: boolean;
}

/** Others may take a plan's bandwidth in the pauses of its making. In a network that never rests, the last one stands. */
const MOST_ATTEMPTS = 3;

function loadOf({ wish: { objects } }: Wanted, links: readonly TopologyLink[]): Load {
  const bandwidth = bitsPerSecond(find(objects, Bandwidth));
  return {
    links,
    bandwidth: bandwidth > 0 && bandwidth < Infinity ? bandwidth : 0,
    holdPriority: find(objects, Lspa)?.holdPriority ?? 0,
  };
}

const linksOf = ({ stops }: Plan): TopologyLink[] =>
  [...stops.values()].flatMap(({ legs }) => legs.flatMap(({ links }) => links));

const textOf = ({ wish }: Wanted): string =>
  JSON.stringify(wish.objects, (_, value: unknown) => (typeof value === 'bigint' ? `${value}` : value));

export class Builder {
  private readonly orders: Orders;

  constructor(private readonly parts: Parts) {
    this.orders = new Orders(parts.roots, parts.surveyor, new TreeIds(parts.pce, parts.roots));
  }

  async run(name: string, memo: Memo, optimise: boolean): Promise<void> {
    const { roots, surveyor } = this.parts;
    Object.assign(memo, { links: undefined, crossed: undefined, problem: undefined, waiting: false });
    try {
      memo.problem = this.obstacle(surveyor.survey(name));
      memo.waiting = memo.problem !== undefined;
      await (memo.waiting ? this.hold(surveyor.survey(name)) : this.build(name, memo, optimise));
      // Last, because one may carry the traffic until its successor is up.
      for (const reported of surveyor.survey(name).unwanted) {
        if (!reported.delegated) await roots.adopt(reported);
        await roots.remove(reported);
      }
    } finally {
      memo.untidy = !(await this.sweep(surveyor.survey(name)));
      this.book(surveyor.survey(name), []);
    }
  }

  private obstacle({ name, policy, root, session, candidates }: Survey): string | undefined {
    const { holdings } = this.parts;
    if (!candidates.length) return undefined;
    if (!root) return `the root ${quote(policy?.root)} is not in the topology`;
    if (session?.state !== 'up') return `the root ${quote(root.id)} has no session with SR-P2MP`;
    const awaited = this.placesOf(name).find(({ router }) => holdings.isAwaited(router));
    return awaited && `${quote(awaited.router)} has not yet reported what it holds`;
  }

  /** Where a policy has segments of its own, and the shared ones that those lead to. */
  private placesOf(name: string): Place[] {
    const { pce, holdings } = this.parts;
    const own = [...holdings.of(name)].flatMap(([owner, labels]) =>
      [...labels.keys()].map((router) => ({ router, owner })),
    );
    return [...own, ...bypassesAfter(holdings, pce.use(topology), own)];
  }

  /** Takes control of a tree as it stands, or the routers would drop it at the state timeout of its last PCE. */
  private async hold(survey: Survey): Promise<void> {
    if (survey.session?.state !== 'up') return;
    const ours = await this.orders.takeOver(survey);
    for (const candidate of ours) await this.orders.give(survey, candidate, undefined);
    if (ours.length) await this.parts.downloader.hold(this.placesOf(survey.name));
  }

  private async build(name: string, memo: Memo, optimise: boolean): Promise<void> {
    const { surveyor } = this.parts;
    const first = surveyor.survey(name);
    if (first.policy) await this.orders.establish(first, first.session!);
    const survey = surveyor.survey(name);
    const ours = survey.candidates.filter(({ reported }) => reported?.delegated);
    if (survey.candidates.length && !ours.length)
      return void Object.assign(memo, {
        waiting: true,
        problem: 'the root has not delegated it to this PCE',
      });

    // The root's answer has the leaves that it has found itself.
    for (const candidate of ours) await this.orders.give(survey, candidate, undefined);
    await this.steer(survey, ours);
    const plans: Plan[] = [];
    try {
      for (const candidate of ours)
        plans.push(await this.buildCandidate(survey, candidate, ours, memo, optimise));
    } catch (thrown) {
      // It may fail for longer than the routers keep what an earlier PCE sent.
      await this.parts.downloader.hold(this.placesOf(name));
      throw thrown;
    } finally {
      await this.steer(survey, ours);
    }
    const legs = plans.flatMap(({ stops }) => [...stops.values()].flatMap((stop) => stop.legs));
    if (plans.some(({ missed }) => missed.size)) return;
    memo.crossed = new Set(legs.flatMap(({ links, backup }) => [...links, ...(backup?.links ?? [])]));
    if (ours.every(({ wish }) => !wish.protect) && !legs.some(isSidList)) memo.links = memo.crossed;
  }

  private async buildCandidate(
    survey: Survey,
    candidate: Wanted,
    all: readonly Wanted[],
    memo: Memo,
    optimise: boolean,
  ): Promise<Plan> {
    const { pce, surveyor, downloader } = this.parts;
    const [present, spare] = surveyor.instancesOf(survey, candidate);
    const wish = textOf(candidate);
    const changed = (memo.wishes.get(candidate.name) ?? wish) !== wish;
    const { plan, anew } = await pce.inSlices(this.claim(survey, candidate, present, optimise || changed));
    memo.missed.set(candidate.name, plan.missed);

    if (plan.stops.size) {
      const [instance, sibling] = anew ? [spare, present] : [present, spare];
      await downloader.download(plan, instance, sibling, candidate.reported!);
      const built = surveyor.instancesOf(survey, candidate).find(({ owner }) => owner === instance.owner);
      const others = all.filter((other) => other !== candidate);
      await this.orders
        .give(survey, candidate, built, plan.reached.size >= this.mostReached(survey, others))
        .catch(async (thrown: unknown) => {
          // An update that was not answered may yet be carried out.
          if (anew) await this.orders.give(survey, candidate, present).catch(() => {});
          throw thrown;
        });
    } else {
      const places = [present, spare].filter(({ segments }) => segments.has(survey.root!.id));
      await downloader.remove(places.map(({ owner }) => ({ router: survey.root!.id, owner })));
    }
    memo.wishes.set(candidate.name, wish);
    return plan;
  }

  /** Chooses a plan, and books it before the next policy is planned. */
  private *claim(survey: Survey, candidate: Wanted, present: Instance, optimise: boolean): Steps<Choice> {
    const choice = yield* this.parts.bookings.without(
      survey.name,
      this.choose(survey, candidate, present, optimise),
    );
    this.book(survey, [loadOf(candidate, linksOf(choice.plan))]);
    return choice;
  }

  private *choose(
    survey: Survey,
    { wish, reported }: Wanted,
    present: Instance,
    optimise: boolean,
  ): Steps<Choice> {
    const { pce, holdings, bookings, downloader, surveyor } = this.parts;
    const root = survey.root!;
    if (survey.session!.state !== 'up')
      throw new PcepError('closed', `the session of ${quote(root.id)} has ended`);
    const constraints = pce.use(p2mp).constraintsOf({ ...wish, root, session: survey.session });
    const planner = new Planner(pce.use(compute), holdings, bookings, wish, constraints);
    const leaves = surveyor.leavesOf(reported!);
    for (let attempt = 1; ; attempt++) {
      const choice = yield* choose({ planner, holdings, downloader, root, leaves, present, optimise });
      if (attempt === MOST_ATTEMPTS || planner.fits(choice.plan)) return choice;
    }
  }

  private mostReached(survey: Survey, candidates: readonly Wanted[]): number {
    const { surveyor } = this.parts;
    const counts = candidates.map((candidate) => {
      const [{ reached }] = surveyor.instancesOf(survey, candidate);
      return surveyor.leavesOf(candidate.reported!).filter(({ id }) => reached.has(id)).length;
    });
    return Math.max(0, ...counts);
  }

  /** A root cannot see a failure further down. So one that reaches fewer leaves than another is set down for it. */
  private async steer(survey: Survey, candidates: readonly Wanted[]): Promise<void> {
    const counts = candidates.map((candidate) =>
      candidates.length > 1 ? this.mostReached(survey, [candidate]) : 0,
    );
    for (const usable of [true, false]) {
      for (const candidate of candidates.filter((_, i) => (counts[i] === Math.max(...counts)) === usable))
        await this.orders.give(survey, candidate, undefined, usable);
    }
  }

  private book(survey: Survey, planned: readonly Load[]): void {
    const { pce, surveyor, bookings } = this.parts;
    if (!pce.use(store).leading) return bookings.set(survey.name, []);
    const standing = (survey.root ? survey.candidates : []).map((candidate) => {
      const [{ feeds }] = surveyor.instancesOf(survey, candidate);
      return loadOf(
        candidate,
        [...feeds.values()].flatMap(({ links }) => links),
      );
    });
    bookings.set(survey.name, [...standing, ...planned]);
  }

  /** Removes whatever no traffic can reach, the root's segments first. Says whether nothing is left to remove. */
  private async sweep(survey: Survey): Promise<boolean> {
    const { holdings, downloader } = this.parts;
    const { name, root } = survey;
    const needed = new Map(survey.candidates.flatMap((candidate) => this.needs(survey, candidate)));
    for (const { candidate, session } of survey.unwanted)
      if (session === survey.session)
        for (const owner of ownersOf(name, candidate)) needed.set(owner, () => true);
    // A PCC's own tree is known only from its root's reports.
    const isUnknown =
      name.includes('#') && holdings.routersOf(name).some((router) => holdings.isAwaited(router));
    let tidy = !isUnknown;
    for (const [owner, labels] of isUnknown ? [] : [...holdings.of(name)]) {
      const stale: Place[] = [...labels.keys()]
        .filter((router) => !needed.get(owner)?.(router))
        .map((router) => ({ router, owner }));
      const top = stale.find(({ router }) => router === root?.id);
      const segment = top && holdings.segmentAt(top.router, labels.get(top.router));
      if (segment) await downloader.cleanUp(top.router, segment);
      tidy = (await downloader.remove(stale)) && tidy;
    }
    return tidy;
  }

  /** For each owner of a candidate path, whether a router's segment must stay. In doubt, all do. */
  private needs(survey: Survey, candidate: Wanted): [string, (router: string) => boolean][] {
    const { name, root } = survey;
    if (!candidate.reported?.told || this.obstacle(survey))
      return ownersOf(name, candidate.name).map((owner) => [owner, () => true]);
    const [{ owner, understood, segments, feeds }] = this.parts.surveyor.instancesOf(survey, candidate);
    return [
      [owner, (router) => !understood || feeds.has(router) || (router === root!.id && segments.has(router))],
    ];
  }
}
