import {
  BaseErrors,
  type ChildOf,
  type Element,
  type ErrorDefinition,
  find,
  type Open,
  PcepError,
  type Session,
  type Speaker,
  synchronous,
} from 'pcepkit';
import { RSVP_TE, SetupTypeCapability, SetupTypeErrors } from './codecs.js';

/** Options of {@link setupTypes}. */
export interface SetupTypesOptions {
  /** Whether to offer RSVP-TE. Default true. */
  readonly rsvp?: boolean;
}

/** A way to set up paths, as a plugin adds it. */
export interface SetupTypeOffer {
  readonly type: number;
  /** The plugin that implements it. Peers that it is kept from are not offered the type. */
  readonly plugin: { readonly id: string };
  readonly capability?: ChildOf<'path-setup-type-capability'>;
  /** The ERO subobject that only this setup type uses. */
  readonly hop?: { readonly kind: string };
  /** What a peer gets, instead of 21/1, for using the type when it is not shared. */
  readonly unnegotiated?: ErrorDefinition;
  /** Recognises support in an Open that lists no setup types. */
  readonly impliedBy?: (open: Open) => boolean;
  /** Throws to refuse the Open of a peer that was offered the type, even one that lacks what the plugin requires. */
  readonly check?: (open: Open) => void;
}

/** What `use(setupTypes)` gives on either side. */
export interface SetupTypes {
  offer(offer: SetupTypeOffer): void;
  /** The setup types that both ends support. */
  shared(session: Session): readonly number[];
  /** The setup type that these ERO subobjects belong to. */
  of(hops: readonly Element[]): number;
  /** Whether the paths of this setup type are made of a subobject of its own. */
  hasOwnHops(type: number): boolean;
  /** For what we receive: throws 21/1, which closes the session, unless the type is shared. */
  accept(session: Session, type: number): void;
  /** For what we send: throws a local error unless the type is shared. */
  require(session: Session, type: number): void;
}

export function negotiateSetupTypes(speaker: Speaker, { rsvp = true }: SetupTypesOptions): SetupTypes {
  const offers: SetupTypeOffer[] = [];
  const sharedTypes = new WeakMap<Session, readonly number[]>();
  const shared = (session: Session): readonly number[] => sharedTypes.get(session) ?? [];

  speaker.advertise((tlvs, session) => {
    const offered = offers.filter(({ plugin }) => session.negotiated(plugin));
    const setupTypes = [...new Set([...(rsvp ? [RSVP_TE] : []), ...offered.map(({ type }) => type)])];
    if (!setupTypes.length) throw new PcepError('bad-option', 'no path setup type is left to offer');
    tlvs.push(
      SetupTypeCapability({ setupTypes, tlvs: offered.flatMap(({ capability }) => capability ?? []) }),
    );
  });

  speaker.negotiate((session) => {
    const implied = offers.filter(({ impliedBy }) => impliedBy?.(session.peerOpen)).map(({ type }) => type);
    const theirs = find(session.peerOpen, SetupTypeCapability)?.setupTypes ?? [RSVP_TE, ...implied];
    if (!theirs.length)
      throw new PcepError(BaseErrors.MalformedObject, 'the list of path setup types is empty');
    const ours = find(session.localOpen, SetupTypeCapability)!.setupTypes;
    for (const { type, check } of offers)
      if (ours.includes(type)) synchronous('check', check?.(session.peerOpen));
    sharedTypes.set(
      session,
      ours.filter((type) => theirs.includes(type)),
    );
    if (shared(session).length) return true;
    throw new PcepError(
      SetupTypeErrors.Mismatched,
      `we support ${ours.join(', ')} and the peer ${theirs.join(', ')}`,
    );
  });

  return {
    offer: (offer) => void offers.push(offer),
    shared,
    of: (hops) => offers.find(({ hop }) => hop && hop.kind === hops[0]?.kind)?.type ?? RSVP_TE,
    hasOwnHops: (type) => offers.some((offer) => offer.type === type && offer.hop),
    accept(session, type) {
      if (shared(session).includes(type)) return;
      const own = offers.find((offer) => offer.type === type)?.unnegotiated;
      throw new PcepError(own ?? SetupTypeErrors.Unsupported, `${type}`);
    },
    require(session, type) {
      if (shared(session).includes(type)) return;
      throw new PcepError(
        'not-negotiated',
        `path setup type ${type} was not negotiated with ${session.peer}`,
      );
    },
  };
}
