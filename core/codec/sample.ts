import { PcepError } from '../errors.js';
import { quote } from '../text.js';
import type { Message } from './definitions.js';
import type { Element, OctetsField, Random } from './field-types.js';
import { below, u8 } from './fields.js';
import type { Entry, Registry } from './registry.js';
import { Writer } from './writer.js';

const MAX_SAMPLE_DEPTH = 4;
const MAX_ATTEMPTS = 100;
const pick = <T>(random: Random, items: readonly T[]): T | undefined => items[below(random, items.length)];

let scratch: Writer | undefined;

/** Only a TLV is padded. Any other element needs a last field that happens to end on a word. */
function sampleToWord(field: OctetsField<unknown>, offset: number, random: Random): unknown {
  scratch ??= new Writer();
  for (let attempt = 0; ; attempt++) {
    const value = field.sample(random);
    scratch.position = offset;
    field.write(scratch, value);
    if (scratch.position % 4 === 0 || attempt === MAX_ATTEMPTS) return value;
  }
}

/** A random value of `entry`. `inside` is a chain of descendants that it must contain. */
function sampleElement(entry: Entry, random: Random, inside: readonly Entry[], depth: number): Element {
  const { category, layout } = entry.definition;
  const value: Record<string, unknown> = {};
  for (const { name, field } of layout.fields) {
    if (field.form === 'octets' && name === layout.tail?.name && category !== 'tlv') {
      value[name] = sampleToWord(field, layout.fixed, random);
    } else if (field.form === 'bits' || field.form === 'octets') value[name] = field.sample(random);
    if (field.form === 'irregular') Object.assign(value, field.sample(random));
    if (field.form === 'counted')
      value[name] = Array.from({ length: below(random, 7) }, () => u8.sample(random));
    if (field.form === 'flags') {
      for (const [member, bits] of Object.entries(field.members)) {
        value[member] = typeof bits === 'number' ? random() < 0.5 : bits.field.sample(random);
      }
      const added = (entry.flags.get(name) ?? []).filter(() => random() < 0.5);
      if (added.length) value[name] = Object.fromEntries(added.map(({ kind }) => [kind, true]));
    }
    if (field.form === 'children') {
      const members = [...entry.children!.members.values()];
      const extra = depth < MAX_SAMPLE_DEPTH && category !== 'message' ? below(random, 3) : 0;
      const others = Array.from({ length: extra }, () => pick(random, members) ?? []).flat();
      const [next, ...deeper] = inside;
      const children = others.map((other) => sampleElement(other, random, [], depth + 1));
      if (next) children.unshift(sampleElement(next, random, deeper, depth + 1));
      const unknownBody = { kind: 'unknown-vendor-body', enterprise: 0xffffffff, body: new Uint8Array(4) };
      value[name] = field.of === 'body' ? (children[0] ?? unknownBody) : children;
    }
  }
  return (entry.definition as unknown as (input: object) => Element)(value);
}

/** A message that holds a random value of `kind`, inside whatever parents it needs. */
export function sampleMessage(registry: Registry, kind: string, random: Random): Message {
  const chains = [...registry.messages.members.values()].map((entry) => [entry]);
  const seen = new Set<Entry>();
  for (const chain of chains) {
    const last = chain.at(-1)!;
    if (last.definition.kind === kind) return sampleElement(chain[0]!, random, chain.slice(1), 0) as Message;
    for (const child of last.children?.members.values() ?? []) {
      if (!seen.has(child)) chains.push([...chain, child]);
      seen.add(child);
    }
  }
  throw new PcepError('misplaced', `${quote(kind)} has no place in any message of this codec`);
}
