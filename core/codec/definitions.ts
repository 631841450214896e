import { type ErrorDefinition, PcepError } from '../errors.js';
import { quote } from '../text.js';
import { constructorOf } from './compile-constructor.js';
import type {
  Category,
  ChildrenField,
  Decoded,
  Element,
  ExtraFlags,
  Fields,
  FlagsField,
  Flat,
  Given,
  Inside,
} from './field-types.js';
import { bytes, flags, objectList, reserved, u16, u32, u8, uint, withDefault } from './fields.js';
import { type Header, type Layout, layOut } from './layout.js';

/** The two ends of a session. */
export type Role = 'pce' | 'pcc';

/** A code point: one number, or an object's class and type, or an error's type and value. */
export type CodePoint = number | readonly [number, number];

/** Errors that a declaration can choose for itself. */
export interface ElementErrors {
  /** Sent when this element, or one inside it, is malformed. By default 10/11, or 1/1 in an Open. */
  readonly malformed?: ErrorDefinition;
  /** Sent when this element arrives although its plugin was not negotiated. */
  readonly unnegotiated?: ErrorDefinition;
}

/** A declared element, as the typed key that {@link find} and {@link is} take. */
export interface Declared<Value = Element, Kind extends string = string, F = Fields> extends ElementErrors {
  readonly kind: Kind;
  readonly category: Category;
  readonly codePoint: CodePoint;
  /** Kinds of the elements that may hold it. */
  readonly parents: readonly string[] | 'any';
  readonly fields: F;
  /** Who may receive a message. */
  readonly to?: Role;
  /** @internal */
  readonly layout: Layout;
  /** Exists only for the type checker; see {@link ValueOf}. */
  readonly types?: Value;
}

/** A declared element. Call it to make a value. */
export interface Definition<Value, Input, Kind extends string = string, F = Fields> extends Declared<
  Value,
  Kind,
  F
> {
  (...input: object extends Input ? [input?: Input] : [input: Input]): Value;
}

/** The decoded type of a declared element or group. */
export type ValueOf<D> = D extends { readonly types?: infer Value } ? Value : never;

/** The definition that follows from fields `F`, in the parents `In`. */
export type Defined<Kind extends string, F extends Fields, In extends string> = Definition<
  Flat<{ readonly kind: Kind; readonly allowedIn?: Inside<In> } & Decoded<F, Kind>>,
  Flat<Given<F, Kind>>,
  Kind,
  F
> &
  Hints<F>;

type Held<F> = Extract<F[keyof F], { form: 'children'; of: unknown }>['of'];

/** These exist only for the type checker, to put two mistakes into words. */
interface Hints<F> {
  readonly holds?: [Held<F>] extends [never] ? 'no children' : Held<F>;
  readonly allowedIn?: 'nowhere until it is called, which makes a value';
}

/** Any decoded object. */
export interface PcepObject extends Element {
  /** The P flag. */
  readonly mandatory: boolean;
  /** The I flag. */
  readonly ignored: boolean;
}

/** Any decoded message. */
export interface Message<Kind extends string = string> extends Element {
  readonly kind: Kind;
  readonly objects: readonly PcepObject[];
  readonly header?: ExtraFlags;
}

type Spec = ElementErrors & Pick<Declared, 'codePoint' | 'parents' | 'fields' | 'to'>;

function define<D>(kind: string, category: Category, header: Header, spec: Spec): D {
  if (typeof kind !== 'string' || !kind) throw new PcepError('bad-declaration', `a ${category} needs a name`);
  const { codePoint, parents, fields, to, malformed, unnegotiated } = spec;
  const layout = layOut(kind, category, header, fields);
  const declared: Declared = {
    kind,
    category,
    codePoint,
    parents,
    fields,
    to,
    malformed,
    unnegotiated,
    layout,
  };
  return Object.freeze(Object.assign(constructorOf(kind, layout), declared)) as D;
}

const code = (bits: number): Header[string] => ({ form: 'code', bits });
const length = (bits: number): Header[string] => ({ form: 'length', bits });
const messageHeader = { version: { form: 'version', bits: 3 }, header: reserved(5) } as const;
const objectFlags = flags(4, { mandatory: 0x2, ignored: 0x1 });
type ObjectHeader = { header: typeof objectFlags };

