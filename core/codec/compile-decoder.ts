import { PcepError } from '../errors.js';
import type { Message } from './definitions.js';
import type { ExtraFlags, FlagsField } from './field-types.js';
import { freeBits, type Part, type Run, shiftOf } from './layout.js';
import { Reader } from './reader.js';
import type { AddedFlag, Entry, Registry, Space } from './registry.js';
import { CHILDREN, END, ID, type Scanner, START, STRIDE } from './scanner.js';
import { literal, Source } from './source.js';

/** Turns the scanner's records into values. */
export interface Decoder {
  message(record: number): Message;
  /** The record after that message. */
  position(): number;
}

/** Told of an element that was kept as an unknown one: with what its reader threw, or for its size. */
export type OnFault = (record: number, thrown?: unknown) => void;

function extraFlags(added: readonly AddedFlag[], bits: number): ExtraFlags {
  const extra: Record<string, boolean | number> = {};
  for (const { kind, mask } of added) {
    if (bits & mask) extra[kind] = true;
    bits &= ~mask;
  }
  if (bits) extra['unassigned'] = bits >>> 0;
  return extra;
}

function leftOver(reader: Reader): never {
  throw new PcepError('wrong-size', `${reader.remaining} octets are left over`);
}

function readRun({ offset, bits }: Run): string {
  if (bits === 24) return `(V.getUint16(at + ${offset}) << 8) | V.getUint8(at + ${offset + 2})`;
  return `V.get${bits === 32 ? 'Int' : 'Uint'}${bits}(at + ${offset})`;
}

const bitsOf = (word: string, shift: number, bits: number): string =>
  bits === 32 ? `(${word} >>> 0)` : `((${word} >>> ${shift}) & ${2 ** bits - 1})`;

/** One function for each element, so that each kind of value is built in one place, with one shape. */
function compileElement(source: Source, entry: Entry): void {
  const { kind, layout } = entry.definition;
  const before: string[] = [];
  const after: string[] = [];
  const properties = new Map<string, string[]>();
  const set = (field: string, property: string, value: string): void =>
    void properties.set(field, [...(properties.get(field) ?? []), `${literal(property)}: ${value}`]);
  const decoded = (field: { decode?: unknown }, raw: string): string =>
    field.decode ? `${source.ref(field.decode)}(${raw})` : raw;
  const flagBits = new Map<string, string>();

  const readFlags = ({ name, shift }: Part, field: FlagsField<unknown>, word: string): void => {
    for (const [member, bits] of Object.entries(field.members)) {
      if (typeof bits === 'number') set(name, member, `(${word} & ${bits << shift}) !== 0`);
      else set(name, member, decoded(bits.field, bitsOf(word, shift + shiftOf(bits.mask), bits.field.bits)));
    }
    flagBits.set(name, `(${word} >>> ${shift})`);
    const free = freeBits(layout, name, field);
    const extra = `${flagBits.get(name)} & ${free | 0}`;
    const added = source.ref(entry.flags.get(name) ?? []);
    if (free)
      after.push(`if (${extra}) value[${literal(name)}] = ${source.ref(extraFlags)}(${added}, ${extra});`);
  };

  for (const run of layout.runs) {
    const word = `w${run.offset}`;
    if (run.parts.some(({ field }) => field.form === 'bits' || field.form === 'flags')) {
      before.push(`const ${word} = ${readRun(run)};`);
    }
    for (const part of run.parts) {
      const { name, field, shift } = part;
      if (field.form === 'bits') set(name, name, decoded(field, bitsOf(word, shift, field.bits)));
      if (field.form === 'flags') readFlags(part, field, word);
    }
  }

  const aim = (from: number, to: string): string => `reader.position = at + ${from}; reader.end = ${to};`;
  for (const { name, field, offset } of layout.blocks) {
    before.push(
      aim(offset, `at + ${offset + field.min}`),
      `const b${offset} = ${source.ref(field.read)}(reader);`,
    );
    set(name, name, `b${offset}`);
  }
  if (layout.counted) {
    const first = `at + ${layout.fixed}`;
    set(layout.counted, layout.counted, `Array.from(B.subarray(${first}, ${first} + B[${first} - 1]))`);
  }

  const finish = `if (reader.position !== reader.end) ${source.ref(leftOver)}(reader);`;
  const { name, field } = layout.tail ?? {};
  if (field?.form === 'children') {
    const list = `list${entry.children!.id}(count)`;
    before.push(`const count = R[record + ${CHILDREN}]; next = record + ${STRIDE};`);
    set(name!, name!, field.of === 'body' ? `${list}[0]` : `count ? ${list} : []`);
  } else if (field?.form === 'octets') {
    before.push(
      aim(layout.fixed, `R[record + ${END}]`),
      `const tail = ${source.ref(field.read)}(reader);`,
      finish,
    );
    set(name!, name!, 'tail');
  } else if (field?.form === 'irregular') {
    for (const member of field.members) set(name!, member, 'undefined');
    const steering = field.steeredBy
      ? `${flagBits.get(field.steeredBy.field)} & ${field.steeredBy.mask}`
      : '0';
    after.push(
      aim(layout.fixed, `R[record + ${END}]`),
      `${source.ref(field.read)}(reader, value, ${steering});`,
      finish,
    );
  }

  const inOrder = layout.fields.flatMap((declared) => properties.get(declared.name) ?? []);
  source.add(
    `function read${entry.id}(record) { const at = R[record + ${START}];`,
    ...before,
    `const value = { ${[`kind: ${literal(kind)}`, ...inOrder].join(', ')} };`,
    ...after,
    'return value; }',
  );
}

/** An element with children leaves the record after them in `next`. */
const readInto = (target: string, { id, children }: Entry): string =>
  `${target} = read${id}(record); record ${children ? '= next' : `+= ${STRIDE}`};`;

function compileList(source: Source, space: Space, extra: readonly Entry[]): void {
  source.add(
    `function list${space.id}(count) { const items = new Array(count); let record = next;`,
    `for (let n = 0; n < count; n++) { try { switch (R[record + ${ID}]) {`,
    ...[...space.members.values(), ...extra].map(
      (entry) => `case ${entry.id}: ${readInto('items[n]', entry)} break;`,
    ),
    `default: if (R[record + ${ID}] !== 0) fault(record); ${readInto('items[n]', space.unknown)} }`,
    `} catch (thrown) { const end = R[record + ${END}]; fault(record, thrown); ${readInto('items[n]', space.unknown)}`,
    `while (R[record + ${START}] < end) record += ${STRIDE};`,
    '} } next = record; return items; }',
  );
}

export function compileDecoder(registry: Registry, scanner: Scanner, onFault: OnFault): Decoder {
  const source = new Source();
  source.add(
    `const B = ${source.ref(scanner.input)}, V = ${source.ref(scanner.view)}, R = ${source.ref(scanner.records)};`,
    `const reader = ${source.ref(new Reader(scanner.input, scanner.view))}, fault = ${source.ref(onFault)};`,
    'var next = 0;',
  );
  for (const entry of registry.byKind.values()) compileElement(source, entry);
  for (const space of registry.spaces)
    if (space !== registry.messages) compileList(source, space, registry.extrasOf(space));
  source.add(
    'return { position() { return next; },',
    `message(record) { switch (R[record + ${ID}]) {`,
    ...[...registry.messages.members.values()].map(({ id }) => `case ${id}: return read${id}(record);`),
    `default: return read${registry.messages.unknown.id}(record); } } };`,
  );
  return source.run();
}
