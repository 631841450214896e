// The JSON and printed forms of a value, both of which follow from its declaration.
import { PcepError, restate } from '../errors.js';
import { printable, quote } from '../text.js';
import type { Element } from './field-types.js';
import { arrayOf, fromJson, toJson } from './fields.js';
import { sight, type Sighted } from './names.js';
import type { Entry, Registry } from './registry.js';
import { refuse } from './writer.js';

type Properties = Record<string, unknown>;

export function entryOf(registry: Registry, element: unknown): Entry {
  const kind = (element as Partial<Element> | null)?.kind;
  if (typeof kind !== 'string') refuse('an object with a "kind"', element);
  const entry = registry.byKind.get(kind);
  if (!entry) throw new PcepError('misplaced', `${quote(kind)} is not declared by any loaded plugin`);
  return entry;
}

export function elementToJson(registry: Registry, element: Element): Properties {
  const json: Properties = Object.fromEntries(
    Object.entries(element).filter(([, value]) => value !== undefined),
  );
  for (const { name, field } of entryOf(registry, element).definition.layout.fields) {
    if (json[name] === undefined) continue;
    if (field.form === 'bits' || field.form === 'octets') json[name] = toJson(field, json[name]);
    if (field.form === 'children') {
      const convert = (child: unknown): unknown => elementToJson(registry, child as Element);
      json[name] = field.of === 'body' ? convert(json[name]) : arrayOf(json[name]).map(convert);
    }
  }
  return json;
}

export function elementFromJson(registry: Registry, json: unknown, parent = '', index?: number): Element {
  let path = parent;
  try {
    const { definition } = entryOf(registry, json);
    const here = parent ? `${parent}/${definition.kind}[${index}]` : definition.kind;
    const input = { ...(json as Properties) };
    for (const { name, field } of definition.layout.fields) {
      if (input[name] === undefined) continue;
      path = `${here}/${name}`;
      if (field.form === 'bits' || field.form === 'octets') input[name] = fromJson(field, input[name]);
      if (field.form === 'children') {
        const convert = (child: unknown, i: number): Element => elementFromJson(registry, child, here, i);
        input[name] = field.of === 'body' ? convert(input[name], 0) : arrayOf(input[name]).map(convert);
      }
    }
    path = here;
    return (definition as unknown as (input: Properties) => Element)(input);
  } catch (thrown) {
    throw thrown instanceof PcepError && thrown.path ? thrown : new PcepError(...restate(thrown), { path });
  }
}

function show(value: unknown): string {
  return typeof value === 'string' && /^[\w.:-]+$/.test(value) ? value : printable(JSON.stringify(value));
}

/** One line for each element, indented under its parent. A flag is shown by name when it is set. */
export function formatElement(
  registry: Registry,
  element: Element,
  describe: (element: Element, sighting: Sighted) => string | undefined,
): string {
  const lines: string[] = [];
  const visit = (current: Element, indent: string, parent?: Sighted): void => {
    const sighting = sight(entryOf(registry, current), current, parent);
    const remark = describe(current, sighting);
    const { tail } = sighting.entry.definition.layout;
    const list = tail?.field.form === 'children' ? tail.name : 'kind';
    const shallow = list === 'kind' ? current : { ...current, [list]: undefined };
    const words = Object.entries(elementToJson(registry, shallow))
      .filter(([name, value]) => name !== 'kind' && value !== false)
      .map(([name, value]) => printable(name) + (value === true ? '' : `=${show(value)}`));
    lines.push(
      indent + [printable(current.kind), ...words, remark && `(${remark})`].filter(Boolean).join(' '),
    );
    if (list === 'kind') return;
    for (const child of [Reflect.get(current, list) ?? []].flat() as Element[])
      visit(child, `${indent}  `, sighting);
  };
  visit(element, '');
  return lines.join('\n');
}