/** Declares a message type. `to` is the role that may receive it; by default both may. */
export function defineMessage<const Kind extends string>(
  kind: Kind,
  spec: { readonly type: number; readonly to?: Role } & ElementErrors,
): Definition<Message<Kind>, Partial<Omit<Message, 'kind'>>, Kind> {
  const header = { ...messageHeader, code: code(8), length: length(16) };
  return define(kind, 'message', header, {
    ...spec,
    codePoint: spec.type,
    parents: [],
    fields: { objects: objectList },
  });
}

/** Declares an object. Its value also has `mandatory` and `ignored`, the P and I flags. */
export function defineObject<const Kind extends string, F extends Fields>(
  kind: Kind,
  spec: { readonly class: number; readonly type: number; readonly fields: F } & ElementErrors,
): Defined<Kind, F & ObjectHeader, 'message'> {
  const header = { code: code(12), header: objectFlags, length: length(16) };
  return define(kind, 'object', header, { ...spec, codePoint: [spec.class, spec.type], parents: [] });
}

/** An element that has children, as the parent named in `in`. */
export type Parent = Pick<Declared, 'kind' | 'fields'>;

/** A parent whose children are of one category. */
export interface ParentOf<Of extends Category> extends Parent {
  readonly holds?: Of;
}

/** What TLVs, subobjects and vendor bodies declare. */
export interface ChildSpec<F, In> extends ElementErrors {
  readonly type: number;
  /** The elements that may hold it. Anywhere else, its number means something else or nothing. */
  readonly in: In;
  readonly fields: F;
}

function childrenOf(parent: Parent | undefined): ChildrenField | undefined {
  return Object.values(parent?.fields ?? {}).find((field) => field.form === 'children') as
    ChildrenField | undefined;
}

function defineChild<D>(
  kind: string,
  category: Category,
  header: Header,
  spec: ChildSpec<Fields, readonly Parent[] | 'any'>,
): D {
  const kindOf = (parent: Parent | undefined): string => {
    const list = childrenOf(parent);
    if (list?.of === category) return list.like ?? parent!.kind;
    throw new PcepError(
      'bad-declaration',
      `${quote(kind)} cannot be in ${quote(parent?.kind)}, which holds no ${category}`,
    );
  };
  if (spec.in !== 'any' && !Array.isArray(spec.in)) {
    throw new PcepError('bad-declaration', `${quote(kind)} needs "in": the elements that may hold it`);
  }
  const parents = spec.in === 'any' ? 'any' : spec.in.map(kindOf);
  return define(kind, category, header, { ...spec, codePoint: spec.type, parents });
}

/** The kinds in a list of parents; a parent that shares another's number space stands for that one. */
export type KindsOf<In> = In extends readonly (infer P extends Parent)[] ? SpaceOf<P> : string;
type ListOf<P extends Parent> = Extract<P['fields'][keyof P['fields']], { form: 'children' }>;
type SpaceOf<P extends Parent> = P extends unknown
  ? [NonNullable<ListOf<P>['like']>] extends [never]
    ? P['kind']
    : NonNullable<ListOf<P>['like']>
  : never;

/** Declares a TLV, or a sub-TLV when `in` names TLVs. `in: 'any'` means every object that has TLVs. */
export function defineTlv<
  const Kind extends string,
  F extends Fields,
  const In extends readonly ParentOf<'tlv'>[] | 'any',
>(kind: Kind, spec: ChildSpec<F, In>): Defined<Kind, F, KindsOf<In>> {
  return defineChild(kind, 'tlv', { code: code(16), length: length(16) }, spec);
}

type TopBit<In extends readonly Parent[]> = {
  header: FlagsField<Record<NonNullable<ListOf<In[number]>['topBit']>, boolean>>;
};

/** Declares a route subobject. Its value also has the first bit that its parents name, such as `loose`. */
export function defineSubobject<
  const Kind extends string,
  F extends Fields,
  const In extends readonly ParentOf<'subobject'>[],
