import { PcepError } from '../errors.js';
import { quote } from '../text.js';
import type { AnyField, BitsField, Category, Fields, FlagsField, OctetsField } from './field-types.js';
import { MAX_MESSAGE_LENGTH } from './writer.js';

/** Header bits that belong to no property: the element's code point, the version, or its length. */
export interface HeaderBits {
  readonly form: 'code' | 'version' | 'length';
  readonly bits: number;
}

export type Header = Readonly<Record<string, HeaderBits | AnyField>>;

/** One field of a run. `shift` is the distance from the run's low end. */
export interface Part {
  readonly name: string;
  readonly field: HeaderBits | BitsField<unknown> | FlagsField<unknown>;
  shift: number;
}

/** Neighbouring bit fields that together fill 1 to 4 octets, and so take one read or write. */
export interface Run {
  readonly offset: number;
  bits: number;
  readonly parts: Part[];
}

export interface Named<F> {
  readonly name: string;
  readonly field: F;
}

type Form<Name> = Extract<AnyField, { form: Name }>;

/** Where an element's fields lie. Offsets and lengths count its header. */
export interface Layout {
  /** Every field, the header's included, in wire order. */
  readonly fields: readonly Named<HeaderBits | AnyField>[];
  readonly runs: readonly Run[];
  readonly blocks: readonly (Named<OctetsField<unknown>> & { readonly offset: number })[];
  /** Length of the part that is always there. */
  readonly fixed: number;
  readonly counted?: string;
  readonly tail?: Named<Form<'octets' | 'irregular' | 'children'>>;
  readonly min: number;
  readonly max: number;
  readonly step: number;
}

const isHeaderBits = (field: HeaderBits | AnyField | undefined): boolean =>
  field?.form === 'code' || field?.form === 'version' || field?.form === 'length';

/** A field's numbers go into generated code as they are, so they must be nothing but numbers. */
function hasSoundNumbers(field: HeaderBits | AnyField): boolean {
  const from = (least: number, value: number): boolean => Number.isInteger(value) && value >= least;
  if ('bits' in field) return from(1, field.bits);
  if (field.form === 'irregular') return !field.steeredBy || from(1, field.steeredBy.mask);
  return (
    field.form !== 'octets' || (from(0, field.min) && from(field.min || 1, field.max) && from(1, field.step))
  );
}

/** The properties that a field adds to a decoded value. */
export function propertiesOf({ name, field }: Named<HeaderBits | AnyField>): readonly string[] {
  if (field.form === 'flags') return [...Object.keys(field.members), name];
  if (field.form === 'irregular') return field.members;
  return isHeaderBits(field) ? [] : [name];
}

export function layOut(kind: string, category: Category, header: Header, declared: Fields): Layout {
  const fail = (name: string, problem: string): never => {
    throw new PcepError('bad-declaration', `field ${quote(name)} of ${quote(kind)} ${problem}`);
  };
  // Header bits lose their names, which leaves `code` and `length` free for declared fields.
  const fields = [...Object.entries(header), ...Object.entries(declared)].map(([name, field]) => ({
    name: isHeaderBits(field) ? '' : name,
    field,
  }));
  const runs: Run[] = [];
  const blocks: Layout['blocks'][number][] = [];
  const properties = new Set(['', 'kind', 'allowedIn', ...Object.getOwnPropertyNames(Object.prototype)]);
  let bit = 0;
  let counted: string | undefined;
  let tail: Layout['tail'];

  for (const { name, field } of fields) {
    if (typeof field?.form !== 'string') fail(name, 'is not a field type');
    if (!hasSoundNumbers(field)) fail(name, 'has a size or mask that is not a whole number in range');
    // JavaScript moves such keys to the front of an object, which would change the wire order.
    if (/^\d+$/.test(name)) fail(name, 'needs a name that is not a number');
    for (const property of propertiesOf({ name, field })) {
      if (properties.has(property)) fail(property, 'has a name that is already taken');
      properties.add(property);
    }
    if (tail) fail(name, `cannot follow ${quote(tail.name)}, which takes the rest`);
    if (counted && field.form !== 'children') fail(name, 'cannot follow counted octets');

    if ('bits' in field) {
      if (bit % 8 === 0) runs.push({ offset: bit / 8, bits: 0, parts: [] });
      const run = runs.at(-1)!;
      for (const part of run.parts) part.shift += field.bits;
      run.parts.push({ name, field, shift: 0 });
      run.bits += field.bits;
      bit += field.bits;
      if (run.bits > 32) fail(name, 'must reach an octet boundary within 32 bits');
    } else if (bit % 8) {
      fail(name, 'must start on an octet boundary');
    } else if (field.form === 'counted') {
      counted = name;
      bit += 8;
    } else if (field.form === 'octets' && field.min === field.max) {
      blocks.push({ name, field, offset: bit / 8 });
      bit += 8 * field.min;
    } else {
      tail = { name, field };
    }
  }

  const last = fields.at(-1)!.name;
  const rest = tail?.field;
  const inWords = rest ? rest.form === 'children' : category === 'object' || category === 'subobject';
  if (bit % 8) fail(last, 'must end on an octet boundary');
  if (inWords && bit % 32) fail(last, `leaves ${bit % 32} bits of a word used; add reserved bits`);
  if (counted && rest?.form !== 'children') fail(counted, 'must be followed by TLVs');
  if (rest?.form === 'irregular' && rest.steeredBy && declared[rest.steeredBy.field]?.form !== 'flags') {
    fail(last, 'must be steered by a flags field');
  }

  const fixed = bit / 8;
  const open = { min: 0, max: rest ? MAX_MESSAGE_LENGTH : 0, step: 1 };
  const { min, max, step } = rest?.form === 'octets' ? rest : open;
  return { fields, runs, blocks, fixed, counted, tail, min: fixed + min, max: fixed + max, step };
}

/** The bits of a flags field that neither its members nor an irregular tail use. */
export function freeBits(layout: Layout, name: string, field: FlagsField<unknown>): number {
  const rest = layout.tail?.field;
  let used = rest?.form === 'irregular' && rest.steeredBy?.field === name ? rest.steeredBy.mask : 0;
  for (const member of Object.values(field.members))
    used |= typeof member === 'number' ? member : member.mask;
  return ((2 ** field.bits - 1) & ~used) >>> 0;
}

export const shiftOf = (mask: number): number => 31 - Math.clz32(mask & -mask);
