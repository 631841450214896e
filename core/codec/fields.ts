import { formatIpv4, formatIpv6 } from '../address.js';
import { PcepError } from '../errors.js';
import { fromHex, quote, toHex } from '../text.js';
import type {
  BitsField,
  ChildrenField,
  CountedField,
  Defaulted,
  Field,
  FieldValue,
  FlagMember,
  FlagsField,
  IrregularField,
  OctetsField,
  Random,
} from './field-types.js';
import type { Reader } from './reader.js';
import { ipv4Number, MAX_MESSAGE_LENGTH, refuse, refuseInteger, type Writer } from './writer.js';

export const below = (random: Random, limit: number): number => Math.floor(random() * limit);
const sampleBytes = (random: Random, length: number): Uint8Array =>
  Uint8Array.from({ length }, () => below(random, 256));

/** An unsigned number of 1 to 32 bits. */
export function uint(bits: number): BitsField<number> {
  if (!Number.isInteger(bits) || bits < 1 || bits > 32) {
    throw new PcepError('bad-declaration', `a number has 1 to 32 bits, not ${bits}`);
  }
  return {
    form: 'bits',
    bits,
    sample: (random) => (random() < 0.2 ? 2 ** bits - 1 : below(random, 2 ** bits)),
  };
}

/** An unsigned number of 8 bits. */
export const u8 = uint(8);
/** An unsigned number of 16 bits. */
export const u16 = uint(16);
/** An unsigned number of 32 bits. */
export const u32 = uint(32);

/** An IPv4 address, as a dotted quad. */
export const ipv4: BitsField<string> = {
  ...u32,
  decode: formatIpv4,
  encode: ipv4Number,
  sample: (random) => formatIpv4(u32.sample(random)),
} as BitsField<string>;

/** A number with names for its known values. Any other value stays a number. */
export function enumeration<const Name extends string>(
  bits: number,
  values: Readonly<Record<Name, number>>,
): BitsField<Name | number> {
  const numbers = new Map<unknown, number>(Object.entries(values));
  const names: Name[] = [];
  for (const [name, value] of numbers) names[value] = name as Name;
  const plain = uint(bits);
  const decode = (raw: number): Name | number => names[raw] ?? raw;
  return {
    form: 'bits',
    bits,
    decode,
    encode: (value) =>
      typeof value === 'number'
        ? value
        : (numbers.get(value) ?? refuse(`a number or one of ${[...numbers.keys()].join(', ')}`, value)),
    sample: (random) => decode(plain.sample(random) % (names.length + 1)),
  };
}

/** A field of whole octets with its own functions. Without `size` it takes the rest of the element. */
export function custom<T>(
  spec: FieldValue<T> & {
    readonly size?: number | { readonly min?: number; readonly max?: number; readonly step?: number };
    read(input: Reader): T;
    write(output: Writer, value: T): void;
  },
): OctetsField<T> {
  const { size = {}, ...functions } = spec;
  const {
    min = 0,
    max = MAX_MESSAGE_LENGTH,
    step = 1,
  } = typeof size === 'number' ? { min: size, max: size } : size;
  return { form: 'octets', min, max, step, ...functions };
}

/** An unsigned 64-bit number, as a `bigint`. Its JSON form is a decimal string. */
export const u64 = custom<bigint>({
  size: 8,
  read: (input) => input.u64(),
  write: (output, value) => output.u64(value),
  sample: (random) => (BigInt(u32.sample(random)) << 32n) | BigInt(u32.sample(random)),
  toJson: String,
  fromJson: (json) =>
    (typeof json === 'string' && /^\d+$/.test(json)) || Number.isSafeInteger(json)
      ? BigInt(json as string)
      : refuse('a whole number in a string', json),
});

const FLOATS_WITHOUT_JSON = ['NaN', 'Infinity', '-Infinity', '-0'];

/** A 32-bit IEEE float. In JSON, the four values that JSON lacks are strings. */
export const f32 = custom<number>({
  size: 4,
  read: (input) => input.f32(),
  write: (output, value) => output.f32(value),
  sample: (random) => Math.fround(random() * 10 ** below(random, 12)),
  toJson: (value) => (Object.is(value, -0) ? '-0' : Number.isFinite(value) ? value : String(value)),
  fromJson: (json) => (FLOATS_WITHOUT_JSON.includes(json as string) ? Number(json) : (json as number)),
});

