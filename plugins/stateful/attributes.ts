import {
  type Declared,
  type Element,
  find,
  type Group,
  is,
  PcepError,
  type PcepObject,
  type Session,
} from 'pcepkit';
import { attributeObjects, Lspa, Metric, type PathAttributes } from 'pcepkit/paths';

/** What a plugin with objects or TLVs of its own tells {@link stateful}, on either side. */
export interface AttributeRules {
  /**
   * Lets an LSP have several objects or TLVs of one kind. A new one then replaces only the one with the same
   * identity; without this it replaces all of its kind.
   */
  distinguish<Value extends Element>(kind: Declared<Value>, identity: (value: Value) => string): void;
}

const LSPA_FIELDS = ['excludeAny', 'includeAny', 'includeAll', 'setupPriority', 'holdPriority'] as const;

/** Merges a change into the attributes that an LSP has. */
export class Attributes implements AttributeRules {
  private readonly identities = new Map<string, (value: never) => string>();

  constructor() {
    this.distinguish(Metric, ({ bound, type }) => (bound ? `${type}` : 'objective'));
  }

  readonly distinguish: AttributeRules['distinguish'] = ({ kind }, identity) =>
    void this.identities.set(kind, identity);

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

const places = new WeakMap<Session, Map<string, boolean>>();

/** Only composing shows what `extendGroup` has added, so each such kind is tried once on each session. */
function hasPlace(session: Session, group: Group, head: readonly PcepObject[], object: PcepObject): boolean {
  if (Object.values(group.parts).some(({ kinds }) => kinds.includes(object.kind))) return true;
  if (!places.has(session)) places.set(session, new Map());
  const known = places.get(session)!;
  const key = `${group.kind} ${object.kind}`;
  if (known.has(key)) return known.get(key)!;
  try {
    session.compose(group, [...head, object]);
    known.set(key, true);
  } catch (thrown) {
    // A hook that stops this group says nothing about the grammar, and will stop the real one too.
    if (!(thrown instanceof PcepError && thrown.code === 'misplaced')) return true;
    known.set(key, false);
  }
  return known.get(key)!;
}

/** Those of `objects` that may follow `head`, the mandatory objects of a `group`, on this session. */
export function allowedIn(
  session: Session,
  group: Group,
  head: readonly PcepObject[],
  objects: readonly PcepObject[],
): PcepObject[] {
  return permitted(session, objects).filter((object) => hasPlace(session, group, head, object));
}
