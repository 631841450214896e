import { PcepError, restate } from '../errors.js';
import { quote } from '../text.js';
import type { Element, ExtraFlags, FlagsField } from './field-types.js';
import { arrayOf } from './fields.js';
import { freeBits, type Part, shiftOf } from './layout.js';
import { childrenField, type Entry, type Registry, type Space } from './registry.js';
import { literal, Source } from './source.js';
import { MAX_MESSAGE_LENGTH, refuse, refuseInteger, tooLong, type Writer } from './writer.js';

/** Writes one message at the writer's position. `blocked` is 1 for each plugin that may not be used. */
export type Encoder = (message: Element, blocked: Uint8Array) => void;

const MAX_SUBOBJECT_LENGTH = 252;

/** Raises `thrown` again with one more step at the front of its path. */
function locate(thrown: unknown, step: string, offset: number): never {
  const inner = thrown instanceof PcepError ? thrown : undefined;
  const path = [step, inner?.path].filter(Boolean).join('/');
  throw new PcepError(...restate(thrown), { path, offset: inner?.offset ?? offset, cause: inner?.cause });
}

function checkLength({ definition: { category, layout } }: Entry, length: number): void {
  const max = category === 'subobject' ? Math.min(layout.max, MAX_SUBOBJECT_LENGTH) : layout.max;
  const stepped =
    (length - layout.min) % layout.step
      ? `${layout.min} plus a multiple of ${layout.step}`
      : 'a multiple of 4';
  const problem = length > max ? `at most ${max}` : length < layout.min ? `at least ${layout.min}` : stepped;
  throw new PcepError(
    length > max ? 'too-long' : 'bad-value',
    `its length is ${length} octets and must be ${problem}`,
  );
}

/** What the generated code calls when it leaves its fast path. */
function slowPaths(registry: Registry) {
  const notNegotiated = (kind: string, owner: number): never => {
    const plugin = quote(registry.owners[owner]);
    throw new PcepError(
      'not-negotiated',
      `${quote(kind)} belongs to plugin ${plugin}, which this peer did not negotiate`,
    );
  };
  return {
    notNegotiated,
    misplaced(child: Element | undefined, space: Space): never {
      if (typeof child?.kind !== 'string') refuse(`a ${space.of} with a "kind"`, child);
      const problem = registry.byKind.has(child.kind)
        ? 'cannot stand here'
        : 'is not declared by any loaded plugin';
      throw new PcepError('misplaced', `${quote(child.kind)} ${problem}`);
    },
    extraBits(entry: Entry, name: string, free: number, extra: ExtraFlags, blocked: Uint8Array): number {
      if (typeof extra !== 'object' || !extra) refuse('an object of flags', extra);
      const { unassigned = 0, ...named } = extra;
      const added = entry.flags.get(name) ?? [];
      const nameless = added.reduce((mask, flag) => mask & ~flag.mask, free);
      if ((unassigned & nameless) >>> 0 !== unassigned) refuse('bits that have no name', unassigned);
      let bits = unassigned;
      for (const [kind, set] of Object.entries(named)) {
        const flag = added.find((candidate) => candidate.kind === kind);
        if (!flag)
          throw new PcepError('misplaced', `flag ${quote(kind)} is not declared here by any loaded plugin`);
        if (flagBit(set) && blocked[flag.owner]) notNegotiated(kind, flag.owner);
        if (set) bits |= flag.mask;
      }
      return bits;
    },
  };
}

const flagBit = (value: unknown): number => (value === true ? 1 : value ? refuse('true or false', value) : 0);

function writeCounted(writer: Writer, values: unknown): void {
  writer.position--;
  writer.u8(arrayOf(values).length);
  for (const value of values as number[]) writer.u8(value);
}

function writeRun(offset: number, bits: number, word: string): string {
  if (bits !== 24) return `V.setUint${bits}(at + ${offset}, ${word});`;
  return `V.setUint16(at + ${offset}, ${word} >>> 8); V.setUint8(at + ${offset + 2}, ${word});`;
}

