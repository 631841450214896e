import * as wasm from '#wasm/scanner';
import type { Category } from './field-types.js';
import type { Entry, Registry, Space } from './registry.js';

interface ScannerExports {
  readonly memory: WebAssembly.Memory;
  readonly consumed: WebAssembly.Global;
  readonly fault: WebAssembly.Global;
  readonly faultOffset: WebAssembly.Global;
  scan(size: number, objects: number): number;
}

/** Records as 16-bit words: the distance between two, and each field's place. */
export const STRIDE = wasm.RECORD_SIZE / 2;
export const ID = wasm.RECORD_ID / 2;
export const START = wasm.RECORD_START / 2;
export const END = wasm.RECORD_END / 2;
export const CHILDREN = wasm.RECORD_CHILDREN / 2;

const PAGE = 65536;
const FRAMINGS: Readonly<Record<Category, number>> = {
  message: wasm.FRAMING_MESSAGE,
  object: wasm.FRAMING_OBJECT,
  tlv: wasm.FRAMING_TLV,
  subobject: wasm.FRAMING_SUBOBJECT,
  body: wasm.FRAMING_BODY,
};

interface Table {
  readonly rules: readonly (readonly [key: number, entry: Entry])[];
  readonly multiplier: number;
  readonly shift: number;
}

const slotOf = (key: number, { multiplier, shift }: Omit<Table, 'rules'>): number =>
  Math.imul(key, multiplier) >>> shift;

/** Finds a small table and a hash that gives every key its own slot, so that a look-up never probes. */
function tableFor(space: Space): Table {
  const rules = [...space.members].flatMap(([code, entry]) => {
    const hasTopBit = space.of === 'subobject' && entry.definition.layout.runs[0]!.parts.length > 1;
    // No hash separates a key from itself, so a declared 8-bit type wins over a type with its top bit set.
    const keys = hasTopBit && !space.members.has(code | 0x80) ? [code, code | 0x80] : [code];
    return keys.map((key) => [key, entry] as const);
  });
  for (let attempt = 0; ; attempt++) {
    const bits = Math.ceil(Math.log2(2 * rules.length + 2)) + (attempt >> 7);
    const hash = { multiplier: Math.imul(0x9e3779b1, 2 * attempt + 1), shift: 32 - bits };
    if (new Set(rules.map(([key]) => slotOf(key, hash))).size === rules.length) return { rules, ...hash };
  }
}

/** One WASM instance, loaded with a registry's tables. Its memory never grows, so the views stay valid. */
export class Scanner {
  readonly input: Uint8Array;
  readonly view: DataView;
  readonly records: Uint16Array;
  /** Copied after each scan, because reading a WASM global is slow. */
  consumed = 0;
  fault: number = wasm.FAULT_NONE;
  private readonly wasm = wasm.instantiate() as unknown as ScannerExports;
  private readonly objects: number;

  constructor(registry: Registry) {
    const tables = registry.spaces.map(tableFor);
    let top = wasm.TABLES;
    const addresses = tables.map(({ shift }) => {
      const address = top;
      top += wasm.SPACE_SIZE + 2 ** (32 - shift) * wasm.RULE_SIZE;
      return address;
    });
    // Once any memory has grown, V8 checks each access to every typed array, so the first size is usually enough.
    const lacking = top - this.wasm.memory.buffer.byteLength;
    if (lacking > 0) this.wasm.memory.grow(Math.ceil(lacking / PAGE));
    const { buffer } = this.wasm.memory;
    this.input = new Uint8Array(buffer, 0, wasm.INPUT_SIZE);
    this.view = new DataView(buffer);
    this.records = new Uint16Array(buffer, wasm.RECORDS, (wasm.PRECEDENTS - wasm.RECORDS) / 2);
    this.objects = addresses[registry.objects.id]!;

    const put = (address: number, value: number): void => this.view.setUint32(address, value, true);
    tables.forEach((table, id) => {
      const space = addresses[id]!;
      put(space + wasm.SPACE_FRAMING, FRAMINGS[registry.spaces[id]!.of]);
      put(space + wasm.SPACE_MULTIPLIER, table.multiplier);
      put(space + wasm.SPACE_SHIFT, table.shift);
      // Empty slots hold key 0, which belongs in the first. There it would match.
      let stranger = 1;
      while (!slotOf(stranger, table)) stranger++;
      put(space + wasm.SPACE_SIZE + wasm.RULE_KEY, stranger);
      for (const [key, entry] of table.rules) {
        const rule = space + wasm.SPACE_SIZE + slotOf(key, table) * wasm.RULE_SIZE;
        const { min, max, step, counted } = entry.definition.layout;
        put(rule + wasm.RULE_KEY, key);
        put(rule + wasm.RULE_ID, entry.id);
        put(rule + wasm.RULE_MIN, min);
        put(rule + wasm.RULE_SPAN, max - min);
        put(rule + wasm.RULE_DETAILED, step > 1 || counted ? 1 : 0);
        put(rule + wasm.RULE_STEP, step);
        put(rule + wasm.RULE_COUNTED, counted ? 1 : 0);
        put(rule + wasm.RULE_CHILDREN, entry.children ? addresses[entry.children.id]! : 0);
      }
    });
  }

  /** Scans as much of `bytes` from `from` on as the input holds. Returns the number of messages recorded. */
  scan(bytes: Uint8Array, from: number, limit = wasm.INPUT_SIZE): number {
    const size = Math.min(bytes.length - from, limit);
    this.input.set(size === bytes.length ? bytes : bytes.subarray(from, from + size));
    const count = this.wasm.scan(size, this.objects);
    this.consumed = this.wasm.consumed.value as number;
    this.fault = this.wasm.fault.value as number;
    return count;
  }

  get faultOffset(): number {
    return this.wasm.faultOffset.value as number;
  }
}
