import type { Reader } from './reader.js';
import type { Writer } from './writer.js';

/** Gives a number from 0 up to 1, like `Math.random`. */
export type Random = () => number;

/** What a field needs besides its wire form: test values, and a JSON form if its value has none. */
export interface FieldValue<T> {
  sample(random: Random): T;
  toJson?(value: T): unknown;
  fromJson?(json: unknown): T;
}

/** A field of up to 32 bits. It need not start or end on an octet. */
export interface BitsField<T> extends FieldValue<T> {
  readonly form: 'bits';
  readonly bits: number;
  /** Absent for a plain number. */
  decode?(raw: number): T;
  encode?(value: T): number;
}

/** A field of whole octets: from `min` to `max` of them, in multiples of `step` beyond `min`. */
export interface OctetsField<T> extends FieldValue<T> {
  readonly form: 'octets';
  readonly min: number;
  readonly max: number;
  readonly step: number;
  read(input: Reader): T;
  write(output: Writer, value: T): void;
}

/** A field that is one property of the decoded value. */
export type Field<T> = BitsField<T> | OctetsField<T>;

/** A field that constructors fill in when it is left out. */
export type Defaulted<T> = Field<T> & { readonly default: T };

/** A flag's mask, or a number or enumeration that lies among the flags. */
export type FlagMember = number | { readonly mask: number; readonly field: BitsField<unknown> };

/** A group of flags. Each member becomes a property of the decoded value. */
export interface FlagsField<Members> {
  readonly form: 'flags';
  readonly bits: number;
  readonly members: Readonly<Record<string, FlagMember>>;
  readonly types?: Members;
}

/** The set bits that an element's own declaration does not name: other plugins' flags, and the rest. */
export interface ExtraFlags {
  readonly unassigned?: number;
  readonly [flag: string]: boolean | number | undefined;
}

/** The rest of an element, read and written by its own functions. */
export interface IrregularField<Members> {
  readonly form: 'irregular';
  /** The properties that `read` may set. Each is undefined until it does. */
  readonly members: readonly string[];
  /** Bits of an earlier flags field that say how the rest is laid out. */
  readonly steeredBy?: { readonly field: string; readonly mask: number };
  /** Sets the members on `value`. Must read to the end. */
  read(input: Reader, value: Members, steering: number): void;
  /** Returns the steering bits, if there are any. */
  write(output: Writer, value: Members): number | void;
  sample(random: Random): Members;
}

/** An octet that counts the octets after it, which are padded to a word (RFC 8408 §3). */
export interface CountedField {
  readonly form: 'counted';
}

/** The rest of an element: TLVs, subobjects or a vendor body. Unless shared, it is its own number space. */
export interface ChildrenField<
  Like extends string = string,
  Accepted = unknown,
  Of = Category,
  Top = string,
> {
  readonly form: 'children';
  readonly of: Of;
  /** The name of a subobject's first bit. Without one, its type has 8 bits. */
  readonly topBit?: Top;
  /** The kind of the element whose number space this list shares. */
  readonly like?: Like;
  /** Elements of earlier plugins that may stand here too. */
  readonly accepts: readonly { readonly kind: string }[];
  /** Whether the parent's length counts the last TLV's padding. */
  readonly countsLastPadding: boolean;
  readonly types?: Accepted;
}

/** The five ways in which PCEP delimits things. */
export type Category = 'message' | 'object' | 'tlv' | 'subobject' | 'body';

/** An element's fields, in wire order. */
export type Fields = Readonly<Record<string, AnyField>>;

/** Anything that can stand in {@link Fields}. */
export type AnyField =
  | Field<unknown>
  | FlagsField<unknown>
  | IrregularField<object>
  | CountedField
  | ChildrenField<string, unknown, Category, string | undefined>;

/** A decoded message, object, TLV, subobject or vendor body. */
export interface Element {
  readonly kind: string;
}

/** The parents that an element may have. It exists only for the type checker and its messages. */
export interface Inside<in Parent> {
  (parent: Parent): void;
}

/** An element that may stand inside `Parent`. `allowedIn` exists only for the type checker. */
export interface ChildOf<Parent extends string> extends Element {
  readonly allowedIn?: Inside<Parent>;
}

type Child<F, Kind extends string> =
  F extends ChildrenField<infer Like, infer Accepted, Category, unknown>
    ? ChildOf<[Like] extends [never] ? Kind : Like> | Accepted
    : never;

type ValueOfField<F, Kind extends string> = F extends { form: 'children'; of: infer Of }
  ? Of extends 'body'
    ? Child<F, Kind>
    : readonly Child<F, Kind>[]
  : F extends CountedField
    ? readonly number[]
    : F extends FieldValue<infer T>
      ? T
      : never;

type MembersOf<F> = F extends FlagsField<infer M> ? M : F extends IrregularField<infer M> ? M : never;
type Intersect<U> = (U extends unknown ? (value: U) => void : never) extends (value: infer I) => void
  ? I
  : never;
type Members<F extends Fields> = Intersect<{ [K in keyof F]: MembersOf<F[K]> }[keyof F]>;
type KeysWhere<F, Match> = { [K in keyof F]: F[K] extends Match ? K : never }[keyof F];
type Named<F> = Exclude<keyof F, KeysWhere<F, { form: 'flags' | 'irregular' }>>;
type Omissible<F> = KeysWhere<F, { default: unknown } | { of: 'tlv' | 'subobject' | 'object' }>;
type Extras<F> = { readonly [K in KeysWhere<F, { form: 'flags' }>]?: ExtraFlags };

/** Flattens an intersection, for readable compiler messages. */
export type Flat<T> = { [K in keyof T]: T[K] } & {};

/** The decoded properties that `F` declares. */
export type Decoded<F extends Fields, Kind extends string> = {
  readonly [K in Named<F>]: ValueOfField<F[K], Kind>;
} & Readonly<Members<F>> &
  Extras<F>;

/** What a constructor takes: flags, lists of children and fields with defaults may be left out. */
export type Given<F extends Fields, Kind extends string> = {
  readonly [K in Exclude<Named<F>, Omissible<F>>]: ValueOfField<F[K], Kind>;
} & { readonly [K in Omissible<F>]?: ValueOfField<F[K], Kind> } & Partial<Members<F>> &
  Extras<F>;
