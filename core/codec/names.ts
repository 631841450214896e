// Lets a plugin put into words the numbers that no declaration names. Decoding never comes here.
import type { ErrorNumbers } from '../errors.js';
import type { CodePoint } from './definitions.js';
import type { Category, Element, ExtraFlags } from './field-types.js';
import type { Layout } from './layout.js';
import type { Entry } from './registry.js';
import { Writer } from './writer.js';

/** An element by its numbers on the wire, whichever plugin declares it, if any does. */
export interface Sighting {
  readonly category: Category;
  readonly codePoint: CodePoint;
  /** False for `UnknownTlv` and its siblings. */
  readonly declared: boolean;
  readonly parent: Sighting | undefined;
  /**
   * The number that starts `offset` bits after the element's header. Undefined if the element is too short,
   * or its declaration already has a name for it.
   */
  numberAt(offset: number, bits: number): number | undefined;
}

/** Words for what no declaration names. The first plugin that has an answer is used. */
export interface Names {
  /** A remark for the element's line in the printed form. */
  element?(sighting: Sighting): string | undefined;
  /** The text of a PCErr. */
  error?(numbers: ErrorNumbers): string | undefined;
}

type Properties = Readonly<Record<string, unknown>>;

let scratch: Writer | undefined;

/** The octets after the fixed part, unless they are further elements. */
function restOf({ counted, tail }: Layout, value: Properties): ArrayLike<number> {
  if (counted) return value[counted] as number[];
  if (tail?.field.form !== 'octets') return [];
  scratch ??= new Writer();
  scratch.position = 0;
  try {
    tail.field.write(scratch, value[tail.name]);
  } catch {
    // A value that cannot be encoded should still print.
    return [];
  }
  return scratch.output.slice(0, scratch.position);
}

function inOctets(octets: ArrayLike<number>, from: number, bits: number): number | undefined {
  if (from + bits > 8 * octets.length) return undefined;
  let number = 0;
  for (let bit = from; bit < from + bits; bit++)
    number = 2 * number + ((octets[bit >> 3]! >> (~bit & 7)) & 1);
  return number;
}

function inFixedPart(layout: Layout, value: Properties, from: number, bits: number): number | undefined {
  if (layout.counted && from === 8 * (layout.fixed - 1)) return (value[layout.counted] as number[]).length;
  for (const run of layout.runs) {
    for (const { name, field, shift } of run.parts) {
      const below = 8 * run.offset + run.bits - shift - (from + bits);
      if (below < 0 || below + bits > field.bits) continue;
      const whole =
        field.form === 'flags' ? (value[name] as ExtraFlags | undefined)?.unassigned : value[name];
      if (typeof whole !== 'number') return undefined;
      const number = Math.floor(whole / 2 ** below) % 2 ** bits;
      return number || field.form !== 'flags' ? number : undefined;
    }
  }
  return undefined;
}

function codePointOf(
  { code, definition: { category } }: Entry,
  value: Properties,
  parent?: Entry,
): CodePoint {
  if (code >= 0) return category === 'object' ? [code >> 4, code & 15] : code;
  const type = (value['type'] ?? value['enterprise'] ?? -1) as number;
  if (category === 'object') return [(value['class'] ?? -1) as number, type];
  // Where subobjects have no L or X bit, as in an RRO, that bit is part of the type.
  const list = parent?.definition.layout.tail?.field;
  return value['topBit'] && list?.form === 'children' && !list.topBit ? type + 0x80 : type;
}

/** A {@link Sighting}, with what its children's need. */
export type Sighted = Sighting & { readonly entry: Entry };

export function sight(entry: Entry, element: Element, parent?: Sighted): Sighted {
  const { category, layout } = entry.definition;
  const value = element as unknown as Properties;
  const header = category === 'subobject' ? 16 : 32;
  let rest: ArrayLike<number> | undefined;
  return {
    entry,
    category,
    codePoint: codePointOf(entry, value, parent?.entry),
    declared: entry.code >= 0,
    parent,
    numberAt(offset, bits) {
      const beyond = header + offset - 8 * layout.fixed;
      if (beyond < 0) return inFixedPart(layout, value, header + offset, bits);
      return inOctets((rest ??= restOf(layout, value)), beyond, bits);
    },
  };
}