function compileElement(source: Source, entry: Entry): void {
  const { kind, category, layout } = entry.definition;
  const get = (name: string): string => `value[${literal(name)}]`;
  const names: string[] = [];
  const offsets: number[] = [];
  const enter = (name: string, offset: number): void => {
    source.add(`field = ${names.push(name)};`);
    offsets.push(offset);
  };
  const addNumber = (
    name: string,
    field: { bits: number; encode?: unknown },
    offset: number,
    shift: number,
  ): void => {
    const max = 2 ** field.bits - 1;
    enter(name, offset);
    source.add(
      `raw = ${field.encode ? `${source.ref(field.encode)}(${get(name)})` : get(name)};`,
      `if (typeof raw !== "number" || ((raw & ${max | 0}) >>> 0) !== raw) ${source.ref(refuseInteger)}(${max}, raw);`,
      `w${offset} |= raw << ${shift};`,
    );
  };
  const addFlags = ({ name, shift }: Part, field: FlagsField<unknown>, offset: number): void => {
    for (const [member, bits] of Object.entries(field.members)) {
      if (typeof bits !== 'number') addNumber(member, bits.field, offset, shift + shiftOf(bits.mask));
      else {
        enter(member, offset);
        const bit = `(raw === true ? 1 : ${source.ref(flagBit)}(raw))`;
        source.add(
          `raw = ${get(member)}; if (raw !== false) w${offset} |= ${bit} << ${shift + shiftOf(bits)};`,
        );
      }
    }
    enter(name, offset);
    const bits = `slow.extraBits(${source.ref(entry)}, ${literal(name)}, ${freeBits(layout, name, field)}, raw, blocked)`;
    source.add(`raw = ${get(name)}; if (raw !== undefined) w${offset} |= ${bits} << ${shift};`);
  };

  source.add(`function write${entry.id}(value) {`, 'const at = W.position; let field = 0, raw; try {');
  if (entry.owner)
    source.add(`if (blocked[${entry.owner}]) slow.notNegotiated(${literal(kind)}, ${entry.owner});`);
  source.add(
    `if (at > ${MAX_MESSAGE_LENGTH - layout.fixed}) ${source.ref(tooLong)}(); W.position = at + ${layout.fixed};`,
  );
  const parts = layout.runs.flatMap(({ offset, parts }) => parts.map((part) => ({ ...part, offset })));
  for (const { offset } of layout.runs) source.add(`let w${offset} = 0;`);
  for (const part of parts) {
    const { name, field, shift, offset } = part;
    if (field.form === 'code') source.add(`w${offset} |= ${entry.code << shift};`);
    if (field.form === 'version') source.add(`w${offset} |= ${1 << shift};`);
    if (field.form === 'bits') addNumber(name, field, offset, shift);
    if (field.form === 'flags') addFlags(part, field, offset);
  }
  for (const { name, field, offset } of layout.blocks) {
    enter(name, offset);
    source.add(
      `W.position = at + ${offset}; ${source.ref(field.write)}(W, ${get(name)});`,
      `if (W.position !== at + ${offset + field.min}) ${source.ref(refuse)}("${field.min} octets", ${get(name)});`,
      `W.position = at + ${layout.fixed};`,
    );
  }
  if (layout.counted) {
    enter(layout.counted, layout.fixed - 1);
    source.add(`${source.ref(writeCounted)}(W, ${get(layout.counted)});`);
  }

  const { name, field } = layout.tail ?? {};
  if (field?.form === 'children') {
    enter(name!, layout.fixed);
    source.add(
      `raw = ${field.of === 'body' ? `[${get(name!)}]` : `${source.ref(arrayOf)}(${get(name!)})`};`,
      `field = 0; if (raw.length) list${entry.children!.id}(raw);`,
    );
  } else if (field?.form === 'octets') {
    enter(name!, layout.fixed);
    source.add(`${source.ref(field.write)}(W, ${get(name!)});`);
  } else if (field?.form === 'irregular') {
    source.add(`field = 0; raw = ${source.ref(field.write)}(W, value);`);
    const steered = parts.find((part) => part.name === field.steeredBy?.field);
    if (steered) source.add(`w${steered.offset} |= (raw & ${field.steeredBy!.mask}) << ${steered.shift};`);
  }

  const list = childrenField(entry.definition);
  if (list?.of === 'tlv' && (list.countsLastPadding || category !== 'tlv')) source.add('W.pad();');
  const max = category === 'subobject' ? Math.min(layout.max, MAX_SUBOBJECT_LENGTH) : layout.max;
  const ragged = category === 'object' || category === 'subobject' ? ' || length & 3' : '';
  const offStep = layout.step > 1 ? ` || (length - ${layout.min}) % ${layout.step}` : '';
  source.add('const length = W.position - at;');
  if (layout.tail) {
    source.add(
      `if (length < ${layout.min} || length > ${max}${ragged}${offStep}) ${source.ref(checkLength)}(${source.ref(entry)}, length);`,
    );
  }
  const lengthPart = parts.find((part) => part.field.form === 'length');
  if (lengthPart) source.add(`w${lengthPart.offset} = ${category === 'tlv' ? 'length - 4' : 'length'};`);
  for (const { offset, bits } of layout.runs) source.add(writeRun(offset, bits, `w${offset}`));
  const place = `${source.ref(['', ...names])}[field], at + ${source.ref([0, ...offsets])}[field]`;
  source.add(`} catch (thrown) { ${source.ref(locate)}(thrown, ${place}); } }`);
}

/** A TLV is padded when something follows it; its parent decides about the last one. */
function compileList(source: Source, space: Space, extra: readonly Entry[]): void {
  const step = space.of === 'message' ? 'String(item?.kind)' : '`${item?.kind}[${n}]`';
  // A switch on strings tries them one by one, so their lengths come first.
  const byLength = new Map<number, string>();
  for (const { id, definition } of [...space.members.values(), space.unknown, ...extra]) {
    const { kind } = definition;
    const branch = `if (kind === ${literal(kind)}) { write${id}(item); continue; }`;
    byLength.set(kind.length, `${byLength.get(kind.length) ?? ''} ${branch}`);
  }
  source.add(
    `function list${space.id}(items) { let n = 0, item; try { for (; n < items.length; n++) {`,
    `item = items[n]; ${space.of === 'tlv' ? 'W.pad();' : ''} const kind = item?.kind;`,
    'if (typeof kind === "string") switch (kind.length) {',
    ...[...byLength].map(([length, branches]) => `case ${length}: ${branches} break;`),
    `} slow.misplaced(item, ${source.ref(space)}); }`,
    `} catch (thrown) { ${source.ref(locate)}(thrown, ${step}, W.position); } }`,
  );
}

export function compileEncoder(registry: Registry, writer: Writer): Encoder {
  const source = new Source();
  source.add(
    `const W = ${source.ref(writer)}, V = W.view, slow = ${source.ref(slowPaths(registry))};`,
    'var blocked;',
  );
  for (const entry of registry.byKind.values()) compileElement(source, entry);
  for (const space of registry.spaces) compileList(source, space, registry.extrasOf(space));
  source.add(`return (message, gate) => { blocked = gate; list${registry.messages.id}([message]); };`);
  return source.run();
}
