// Puts segments on routers from the leaves up, and takes them off again.
import { PcepError, quote } from 'pcepkit';
import { PceccErrors } from 'pcepkit/pcecc';
import { COMMIT_LIMITS } from 'pcepkit/store';
import type { Holdings } from './holdings.js';
import { type Named, zeroLike } from '../identity.js';
import type { Instance } from './instance.js';
import { type Behaviour, behaviourAt, behaviourOfBypass, bypassesOf, type LabelOf } from './layout.js';
import type { Plan, Stop } from './plan.js';
import type { Reported } from './roots.js';
import { behaviourOf, isShared, type ReplicationSegment } from '../segment.js';
import { Turns } from '../turns.js';

/** Far below the store's limits on keys, and on octets even with the longest names. */
const LABELS_IN_A_COMMIT = COMMIT_LIMITS.keys / 8;

/** What a router has failed to do. */
export class RouterFailure extends Error {
  constructor(
    readonly router: string,
    override readonly cause: PcepError,
  ) {
    super(`${quote(router)}: ${cause.message}`);
  }
}

/** A label of a router, by what it is for. */
export interface Place {
  readonly router: string;
  readonly owner: string;
}

type Wanted = Named & Behaviour & Pick<ReplicationSegment, 'leaves'>;

export const keyOf = ({ router, owner }: Place): string => `${owner} ${router}`;

/**
 * A label may have gone to another tree while its router was away. And a root that has restarted may have given
 * the tree, or the candidate path, another ID.
 */
function isOfSameTree(held: ReplicationSegment, wanted: Wanted): boolean {
  if (isShared(held) || isShared(wanted)) return isShared(held) && isShared(wanted);
  return (
    held.root === wanted.root &&
    held.treeId === wanted.treeId &&
    (!wanted.leaves || held.plspId === wanted.plspId)
  );
}

/** RFC 9050 has no error for a label that is in use, so a router says one of these. */
const mayBeInUse = ({ code, fromPeer }: PcepError): boolean =>
  !!fromPeer && (code === PceccErrors.InstructionFailed.kind || code === PceccErrors.CannotAllocate.kind);

/** Waits for all, so that nothing is still under way when the first failure is thrown. */
async function all(work: readonly Promise<unknown>[]): Promise<void> {
  for (const result of await Promise.allSettled(work)) if (result.status === 'rejected') throw result.reason;
}

export class Downloader {
  /** Two trees may need one shared segment at once, while a third has given it up. */
  private readonly turns = new Turns<string>();
  /** The shared segments that downloads under way count on. */
  private readonly claims = new Set<ReadonlySet<string>>();
  /** Those that are being removed, until a download claims them. */
  private readonly doomed = new Set<string>();

  constructor(
    private readonly holdings: Holdings,
    private readonly timeoutMs: number,
  ) {}

  readonly labelOf: LabelOf = (router, owner) => this.holdings.controller.labels.get(router, owner) ?? 0;

  /** The routers whose segment in `present` is not yet as `plan` has it. */
  touched(plan: Plan, present: Instance): string[] {
    return [...plan.stops].flatMap(([router, stop]) => {
      const held = present.segments.get(router);
      return held && behaviourOf(held) === behaviourOf(behaviourAt(stop, present, this.labelOf))
        ? []
        : router;
    });
  }

  private isClaimed(place: Place): boolean {
    return [...this.claims].some((claim) => claim.has(keyOf(place)));
  }