/** An IPv6 address, in the canonical form of RFC 5952. */
export const ipv6 = custom<string>({
  size: 16,
  read: (input) => input.ipv6(),
  write: (output, value) => output.ipv6(value),
  sample: (random) => formatIpv6(sampleBytes(random, 16).fill(0, below(random, 16), below(random, 17)), 0),
});

/** UTF-8 text that takes the rest of the element. */
export const text = custom<string>({
  read: (input) => input.text(),
  write: (output, value) => output.text(value),
  sample: (random) =>
    Array.from({ length: 1 + below(random, 12) }, () => 'ab-9 é"'[below(random, 7)]).join(''),
});

/** Opaque octets: exactly `size` of them, or the rest of the element. Their JSON form is hex. */
export function bytes(size?: number): OctetsField<Uint8Array> {
  return custom({
    size,
    read: (input) => input.bytes(),
    write: (output, value) => output.bytes(value),
    sample: (random) => sampleBytes(random, size ?? below(random, 13)),
    toJson: toHex,
    fromJson: (json) => (typeof json === 'string' && fromHex(json)) || refuse('octets in hex', json),
  });
}

/** Any field of a fixed number of whole octets, in a form that lists and structs can call. */
function asOctets<T>(field: Field<T>): OctetsField<T> {
  if (field.form === 'octets' && field.min === field.max && field.min > 0) return field;
  if (field.form !== 'bits' || field.bits % 8) {
    throw new PcepError('bad-declaration', 'a list or struct holds fields of a fixed number of whole octets');
  }
  return custom<T>({
    size: field.bits / 8,
    sample: field.sample,
    read(input) {
      let raw = 0;
      for (let bit = 0; bit < field.bits; bit += 8) raw = raw * 256 + input.u8();
      return field.decode ? field.decode(raw) : (raw as T);
    },
    write(output, value) {
      const raw = field.encode ? field.encode(value) : (value as number);
      if (raw >>> 0 !== raw || raw >= 2 ** field.bits) refuseInteger(2 ** field.bits - 1, value);
      for (let shift = field.bits - 8; shift >= 0; shift -= 8) output.u8((raw >>> shift) & 0xff);
    },
  });
}

function readSized<T>(field: OctetsField<T>, input: Reader): T {
  const { end } = input;
  input.end = input.position + field.min;
  const value = field.read(input);
  input.position = input.end;
  input.end = end;
  return value;
}

function writeSized<T>(field: OctetsField<T>, output: Writer, value: T): void {
  const end = output.position + field.min;
  field.write(output, value);
  if (output.position !== end) refuse(`${field.min} octets`, value);
}

export const toJson = <T>(field: FieldValue<T>, value: T): unknown =>
  field.toJson ? field.toJson(value) : value;
export const fromJson = <T>(field: FieldValue<T>, json: unknown): T =>
  field.fromJson ? field.fromJson(json) : (json as T);
export const arrayOf = <T>(value: readonly T[] | unknown): readonly T[] =>
  Array.isArray(value) ? value : refuse('an array', value);

/** Items of one fixed size: exactly `count` of them, or as many as fill the rest of the element. */
export function list<T>(itemField: Field<T>, count?: number): OctetsField<readonly T[]> {
  const item = asOctets(itemField);
  return custom<readonly T[]>({
    size: count === undefined ? { step: item.min } : count * item.min,
    read: (input) => Array.from({ length: input.remaining / item.min }, () => readSized(item, input)),
    write(output, values) {
      for (const value of arrayOf<T>(values)) writeSized(item, output, value);
    },
    sample: (random) => Array.from({ length: count ?? below(random, 5) }, () => item.sample(random)),
    toJson: (values) => values.map((value) => toJson(item, value)),
    fromJson: (json) => arrayOf(json).map((value) => fromJson(item, value)),
  });
}

