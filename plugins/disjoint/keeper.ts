// Keeps the LSPs of disjoint groups apart as they and the network change (RFC 8800 §5.6).
import type { Pce } from 'pcepkit';
import {
  association,
  type AssociationGroup,
  type AssociationGroups,
  associationsIn,
} from 'pcepkit/association';
import { compute, type Demand } from 'pcepkit/compute';
import { type Move, placement, type Placement } from 'pcepkit/placement';
import type { Diversity, FixedPath } from 'pcepkit/search';
import { type LspState, type LspUpdate, stateful } from 'pcepkit/stateful';
import { DISJOINT } from './codecs.js';
import type { Members } from './members.js';
import { diversityOf } from './relations.js';
import { configurationOf } from './rules.js';

const NO_ROOM = 'no disjoint path is left for it';

const isDisjoint = ({ type }: AssociationGroup): boolean => type === DISJOINT;

export class Keeper implements Members {
  private readonly groups: AssociationGroups;
  private readonly placed: Placement;
  /** For each group, the members that have had a path apart from the rest. The others are still joining. */
  private readonly settled = new WeakMap<AssociationGroup, WeakSet<LspState>>();
  /** LSPs that were told that they have no path, or cannot join. Whatever their PCC then keeps is in nobody's way. */
  private readonly cleared = new WeakSet<LspState>();
  private readonly lastSeen = new WeakMap<LspState, { hops: string; rest: string }>();

  constructor(private readonly pce: Pce) {
    this.groups = pce.use(association);
    this.placed = pce.use(placement);
    this.placed.relate((lsp) => this.groupsOf(lsp).flatMap((group) => this.byClaim(group)));
    this.placed.watch((move) => this.moved(move));
    this.placed.audit(() => this.groups.all().filter(isDisjoint).forEach(this.review));
    this.groups.watch((group, lsp) => {
      if (!isDisjoint(group)) return;
      this.notice(lsp);
      this.settled.get(group)?.delete(lsp);
      if (!this.groupsOf(lsp).length) this.cleared.delete(lsp);
      this.review(group);
    });
    pce.use(stateful).watch((change, lsp) => void (change !== 'removed' && this.reported(lsp)));
  }

  readonly lspOf = (demand: Demand): LspState | undefined => this.placed.lspOf(demand);

  readonly pathOf = (lsp: LspState): FixedPath | undefined =>
    this.cleared.has(lsp) ? undefined : this.placed.standingPathOf(lsp);

  private groupsOf(lsp: LspState): AssociationGroup[] {
    return this.groups.of(lsp).filter(isDisjoint);
  }

  private isJoining(lsp: LspState, group: AssociationGroup): boolean {
    return !this.settled.get(group)?.has(lsp);
  }

  /** Who gets a path if not all can: old members before new, then the P flag, then a path that works. */
  private byClaim(group: AssociationGroup): LspState[] {
    const claims = [...group.members].map(([lsp, object]) => ({
      lsp,
      claim: 4 * +!this.isJoining(lsp, group) + 2 * +configurationOf(object).shortest + +!!this.pathOf(lsp),
    }));
    return claims.sort((a, b) => b.claim - a.claim).map(({ lsp }) => lsp);
  }

  private settle(lsp: LspState, group: AssociationGroup): void {
    this.settled.set(group, (this.settled.get(group) ?? new WeakSet()).add(lsp));
  }

  /** Says whether anything that concerns diversity is new, and whether that is a path that we have sent. */
  private notice(lsp: LspState): { changed: boolean; rerouted: boolean } {
    const before = this.lastSeen.get(lsp);
    const now = { hops: JSON.stringify(lsp.hops), rest: JSON.stringify([lsp.delegated, lsp.recordedHops]) };
    this.lastSeen.set(lsp, now);
    const moved = now.hops !== before?.hops;
    return {
      changed: moved || now.rest !== before.rest,
      rerouted: moved && !!before && lsp.delegated && lsp.hops.length > 0,
    };
  }

  private reported(lsp: LspState): void {
    const groups = this.groupsOf(lsp);
    if (!groups.length) return;
    const { changed, rerouted } = this.notice(lsp);
    // A path of ours lets it in, even one that was overtaken on its way: only an empty ERO can take that back.
    if (rerouted) for (const group of groups) this.settle(lsp, group);
    // If its PCC has taken it back, that stands by the path which it reports.
    if (rerouted || (lsp.session && !lsp.delegated)) this.cleared.delete(lsp);
    // Having been refused, it does not think itself a member, and so would never send the R flag.
    const named = associationsIn(lsp.attributes).map((object) => this.groups.get(object));
    for (const group of this.cleared.has(lsp) ? groups : [])
      if (this.isJoining(lsp, group) && !named.includes(group)) this.groups.leave(lsp, group);
    if (changed) this.groupsOf(lsp).forEach(this.review);
  }

  private readonly review = (group: AssociationGroup): void => {
    const members = [...group.members.keys()];
    const routed = members.filter((lsp) => this.pathOf(lsp));
    const paths = routed.map((lsp) => this.pathOf(lsp)!);
    const meets = (change?: Diversity): boolean =>
      routed.length < 2 ||
      this.pce.use(compute).finder.areDiverse(paths, {
        ...diversityOf(new Map(routed.map((lsp, seat) => [seat, group.members.get(lsp)!]))),
        ...change,
      });

    if (meets({ minimise: undefined })) for (const lsp of routed) this.settle(lsp, group);
    this.placed.reoptimise(meets() ? members.filter((lsp) => !this.pathOf(lsp)) : members);
  };

  private moved({ lsp, result, outcome }: Move): void {
    if (!outcome.found) {
      if (outcome.constraints.includes('diversity') && !this.cleared.has(lsp)) this.lacksRoom(lsp);
    } else if (result !== 'refused' && this.cleared.delete(lsp)) {
      // A PCC that kept its path when it was told of none must hear that the path is good again.
      if (result === 'kept') this.tell(lsp, { hops: outcome.hops, objects: associationsIn(outcome.objects) });
      for (const group of this.groupsOf(lsp)) this.settle(lsp, group);
    }
  }

  /**
   * If a report is to blame the answer is a PCErr, and if the network is, an empty ERO. A delegated LSP that is
   * refused waits in the group all the same: outside it, it would be given a shared path.
   */
  private lacksRoom(lsp: LspState): void {
    const strict = this.groupsOf(lsp).filter((group) => configurationOf(group.members.get(lsp)!).strict);
    if (!strict.length) return;
    if (strict.some((group) => this.isJoining(lsp, group))) {
      this.cleared.add(lsp);
      return this.groups.refuse(lsp, NO_ROOM);
    }
    for (const group of strict) {
      const intruder = [...group.members.keys()].findLast(
        (other) => !other.delegated && this.isJoining(other, group) && this.pathOf(other),
      );
      if (intruder) return this.groups.expel(intruder, group, NO_ROOM);
    }
    this.cleared.add(lsp);
    this.tell(lsp, { hops: [] });
  }

  private tell(lsp: LspState, change: LspUpdate): void {
    const update = this.pce.use(stateful).update(lsp, change);
    update.catch((thrown: unknown) => void (lsp.session && this.pce.reportError(thrown, lsp.session)));
  }
}