  /**
   * Makes `instance` what `plan` says, and gives the root's segment. If a router fails, those that were changed
   * are put back; what was added is then joined to nothing. `sibling` is the candidate path's other instance.
   */
  async download(
    plan: Plan,
    instance: Instance,
    sibling: Instance | undefined,
    reported: Reported,
  ): Promise<ReplicationSegment> {
    const { owner } = instance;
    const bypasses = bypassesOf(plan);
    const claim = new Set(bypasses.map(keyOf));
    const changed: [Place, ReplicationSegment][] = [];
    const levels: Stop[][] = [];
    for (const stop of plan.stops.values()) (levels[stop.depth] ??= []).push(stop);
    const places = [...bypasses, ...[...plan.stops.keys()].map((router) => ({ router, owner }))];
    // No other router sends to these labels yet.
    const fresh = new Set(places.filter((place) => !this.labelOf(place.router, place.owner)).map(keyOf));

    const put = async (stop: Stop): Promise<void> => {
      const place = { router: stop.node.id, owner };
      const { root, treeId, policy, candidate, plspId, name, leaves } = reported;
      const ids = stop.parent
        ? {
            plspId: sibling?.segments.get(place.router)?.plspId ?? 0,
            name: `${policy}/${candidate}`,
            instanceId: 0,
          }
        : { plspId, name, leaves, instanceId: sibling?.segments.has(place.router) ? 0 : reported.instanceId };
      const wanted = { root, treeId, ...ids, ...behaviourAt(stop, instance, this.labelOf) };
      const mayRelabel = !stop.parent || fresh.has(keyOf(place));
      await this.ensure(place, wanted, mayRelabel, (before) => changed.push([place, before]));
    };

    this.claims.add(claim);
    for (const key of claim) this.doomed.delete(key);
    try {
      await this.allocate(places);
      const ready = new Map<string, Promise<void>>();
      for (const stop of bypasses) {
        const named = { ...zeroLike(reported.root), plspId: 0, name: stop.owner };
        const putShared = (): Promise<void> =>
          this.ensure(stop, { ...named, ...behaviourOfBypass(stop, this.labelOf) }, fresh.has(keyOf(stop)));
        const downstream = stop.next && ready.get(keyOf(stop.next));
        ready.set(keyOf(stop), Promise.resolve(downstream).then(putShared));
      }
      await all([...ready.values()]);
      for (const level of levels.reverse()) await all(level.map(put));
    } catch (thrown) {
      for (const [place, before] of changed.reverse()) await this.restore(place, before);
      throw thrown;
    } finally {
      this.claims.delete(claim);
    }
    const { id } = levels.at(-1)![0]!.node;
    return this.holdings.segmentAt(id, this.labelOf(id, owner))!;
  }

  /** Takes control of the segments, and changes none. */
  async hold(places: readonly Place[]): Promise<void> {
    const { holdings } = this;
    const keep = async ({ router, owner }: Place): Promise<void> => {
      const [session, held] = [
        holdings.willing(router),
        holdings.segmentAt(router, this.labelOf(router, owner)),
      ];
      if (!session || !held || holdings.channel.controls(session, held)) return;
      await holdings.channel.update(session, held, { timeoutMs: this.timeoutMs }).catch(() => {});
    };
    await all(places.map((place) => this.turns.take(keyOf(place), () => keep(place))));
  }

  /**
   * Removes the segments, and then frees their labels. While one is left, all labels are, because it may still
   * send to them. `isStale` is asked again at the last moment. Says whether all are gone.
   */
  async remove(places: readonly Place[], isStale: (place: Place) => boolean = () => true): Promise<boolean> {
    const { labels, routers } = this.holdings.controller;
    const gone = await Promise.all(
      places.map((place) =>
        this.turns.take(keyOf(place), () => {
          const { router, owner } = place;
          if (!isStale(place)) return true;
          if (!this.holdings.sessionOf(router)) return !this.holdings.isAwaited(router);
          const segment = this.holdings.segmentAt(router, labels.get(router, owner));
          // A download that was not answered may yet be carried out. It is then removed as a stray.
          return segment ? this.cleanUp(router, segment) : !!routers.ready(router);
        }),
      ),
    );
    if (gone.includes(false)) return false;
    for (let i = 0; i < places.length; i += LABELS_IN_A_COMMIT) {
      await labels.transact(({ release }) => {
        for (const place of places.slice(i, i + LABELS_IN_A_COMMIT))
          if (isStale(place)) release(place.router, place.owner);
      });
    }
    return true;
  }

  /** The same for shared segments that no tree uses. One that a download claims meanwhile stays, or is put back. */
  async removeShared(places: readonly Place[]): Promise<boolean> {
    for (const place of places) if (!this.isClaimed(place)) this.doomed.add(keyOf(place));
    return this.remove(places, (place) => this.doomed.has(keyOf(place))).finally(() => this.doomed.clear());
  }

