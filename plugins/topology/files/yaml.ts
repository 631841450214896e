import { printable, quote } from 'pcepkit';
import type * as Yaml from 'yaml';
import { type Field, limitDepth, MAX_EXPANSION, mistake, type Value } from './draft.js';
import { fold } from './spelling.js';

/** The parser holds about a hundred times the text in memory. */
const MAX_MEBIBYTES = 8;

/** YAML takes neither tabs nor no-break spaces as layout, but editors and web pages put them there. */
export function withPlainSpaces(text: string): string {
  return text.replace(/^[ \t\xa0]+|[:-]\xa0/gm, (gap) => gap.replaceAll('\t', '  ').replaceAll('\xa0', ' '));
}

/** Keys that `<<` brings in give way to a record's own, and to those brought in earlier. */
function merged(fields: readonly Field[]): readonly Field[] {
  const own = fields.filter(({ key }) => key !== '<<');
  if (own.length === fields.length) return fields;
  const taken = new Set(own.map(({ key }) => fold(key)));
  const sources = fields.flatMap(({ key, value }) => (key === '<<' ? (value.items ?? value) : []));
  for (const source of sources) {
    if (!source.fields) throw mistake(source.at, '"<<" takes a record or a list of records');
    for (const one of source.fields) if (!taken.has(fold(one.key))) own.push(one);
    for (const { key } of source.fields) taken.add(fold(key));
  }
  return own;
}

class Converter {
  private readonly anchors = new Map<string, { value: Value; size: number }>();
  /** Characters that aliases have stood for so far. */
  private expansion = 0;

  constructor(private readonly yaml: typeof Yaml) {}

  convert(node: Yaml.ParsedNode, depth: number): Value {
    const [at, end] = node.range;
    limitDepth(at, depth);
    if (this.yaml.isAlias(node)) return this.resolve(node.source, at);
    const before = this.expansion;
    const value = this.contentOf(node, at, depth + 1);
    if (node.anchor) this.anchors.set(node.anchor, { value, size: end - at + this.expansion - before });
    return value;
  }

  private contentOf(node: Exclude<Yaml.ParsedNode, Yaml.Alias>, at: number, depth: number): Value {
    if (this.yaml.isSeq(node)) return { at, items: node.items.map((item) => this.convert(item, depth)) };
    if (this.yaml.isScalar(node)) {
      const text = String(node.value ?? '');
      return node.type === 'PLAIN' && /^(|~|null)$/i.test(text) ? { at } : { at, text };
    }
    const fields = node.items.map(({ key, value }): Field => {
      const { at, text = '' } = this.convert(key, depth);
      return { at, key: text, value: value ? this.convert(value, depth) : { at } };
    });
    return { at, fields: merged(fields) };
  }

  private resolve(name: string, at: number): Value {
    const anchor = this.anchors.get(name);
    if (!anchor) throw mistake(at, `no anchor ${quote(name)} is complete before this alias`);
    this.expansion += anchor.size;
    if (this.expansion > MAX_EXPANSION) throw mistake(at, 'the aliases stand for too much text');
    return anchor.value;
  }
}

export async function parseYaml(text: string): Promise<Value> {
  if (text.length > MAX_MEBIBYTES * 2 ** 20) {
    throw mistake(undefined, `YAML is limited to ${MAX_MEBIBYTES} MiB; save this as JSON`);
  }
  const yaml = await import('yaml');
  // The failsafe schema leaves 1.10, 010 and no as text. The library's own check of keys is quadratic.
  const documents = yaml.parseAllDocuments(text, {
    schema: 'failsafe',
    uniqueKeys: false,
    prettyErrors: false,
  });
  const [error] = documents.flatMap(({ errors }) => errors);
  if (error?.code === 'RESOURCE_EXHAUSTION') limitDepth(error.pos[0], Infinity);
  if (error) throw mistake(error.pos[0], `bad YAML: ${printable(error.message.slice(0, 200))}`);
  const [root, second] = documents.flatMap(({ contents }) => (yaml.isCollection(contents) ? [contents] : []));
  if (second) throw mistake(second.range[0], 'a second YAML document starts here; a file holds one topology');
  return root ? new Converter(yaml).convert(root, 0) : { at: 0 };
}
