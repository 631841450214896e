// What both sides of RFC 8697 have in common: the types, and the checks of an object.
import {
  BaseErrors,
  type ErrorDefinition,
  find,
  findAll,
  PcepError,
  quote,
  type Session,
  type Speaker,
  synchronous,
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
import { type ConfiguredRange, isInRange, rangeProblem, rangesOf } from './ranges.js';

/** Options of {@link association}. */
export interface AssociationOptions {
  /** The IDs that we set aside for configured groups, told to peers in our Open. */
  readonly ranges?: readonly ConfiguredRange[];
  /** Groups that exist with no LSP in them, and that requests may name. Their members must agree with them. */
  readonly configured?: readonly Association[];
  /** Default 1,000,000. */
  readonly maxGroups?: number;
  /** LSPs in one group. Default 1,000. */
  readonly maxMembers?: number;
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
  /** A request may give it the P flag: its plugin takes it into account, or it asks nothing of the path. */
  readonly honoured?: boolean;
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

type Members<Lsp> = ReadonlyMap<Lsp, Association>;

export class Rules implements AssociationRules {
  readonly types = new Map<number, AssociationType>();
  readonly configured: readonly Association[];
  /** The configured groups that the latest Open of their source has no room for (§5.1). */
  private readonly outOfRange = new Set<string>();

  constructor(
    speaker: Speaker,
    private readonly options: AssociationOptions,
  ) {
    const { ranges = [], configured = [] } = options;
    this.configured = configured;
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
    speaker.negotiate((session) => {
      const { peerOpen } = session;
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
      this.learnRanges(session);
      return true;
    });
    for (const family of FAMILIES as readonly (typeof FAMILIES)[0][]) {
      if (speaker.has(stateful)) speaker.use(stateful).distinguish(family, groupKey, withdraws);
      speaker.beforeSend(family, (object, session) => {
        if (!this.maySend(object, session)) {
          throw new PcepError(
            'not-negotiated',
            `association type ${object.type} was not negotiated with ${session.peer}`,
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

  /** A type that no plugin defines is the application's own business. */
  maySend({ type }: Association, session: Session): boolean {
    return !this.types.has(type) || this.inUse(session, type);
  }

  isOutOfRange(object: Association): boolean {
    return this.outOfRange.size > 0 && this.outOfRange.has(groupKey(object));
  }

  private learnRanges(session: Session): void {
    for (const object of this.configured) {
      const fits = this.types.get(object.type)?.ignoresRanges || isInRange(object, session);
      if (fits) this.outOfRange.delete(groupKey(object));
      else if (fits === false) this.outOfRange.add(groupKey(object));
    }
  }

  private inUse(session: Session, type: number): boolean {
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
    if (!remove) synchronous('check', defined!.check?.(object, session));
  };

  /** Throws unless `object` suits its group. `lsp` may change its own word. */
  checkAgreement<Lsp>(
    object: Association,
    { configured, members }: { configured: Association | undefined; members: Members<Lsp> },
    lsp?: Lsp,
  ): void {
    if (this.isOutOfRange(object)) throw new PcepError(AssociationErrors.OutOfRange, `${object.id}`);
    if (configured && !this.agree(configured, object))
      throw new PcepError(AssociationErrors.ConfiguredMismatch, this.keyOf(object));
    // The members agree with each other, so one speaks for all.
    for (const [other, theirs] of members) {
      if (other === lsp) continue;
      if (this.agree(theirs, object)) return;
      throw new PcepError(AssociationErrors.Mismatch, this.keyOf(object));
    }
  }

  /** Throws unless `lsp` fits among `members`, or without any, a new group beside the `groups` that exist. */
  checkRoom<Lsp>(object: Association, groups: number, members: Members<Lsp> | undefined, lsp: Lsp): void {
    const { maxGroups = 1_000_000, maxMembers = 1000 } = this.options;
    if (!members && groups >= maxGroups) throw new PcepError(AssociationErrors.TooManyGroups, `${maxGroups}`);
    if (members && !members.has(lsp) && members.size >= maxMembers)
      throw new PcepError(AssociationErrors.TooManyLsps, this.keyOf(object));
  }

  keyOf(object: Association): string {
    const identity = this.types.get(object.type)?.identify?.(object);
    return identity === undefined ? groupKey(object) : `${groupKey(object)}/${identity}`;
  }

  agree(one: Association, other: Association): boolean {
    return synchronous('agree', this.types.get(one.type)?.agree?.(one, other)) ?? true;
  }
}