  /** Says whether the router no longer has the segment. */
  async cleanUp(router: string, segment: ReplicationSegment): Promise<boolean> {
    const session = this.holdings.willingToRemove(router);
    try {
      if (session) await this.holdings.channel.cleanUp(session, segment, { timeoutMs: this.timeoutMs });
    } catch {
      this.holdings.failedToRemove(router);
      return false;
    }
    return !!session;
  }

  private async allocate(places: readonly Place[]): Promise<void> {
    // A shared label may be about to be released, so it is taken even if it is there.
    const needed = places.filter(
      (place) => this.isClaimed(place) || !this.labelOf(place.router, place.owner),
    );
    for (let i = 0; i < needed.length; i += LABELS_IN_A_COMMIT) {
      await this.holdings.controller.labels.transact(({ take }) => {
        for (const { router, owner } of needed.slice(i, i + LABELS_IN_A_COMMIT)) {
          try {
            take(router, owner);
          } catch (thrown) {
            throw new RouterFailure(router, thrown as PcepError);
          }
        }
      });
    }
  }

  /** With `mayRelabel`, a new segment that is refused is tried once more under another label. */
  private ensure(
    place: Place,
    wanted: Wanted,
    mayRelabel: boolean,
    onChange?: (before: ReplicationSegment) => void,
  ): Promise<void> {
    const { router, owner } = place;
    const attempt = (): Promise<void> =>
      this.instruct(router, this.labelOf(router, owner), wanted, onChange).catch((thrown: unknown) => {
        throw new RouterFailure(router, thrown as PcepError);
      });
    return this.turns.take(keyOf(place), () =>
      attempt().catch(async (failure: RouterFailure) => {
        const isHeld = this.holdings.segmentAt(router, this.labelOf(router, owner));
        if (!mayRelabel || isHeld || !mayBeInUse(failure.cause)) throw failure;
        await this.relabel(place);
        await attempt();
      }),
    );
  }

  private async instruct(
    router: string,
    label: number,
    wanted: Wanted,
    onChange?: (before: ReplicationSegment) => void,
  ): Promise<void> {
    const { channel, controller } = this.holdings;
    const session = this.holdings.sessionOf(router);
    const wait = { timeoutMs: this.timeoutMs };
    let held = this.holdings.segmentAt(router, label);
    const isForeign = !!held && !isOfSameTree(held, wanted);
    const isSame = !!held && !isForeign && behaviourOf(held) === behaviourOf(wanted);
    if (isSame && (session?.state !== 'up' || channel.controls(session, held!))) return;
    if (session?.state !== 'up') throw new PcepError('bad-state', 'it has no session');
    if (held && isForeign) held = await channel.cleanUp(session, held, wait).then(() => undefined);
    if (held && !isSame) onChange?.(held);
    const { role, branches, leaves } = wanted;
    const reported = await (held
      ? channel.update(session, { ...held, role, branches, leaves }, wait)
      : channel.download(session, { ...wanted, label, ccId: controller.nextCcId() }, wait));
    if (reported.label !== label || behaviourOf(reported) !== behaviourOf(wanted))
      throw new PcepError('peer-error', `it installed something else for CC-ID ${reported.ccId}`);
  }

  private relabel({ router, owner }: Place): Promise<void> {
    const refused = this.labelOf(router, owner);
    return this.holdings.controller.labels.transact(({ release, take }) => {
      const next = (): number => {
        release(router, owner);
        return take(router, owner);
      };
      // After a restart the search begins anew, and may meet the same label first.
      if (next() === refused) next();
    });
  }

  /** It is sent even to a router that seems unchanged, because an update that was not answered may yet be carried out. */
  private async restore({ router }: Place, before: ReplicationSegment): Promise<void> {
    const session = this.holdings.sessionOf(router);
    if (session)
      await this.holdings.channel.update(session, before, { timeoutMs: this.timeoutMs }).catch(() => {});
  }
}