>(kind: Kind, spec: ChildSpec<F, In>): Defined<Kind, F & TopBit<In>, KindsOf<In>> {
  const [topBit, other] = [...new Set([spec.in].flat().map((parent) => childrenOf(parent)?.topBit))].map(
    (name) => name ?? '',
  );
  if (other !== undefined) {
    throw new PcepError(
      'bad-declaration',
      `the parents of ${quote(kind)} differ in their first bit; declare one subobject for each`,
    );
  }
  const type: Header = topBit ? { header: flags(1, { [topBit]: 1 }), code: code(7) } : { code: code(8) };
  return defineChild(kind, 'subobject', { ...type, length: length(8) }, spec);
}

/** Declares the body that an enterprise number selects in a parent with a {@link vendorBody} field. */
export function defineVendorBody<
  const Kind extends string,
  F extends Fields,
  const In extends readonly ParentOf<'body'>[],
>(
  kind: Kind,
  spec: Omit<ChildSpec<F, In>, 'type'> & { readonly enterprise: number },
): Defined<Kind, F, KindsOf<In>> {
  return defineChild(kind, 'body', { code: code(32) }, { ...spec, type: spec.enterprise });
}

/** A flag that one plugin adds to another's element. Use it with {@link hasFlag} and {@link withFlag}. */
export interface FlagDefinition<In extends string = string> {
  readonly category: 'flag';
  readonly kind: string;
  readonly parents: readonly In[];
  readonly field: string;
  readonly mask: number;
}

/** Names a free bit in the flags field `field` (by default `flags`) of other plugins' elements. */
export function defineFlag<In extends string>(
  kind: string,
  spec: { readonly in: readonly { readonly kind: In }[]; readonly field?: string; readonly mask: number },
): FlagDefinition<In> {
  if (kind === 'unassigned' || kind in Object.prototype) {
    throw new PcepError('bad-declaration', `flag ${quote(kind)} has a name that is already taken`);
  }
  const parents = spec.in.map((parent) => parent.kind);
  return Object.freeze({ category: 'flag', kind, parents, field: spec.field ?? 'flags', mask: spec.mask });
}

// What no loaded plugin declares is kept as one of these, with its code point as ordinary fields.
function defineUnknown<const Kind extends string, F extends Fields>(
  kind: Kind,
  category: Category,
  fields: F,
  lengthAfter: keyof F | undefined,
): Defined<Kind, F, string> {
  const header: Record<string, Header[string]> =
    category === 'message' ? { version: messageHeader.version } : {};
  for (const [name, field] of Object.entries(fields)) {
    header[name] = field;
    if (name === lengthAfter) header['length'] = length(category === 'subobject' ? 8 : 16);
  }
  return define(kind, category, header, { codePoint: -1, parents: 'any', fields: {} });
}

const body = withDefault(bytes(), new Uint8Array(0));

/** A message of a type that no loaded plugin declares. Its body is read as objects if it is made of them. */
export const UnknownMessage = defineUnknown(
  'unknown-message',
  'message',
  { header: reserved(5), type: u8, objects: objectList },
  'type',
) as unknown as Definition<
  Message<'unknown-message'> & { readonly type: number },
  { readonly type: number; readonly objects?: readonly PcepObject[] },
  'unknown-message'
>;
/** The only "object" of an {@link UnknownMessage} whose body is not made of objects. */
export const OpaqueBody = defineUnknown('opaque-body', 'object', { body }, undefined);
/** An object that no loaded plugin declares, or that was malformed. */
export const UnknownObject = defineUnknown(
  'unknown-object',
  'object',
  { class: u8, type: uint(4), header: objectFlags, body },
  'header',
);
/** A TLV that no loaded plugin declares in this place, or that was malformed. */
export const UnknownTlv = defineUnknown('unknown-tlv', 'tlv', { type: u16, body }, 'type');
/** A subobject that no loaded plugin declares in this place. `topBit` is its L or X bit. */
export const UnknownSubobject = defineUnknown(
  'unknown-subobject',
  'subobject',
  { header: flags(1, { topBit: 1 }), type: uint(7), body },
  'type',
);
/** The body for an enterprise number that no loaded plugin declares. */
export const UnknownVendorBody = defineUnknown(
  'unknown-vendor-body',
  'body',
  { enterprise: u32, body },
  undefined,
);

export const UNKNOWN: Readonly<Record<Category, Declared<unknown>>> = {
  message: UnknownMessage,
  object: UnknownObject,
  tlv: UnknownTlv,
  subobject: UnknownSubobject,
  body: UnknownVendorBody,
};
