// What both sides of RFC 8697 have in common: the types, the ranges, and the checks of one object.
import {
  BaseErrors,
  type ErrorDefinition,
  find,
  findAll,
  type Open,
  PcepError,
  quote,
  type Session,
  type Speaker,
} from 'pcepkit';
import { stateful } from 'pcepkit/stateful';
import {
  ALL_GROUPS,
  type Association,
  AssociationErrors,
  AssociationTypes,
  ConfiguredRanges,
  FAMILIES,
  groupKey,
  withdraws,
} from './codecs.js';

/** IDs that are set aside for the groups that an operator configures. */
export interface ConfiguredRange {
  readonly type: number;
  readonly start: number;
  readonly count: number;
}

/** A kind of association, as a plugin adds it. */
export interface AssociationType {
  readonly type: number;
  /** The plugin that implements it. Peers that it is kept from are not offered the type. */
  readonly plugin: { readonly id: string };
  /** Throws a {@link PcepError} for an object that is wrong in itself. */
  check?(object: Association, session: Session): void;
  /** Whether two objects of one group agree on what concerns the whole group. */
  agree?(one: Association, other: Association): boolean;
  /** For a type that leaves its ID 0: what tells its groups apart. */
  identify?(object: Association): string;
  /** A peer's configured ranges for this type are not looked at. */
  readonly ignoresRanges?: boolean;
  /** A request may name a group that has no LSP yet. */
  readonly dynamic?: boolean;
  /** Sent in place of 26/1 to a peer that was offered the type, and uses it without having agreed. */
  readonly unnegotiated?: ErrorDefinition;
}

/** What `use(association)` gives on either side. */
export interface AssociationRules {
  define(type: AssociationType): void;
  /** Whether a peer lists this type in its Open. */
  isListed(session: Session, type: number): boolean;
  /** Throws the PCErr for an object that is wrong in itself, for a plugin with groups of its own. */
  check(object: Association, session: Session): void;
}

function rangeProblem(ranges: readonly ConfiguredRange[]): string | undefined {
  const sorted = ranges.toSorted((a, b) => a.type - b.type || a.start - b.start);
  const bad = sorted.find(({ type, start, count }, i) => {
    const next = sorted[i + 1];
    return (
      !(start > 0 && count > 0 && start + count <= ALL_GROUPS) ||
      (next?.type === type && next.start < start + count)
    );
  });
  return bad && `the range ${quote(bad)} is empty, reserved or overlaps another`;
}

export const rangesOf = (open: Open, type: number): ConfiguredRange[] =>
  (find(open, ConfiguredRanges)?.ranges ?? []).filter((range) => range.type === type);

export class Rules implements AssociationRules {
  readonly types = new Map<number, AssociationType>();

  constructor(speaker: Speaker, ranges: readonly ConfiguredRange[] = []) {
    const problem = rangeProblem(ranges);
    if (problem) throw new PcepError('bad-option', problem);
    speaker.advertise((tlvs, session) => {
      const types = [...this.types.values()]
        .filter(({ plugin }) => session.negotiated(plugin))
        .map(({ type }) => type);
      if (types.length) tlvs.push(AssociationTypes({ types }));
      if (ranges.length)
        tlvs.push(ConfiguredRanges({ ranges: ranges.map((range) => ({ reserved: 0, ...range })) }));
    });
    speaker.negotiate(({ peerOpen }) => {
      const repeated =
        findAll(peerOpen, AssociationTypes).length > 1 || findAll(peerOpen, ConfiguredRanges).length > 1;
      const wrong = repeated
        ? 'it repeats an association TLV'
        : rangeProblem(
            [...this.types.values()].flatMap(({ type, ignoresRanges }) =>
              ignoresRanges ? [] : rangesOf(peerOpen, type),
            ),
          );
      if (wrong) throw new PcepError(BaseErrors.InvalidOpen, wrong);
      return true;
    });
    for (const family of FAMILIES as readonly (typeof FAMILIES)[0][]) {
      if (speaker.has(stateful)) speaker.use(stateful).distinguish(family, groupKey, withdraws);
      speaker.beforeSend(family, ({ type }, session) => {
        if (this.types.has(type) && !this.inUse(session, type)) {
          throw new PcepError(
            'not-negotiated',
            `association type ${type} was not negotiated with ${session.peer}`,
          );
        }
      });
    }
  }

  readonly define = (type: AssociationType): void => {
    const earlier = this.types.get(type.type);
    if (earlier)
      throw new PcepError(
        'clash',
        `plugins ${quote(earlier.plugin.id)} and ${quote(type.plugin.id)} both define association type ${type.type}`,
      );
    this.types.set(type.type, type);
  };

  readonly isListed = ({ peerOpen }: Session, type: number): boolean =>
    !!find(peerOpen, AssociationTypes)?.types.includes(type);

  inUse(session: Session, type: number): boolean {
    const defined = this.types.get(type);
    return !!defined && session.negotiated(defined.plugin);
  }

  /** The checks of §6.4 that need no other object. */
  readonly check = (object: Association, session: Session): void => {
    const { type, id, remove } = object;
    const defined = this.types.get(type);
    if (!this.inUse(session, type)) {
      const offered = find(session.localOpen, AssociationTypes)?.types.includes(type);
      throw new PcepError((offered && defined?.unnegotiated) || AssociationErrors.UnsupportedType, `${type}`);
    }
    if ((!id && !defined!.identify) || (id === ALL_GROUPS && !remove))
      throw new PcepError(BaseErrors.MalformedObject, `association ID ${id} is reserved`);
    if (!remove) defined!.check?.(object, session);
  };

  keyOf(object: Association): string {
    const identity = this.types.get(object.type)?.identify?.(object);
    return identity === undefined ? groupKey(object) : `${groupKey(object)}/${identity}`;
  }

  agree(one: Association, other: Association): boolean {
    return this.types.get(one.type)?.agree?.(one, other) ?? true;
  }
}
