// Makes a computation keep the members of each disjoint group apart.
import { find, is, type Pce, type PcepObject, withFlag } from 'pcepkit';
import { type Association, association, type AssociationGroup, associationsIn } from 'pcepkit/association';
import { type Batch, compute, type Draft, isDraft, type Outcome } from 'pcepkit/compute';
import { NoPath, NoPathVector } from 'pcepkit/paths';
import type { Diversity } from 'pcepkit/search';
import type { LspState } from 'pcepkit/stateful';
import { DISJOINT, DisjointnessStatus, NoDisjointPath } from './codecs.js';
import type { Members } from './members.js';
import { configurationOf, minimisedBy, withoutStatus } from './rules.js';

/** For one group, the object of each member by its position in the batch. */
type Seats = Map<number, Association>;

export function diversityOf(seats: ReadonlyMap<number, Association>): Diversity {
  const objects = [...seats.values()];
  const { link, node, srlg } = configurationOf(objects[0]!);
  const members = [...seats.keys()];
  const first = members.filter((seat) => configurationOf(seats.get(seat)!).shortest);
  return { members, first, link, node, srlg, minimise: objects.map(minimisedBy).find(Boolean) };
}

/** RFC 8800 §5.6: without the T flag, the objective function says how to fall back, or else we do. */
function levelsOf(seats: Seats, { members }: Batch): Diversity[] {
  const full = diversityOf(seats);
  // §5.5: a path with the P flag gives way to no other, so a fixed one is avoided only if that costs it nothing.
  const fixed = [...seats.keys()].filter((seat) => !isDraft(members[seat]!));
  const leads = fixed.length > 0 && full.first!.some((seat) => isDraft(members[seat]!));
  const first = leads ? [...full.first!, ...fixed] : full.first;
  const whole = leads ? [full, { ...full, first }] : [full];
  if (configurationOf([...seats.values()][0]!).strict) return whole;
  const none = { members: full.members, first };
  const lesser: Diversity[] = [];
  if (full.node && full.srlg && !full.minimise) lesser.push({ ...none, node: true }, { ...none, srlg: true });
  if ((full.node || full.srlg) && !full.minimise) lesser.push({ ...none, link: true });
  return [...whole, ...lesser, { ...none, minimise: full.minimise ?? 'link' }, none];
}

function refusal({ objects }: Outcome, object: Association): PcepObject[] {
  const flagged = objects.map((one) => {
    if (!is(one, NoPath)) return one;
    return {
      ...one,
      listsConstraints: true,
      tlvs: [withFlag(find(one, NoPathVector) ?? NoPathVector(), NoDisjointPath)],
    };
  });
  return [...flagged, { ...object, mandatory: false }];
}

export function relateGroups(pce: Pce, { lspOf, pathOf }: Members): void {
  const computer = pce.use(compute);
  const groups = pce.use(association);

  function status(batch: Batch, seats: Seats, seat: number): PcepObject {
    const object = seats.get(seat)!;
    const asked = configurationOf(object);
    const { members, first } = diversityOf(seats);
    const meets = (risk: 'link' | 'node' | 'srlg'): boolean =>
      asked[risk] && computer.finder.areDiverse(batch.paths!, { members, first, [risk]: true });
    const achieved = DisjointnessStatus({
      link: meets('link'),
      node: meets('node'),
      srlg: meets('srlg'),
      shortest: asked.shortest,
    });
    return {
      ...object,
      mandatory: false,
      tlvs: [...withoutStatus(object).tlvs, achieved],
    } as Association;
  }

  /** A request names its groups. An LSP's are those that it has been let into, whatever it last reported. */
  function objectsOf({ demand }: Draft, lsp: LspState | undefined): Association[] {
    const joined = lsp ? groups.of(lsp).map((group) => group.members.get(lsp)!) : [];
    const named = lsp && demand.subject === lsp ? [] : associationsIn(demand.objects);
    return [...joined, ...named].filter(({ type }) => type === DISJOINT);
  }

  computer.adjust((batch) => {
    const mayBelong = (member: Batch['members'][number]): boolean =>
      isDraft(member) && (!!lspOf(member.demand) || associationsIn(member.demand.objects).length > 0);
    if (!batch.members.some(mayBelong)) return;
    const seatOf = new Map<LspState, number>();
    const involved = new Map<AssociationGroup, Seats>();
    batch.members.forEach((draft, seat) => {
      if (!isDraft(draft)) return;
      const lsp = lspOf(draft.demand);
      if (lsp) seatOf.set(lsp, seat);
      for (const object of objectsOf(draft, lsp)) {
        const group = groups.get(object);
        if (group) involved.set(group, (involved.get(group) ?? new Map()).set(seat, object));
      }
    });

    for (const [group, seats] of involved) {
      for (const [seat, object] of seats) {
        (batch.members[seat] as Draft).finishers.push((outcome) => {
          if (outcome.found) return [...outcome.objects, status(batch, seats, seat)];
          return outcome.constraints.includes('diversity') ? refusal(outcome, object) : undefined;
        });
      }
      for (const [lsp, object] of group.members) {
        const path = seatOf.has(lsp) ? undefined : pathOf(lsp);
        if (path) seatOf.set(lsp, batch.members.push(path) - 1);
        if (seatOf.has(lsp) && !seats.has(seatOf.get(lsp)!)) seats.set(seatOf.get(lsp)!, object);
      }
      batch.relations.push({ levels: levelsOf(seats, batch) });
    }
  });
}
