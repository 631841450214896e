import { type Declared, type Element, find, type Group, is, type PcepObject, type Session } from 'pcepkit';
import { attributeObjects, Lspa, Metric, type PathAttributes } from 'pcepkit/paths';

/** What a plugin with objects or TLVs of its own tells {@link stateful}, on either side. */
export interface AttributeRules {
  /**
   * Lets an LSP have several objects or TLVs of one kind. A new one then replaces only the one with the same
   * identity; without this it replaces all of its kind. `withdraws` says whether an object is there only to
   * take `other` away; it must then say so of itself too.
   */
  distinguish<Value extends Element>(
    kind: Declared<Value>,
    identity: (value: Value) => string,
    withdraws?: (value: Value, other: Value) => boolean,
  ): void;
  /** Finds the destination of an LSP in its objects, where neither END-POINTS nor LSP-IDENTIFIERS gives one. */
  inferDestination(read: (objects: readonly PcepObject[]) => string | undefined): void;
}

const LSPA_FIELDS = ['excludeAny', 'includeAny', 'includeAll', 'setupPriority', 'holdPriority'] as const;

/** Merges a change into the attributes that an LSP has. */
export class Attributes implements AttributeRules {
  private readonly identities = new Map<string, (value: never) => string>();
  private readonly withdrawals = new Map<string, (value: never, other: never) => boolean>();

  private readonly destinations: ((objects: readonly PcepObject[]) => string | undefined)[] = [];

  constructor() {
    this.distinguish(Metric, ({ bound, type }) => (bound ? `${type}` : 'objective'));
  }

  readonly distinguish: AttributeRules['distinguish'] = ({ kind }, identity, withdraws) => {
    this.identities.set(kind, identity);
    if (withdraws) this.withdrawals.set(kind, withdraws);
  };

  readonly inferDestination: AttributeRules['inferDestination'] = (read) => void this.destinations.push(read);

  destinationIn(objects: readonly PcepObject[]): string | undefined {
    return this.destinations.map((read) => read(objects)).find(Boolean);
  }

  /** What is left of `objects` once those that take others away have done so. */
  settle(objects: readonly PcepObject[]): PcepObject[] {
    const takes = (one: PcepObject, other: PcepObject): boolean =>
      one.kind === other.kind && !!this.withdrawals.get(one.kind)?.(one as never, other as never);
    const withdrawals = objects.filter((object) => takes(object, object));
    return objects.filter((object) => !withdrawals.some((one) => takes(one, object)));
  }

  /** `current` with `changed` in place of the elements that they replace. */
  replace<E extends Element>(current: readonly E[], changed: readonly E[]): E[] {
    const slotOf = (element: E): string =>
      `${element.kind} ${this.identities.get(element.kind)?.(element as never) ?? ''}`;
    const replaced = new Set(changed.map(slotOf));
    return [...current.filter((element) => !replaced.has(slotOf(element))), ...changed];
  }

  /** `current` after `change`. Fields of the LSPA that the change does not mention keep their values. */
  apply(current: readonly PcepObject[], change: PathAttributes): PcepObject[] {
    const lspa = find(current, Lspa);
    const given = LSPA_FIELDS.filter((field) => change[field] !== undefined);
    const changed = attributeObjects(change).map((object) =>
      lspa && is(object, Lspa) && !change.objects?.includes(object)
        ? { ...lspa, ...Object.fromEntries(given.map((field) => [field, change[field]])) }
        : object,
    );
    return this.replace(current, changed);
  }
}

/** Those of `elements` that this peer negotiated. A TLV can be left out alone; a route needs all its hops. */
export function permitted<E extends Element>(session: Session, elements: readonly E[]): E[] {
  return elements.flatMap((element: E & { tlvs?: readonly Element[]; subobjects?: readonly Element[] }) => {
    const { tlvs, subobjects = [] } = element;
    if (!session.permits(element) || !subobjects.every((hop) => session.permits(hop))) return [];
    return tlvs?.length ? { ...element, tlvs: permitted(session, tlvs) } : element;
  });
}

/** What no loaded plugin declares is not passed on: we cannot tell what it would ask for. */
export const isKnown = ({ kind }: Element): boolean => !kind.startsWith('unknown-');

/** Those of `objects` that may stand in a `group` on this session. */
export function allowedIn(session: Session, group: Group, objects: readonly PcepObject[]): PcepObject[] {
  return permitted(session, objects).filter((object) => !isKnown(object) || session.permits(object, group));
}
