import type { Declared, PcepObject } from '../codec/definitions.js';
import type { Flat } from '../codec/field-types.js';
import type { ErrorDefinition } from '../errors.js';

/** A place in a group for objects of some kinds. */
export interface Part<T = unknown> {
  readonly count: 'one' | 'optional' | 'many';
  readonly kinds: readonly string[];
  readonly missing?: ErrorDefinition;
  readonly types?: T;
}

type Objects = Declared<PcepObject> | readonly Declared<PcepObject>[];
type ValueIn<D> = D extends readonly (infer One)[]
  ? ValueIn<One>
  : D extends Declared<infer Value>
    ? Value
    : never;

const kindsOf = (objects: Objects): string[] => [objects].flat().map(({ kind }) => kind);

/** A mandatory object, and the error for its absence. Repeats are ignored. */
export function one<const D extends Objects>(
  objects: D,
  missing: ErrorDefinition,
): Part<{ value: ValueIn<D> }> {
  return { count: 'one', kinds: kindsOf(objects), missing };
}

/** An optional object. Repeats are ignored. */
export function optional<const D extends Objects>(objects: D): Part<{ value: ValueIn<D> | undefined }> {
  return { count: 'optional', kinds: kindsOf(objects) };
}

/** Any number of objects, in the order given. */
export function many<const D extends Objects>(objects: D): Part<{ value: readonly ValueIn<D>[] }> {
  return { count: 'many', kinds: kindsOf(objects) };
}

/** What every received group has: all its objects in wire order, other plugins' additions included. */
export interface Received {
  readonly objects: readonly PcepObject[];
}

/** How a group is told apart and answered. */
export interface GroupRules<Name = string> {
  /** The parts that begin a group, in order. By default, the first part. */
  readonly startsWith?: readonly Name[];
  /** Claims a run of objects that would otherwise be another plugin's group of the same message. */
  readonly when?: (objects: readonly PcepObject[]) => boolean;
  /** Also admits the objects that plugins add to this other group. */
  readonly like?: { readonly kind: string };
  /** The part that a PCErr about this group repeats. */
  readonly subject?: Name;
  /** Refuse the group if it has an object with the P flag that no negotiated plugin expects in it. */
  readonly honoursMandatory?: boolean;
  /** Sent when a handler throws something that has no PCErr of its own. */
  readonly failure?: ErrorDefinition;
  /** Cuts a message into groups where `startsWith` cannot. Such groups are never answered with a PCErr. */
  readonly split?: (objects: readonly PcepObject[]) => PcepObject[][];
}

/** One request, report or the like: a run of objects that is handled, and refused, on its own. */
export interface Group<Value extends Received = Received> extends GroupRules {
  readonly category: 'group';
  readonly kind: string;
  readonly message: string;
  readonly parts: Readonly<Record<string, Part>>;
  readonly types?: Value;
}

/** Declares a group of a message. `parts` are in the order that they are sent; any order is accepted. */
export function defineGroup<const P extends Record<string, Part<{ value: unknown }>>>(
  kind: string,
  spec: { readonly in: { readonly kind: string }; readonly parts: P } & GroupRules<NoInfer<keyof P & string>>,
): Group<Flat<{ readonly [K in keyof P]: NonNullable<P[K]['types']>['value'] } & Received>> {
  const { in: message, ...rest } = spec;
  return Object.freeze({ category: 'group', kind, message: message.kind, ...rest });
}

/** Objects that one plugin adds to another's group. */
export interface GroupExtension {
  readonly category: 'extension';
  readonly group: string;
  readonly kinds: readonly string[];
  readonly after?: string;
  readonly among?: string;
}

/**
 * Lets `objects` appear in another plugin's group. They are sent `after` one of its parts, or `among` the
 * objects of one in the order given, or else last. Read them with {@link find}.
 */
export function extendGroup<Value extends Received>(
  group: Group<Value>,
  objects: Objects,
  place: { readonly after?: keyof Value & string; readonly among?: keyof Value & string } = {},
): GroupExtension {
  return Object.freeze({ category: 'extension', group: group.kind, kinds: kindsOf(objects), ...place });
}
