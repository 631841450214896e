import type { Pce } from 'pcepkit';
import { association, type AssociationGroup } from 'pcepkit/association';
import { compute } from 'pcepkit/compute';
import { type Move, placement } from 'pcepkit/placement';
import { type LspState, stateful } from 'pcepkit/stateful';
import { DISJOINT } from './codecs.js';
import { diversityOf, relateGroups } from './relations.js';
import { configurationOf, defineDisjoint } from './rules.js';

/** Moves the delegated members of a group when they come to share something (RFC 8800 §5.6). */
function keepApart(pce: Pce): void {
  const groups = pce.use(association);
  const placed = pce.use(placement);
  const database = pce.use(stateful);
  /** For each group, the LSPs that have joined since it was last seen to be in order, oldest first. */
  const newcomers = new WeakMap<AssociationGroup, LspState[]>();
  const cleared = new WeakSet<LspState>();
  const lastHops = new WeakMap<LspState, string>();
  const groupsOf = (lsp: LspState): AssociationGroup[] =>
    groups.of(lsp).filter(({ type }) => type === DISJOINT);

  function areApart(group: AssociationGroup, lsps = [...group.members.keys()]): boolean {
    const known = lsps.filter((lsp) => placed.pathOf(lsp));
    const seats = new Map(known.map((lsp, seat) => [seat, group.members.get(lsp)!]));
    return (
      known.length < 2 ||
      pce.use(compute).finder.areDiverse(
        known.map((lsp) => placed.pathOf(lsp)!),
        diversityOf(seats),
      )
    );
  }

  function review(group: AssociationGroup): void {
    if (!areApart(group)) placed.reoptimise(group.members.keys());
    else if ([...group.members.keys()].every(({ hops }) => hops.length)) newcomers.delete(group);
  }

  /** With no diverse set left, the soundest member keeps its path, and so does each that is apart from those kept. */
  function clear(group: AssociationGroup): void {
    const works = (lsp: LspState): boolean =>
      !!placed.pathOf(lsp)?.branches.every((link) => link.up && pce.use(compute).finder.topology.has(link));
    const rank = (lsp: LspState): number =>
      (lsp.delegated ? 0 : 2) + +configurationOf(group.members.get(lsp)!).shortest;
    const kept: LspState[] = [];
    for (const lsp of [...group.members.keys()].sort((a, b) => rank(b) - rank(a))) {
      if (!lsp.delegated || (works(lsp) && areApart(group, [...kept, lsp]))) kept.push(lsp);
      else if (!cleared.has(lsp) && cleared.add(lsp))
        database.update(lsp, { hops: [] }).catch((thrown: unknown) => pce.report(thrown, lsp.session));
    }
  }

  function follow({ lsp, outcome }: Move): void {
    if (outcome.found) cleared.delete(lsp);
    for (const group of groupsOf(lsp)) {
      if (outcome.found) newcomers.delete(group);
      if (
        outcome.found ||
        !outcome.constraints.includes('diversity') ||
        !configurationOf(group.members.get(lsp)!).strict
      )
        continue;
      const latest = newcomers.get(group)?.findLast((one) => group.members.has(one));
      if (!latest) clear(group);
      else if (latest === lsp || !latest.delegated)
        groups.expel(latest, group, 'no disjoint path is left for it');
    }
  }

  placed.relate((lsp) => groupsOf(lsp).flatMap(({ members }) => [...members.keys()]));
  placed.watch(follow);
  groups.watch((group, lsp) => {
    if (group.type !== DISJOINT) return;
    if (!group.members.has(lsp))
      return placed.reoptimise(
        [...group.members.keys()].filter((one) => cleared.has(one) || !one.hops.length),
      );
    newcomers.set(group, [...(newcomers.get(group) ?? []), lsp]);
    review(group);
  });
  database.watch((change, lsp) => {
    const own = change === 'removed' ? [] : groupsOf(lsp);
    const state = own.length ? JSON.stringify([lsp.delegated, lsp.hops]) : undefined;
    if (state === undefined || state === lastHops.get(lsp)) return;
    lastHops.set(lsp, state);
    own.forEach(review);
  });
}

export function setUpPce(pce: Pce): void {
  defineDisjoint(pce);
  if (pce.has(compute)) relateGroups(pce);
  if (pce.has(placement)) keepApart(pce);
}