/** Several fields of fixed size as one value, usually the item of a {@link list}. */
export function struct<T extends object>(fields: { [K in keyof T]: Field<T[K]> }): OctetsField<T> {
  const parts = Object.entries<Field<unknown>>(fields).map(
    ([name, field]) => [name, asOctets(field)] as const,
  );
  const each = (map: (field: OctetsField<unknown>, value: unknown) => unknown, source: unknown = {}): T => {
    if (typeof source !== 'object' || !source) refuse('an object', source);
    return Object.fromEntries(
      parts.map(([name, field]) => [name, map(field, Reflect.get(source, name))]),
    ) as T;
  };
  return custom<T>({
    size: parts.reduce((sum, [, field]) => sum + field.min, 0),
    read: (input) => each((field) => readSized(field, input)),
    write: (output, value) => void each((field, part) => writeSized(field, output, part), value),
    sample: (random) => each((field) => field.sample(random)),
    toJson: (value) => each(toJson, value),
    fromJson: (json) => each(fromJson, json),
  });
}

/** Lets constructors leave the field out. */
export function withDefault<T>(field: Field<T>, value: T): Defaulted<T> {
  return { ...field, default: value };
}

/**
 * A flags field of `bits` bits. Each member is a mask and decodes to a boolean, or is `{ mask, field }` for
 * a number among the flags. Other bits are kept, and other plugins can name them with {@link defineFlag}.
 */
export function flags<const M extends Record<string, FlagMember>>(
  bits: number,
  members: M,
): FlagsField<{ [K in keyof M]: M[K] extends { field: BitsField<infer T> } ? T : boolean }> {
  let used = 0;
  for (const [name, member] of Object.entries(members)) {
    const [mask, width] = typeof member === 'number' ? [member, 1] : [member.mask, member.field.bits];
    if (mask !== (2 ** width - 1) * ((mask & -mask) >>> 0) || !mask || mask >= 2 ** bits || mask & used) {
      throw new PcepError('bad-declaration', `flag ${quote(name)} needs ${width} free bit(s) out of ${bits}`);
    }
    used |= mask;
  }
  return { form: 'flags', bits: uint(bits).bits, members };
}

/** Reserved bits. They appear in a decoded value only if the peer set some. */
export function reserved(bits: number): FlagsField<Record<never, never>> {
  return flags(bits, {});
}

/** The rest of an element, with its own read and write functions. Its members must be plain JSON data. */
export function irregular<Members extends object>(
  spec: Omit<IrregularField<Members>, 'form' | 'members'> & {
    readonly members: readonly (keyof Members & string)[];
  },
): IrregularField<Members> {
  return { form: 'irregular', ...spec };
}

/** An octet that counts the octets after it, which are padded to a word. Only TLVs may follow. */
export const countedOctets: CountedField = { form: 'counted' };

/** How a list of children relates to other plugins' declarations. */
export interface ChildrenOptions<Like extends string, Accepted> {
  /** Share this element's number space instead of starting one. */
  readonly like?: { readonly kind: Like };
  /** Elements declared by earlier plugins that may stand here too. */
  readonly accepts?: readonly { readonly kind: string; readonly types?: Accepted }[];
}

function children<Like extends string, Accepted, Of, Top>(
  of: Of,
  { like, accepts = [] }: ChildrenOptions<Like, Accepted>,
  topBit: Top,
  countsLastPadding = true,
): ChildrenField<Like, Accepted, Of, Top> {
  return { form: 'children', of, topBit, like: like?.kind, accepts, countsLastPadding };
}

/** TLVs up to the end of the element. Inside a TLV they are its sub-TLVs. */
export function tlvs<Like extends string = never, Accepted = never>(
  options: ChildrenOptions<Like, Accepted> & { readonly countsLastPadding?: boolean } = {},
): NoInfer<ChildrenField<Like, Accepted, 'tlv', undefined>> {
  return children('tlv' as const, options, undefined, options.countsLastPadding);
}

/** Route subobjects up to the end of the element. `topBit` names their L or X bit; an RRO has none. */
export function subobjects<
  const Top extends string | undefined = undefined,
  Like extends string = never,
  Accepted = never,
>(
  options: ChildrenOptions<Like, Accepted> & { readonly topBit?: Top } = {},
): NoInfer<ChildrenField<Like, Accepted, 'subobject', Top>> {
  return children('subobject' as const, options, options.topBit as Top);
}

/** An enterprise number and the body that it selects (RFC 7470 §4), up to the end of the element. */
export function vendorBody<Like extends string = never, Accepted = never>(
  options: ChildrenOptions<Like, Accepted> = {},
): NoInfer<ChildrenField<Like, Accepted, 'body', undefined>> {
  return children('body' as const, options, undefined);
}

export const objectList = children<never, never, 'object', undefined>('object', {}, undefined);
