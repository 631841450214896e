// The native format, and the NetworkX and D3 files that it is modelled on.
import { quote } from 'pcepkit';
import { repeatedKey } from './attributes.js';
import { type Draft, type Entry, type Field, field, isNull, mistake, type Value } from './draft.js';
import { LINK_VOCABULARY } from './keys.js';
import { fold, misspelling } from './spelling.js';
import { truth } from './values.js';
import { count, shown } from './wording.js';

const SECTIONS = ['directed', 'nodes', 'links', 'edges', 'multigraph'];

function sectionsOf(fields: readonly Field[]): [Map<string, Field>, ignored: string[]] {
  const sections = new Map<string, Field>();
  const ignored: string[] = [];
  for (const one of fields) {
    const name = fold(one.key).replace(/^edges$/, 'links');
    if (sections.has(name)) throw repeatedKey(one, sections.get(name)!);
    if (SECTIONS.includes(name)) sections.set(name, one);
    else if (name === 'adjacency') throw mistake(one.at, 'this is adjacency data; save it as node-link data');
    else {
      const reason = misspelling(one.key, SECTIONS);
      if (reason) throw mistake(one.at, reason);
      if (one.value.fields?.length !== 0) ignored.push(one.key);
    }
  }
  return [sections, ignored];
}

export function directedness(stated: Field | undefined): boolean {
  if (!stated || isNull(stated.value)) return false;
  const directed = truth(stated.value);
  if (directed !== undefined) return directed;
  throw mistake(stated.value.at, `${quote(stated.key)} must be true or false, not ${shown(stated.value)}`);
}

function itemsOf({ key, value }: Field): readonly Value[] {
  if (value.items ?? isNull(value)) return value.items ?? [];
  throw mistake(value.at, `${quote(key)} must be a list, not ${shown(value)}`);
}

export function recordOf(value: Value, noun: string): Entry {
  if (value.fields) return { at: value.at, fields: value.fields };
  throw mistake(value.at, `a ${noun} must be a record of keys and values, not ${shown(value)}`);
}

/** A list of records or of bare ids, or a record with the ids as its keys. */
function nodesOf(section: Field): Entry[] {
  const withId = (id: Value, fields: readonly Field[]): Entry => ({
    at: id.at,
    fields: [field('id', id), ...fields],
  });
  return (
    section.value.fields?.map(({ at, key, value }) =>
      withId({ at, text: key }, isNull(value) ? [] : recordOf(value, 'node').fields),
    ) ?? itemsOf(section).map((item) => (item.text ? withId(item, []) : recordOf(item, 'node')))
  );
}

const textOf = ({ fields }: Entry, name: string): string | undefined =>
  fields.find(({ key }) => key === name || fold(key) === name)?.value.text;

/** D3 nodes need no id. They go by their names if those differ, else by position. */
function identified(nodes: readonly Entry[], assumptions: string[]): readonly Entry[] {
  if (!nodes.length || nodes.some(({ fields }) => fields.some(({ key }) => fold(key) === 'id'))) return nodes;
  const names = nodes.map((node) => textOf(node, 'name'));
  const named = names.every(Boolean) && new Set(names).size === names.length;
  assumptions.push(`Took the id of ${count(nodes.length, 'node')} from the ${named ? 'name' : 'position'}.`);
  return nodes.map(({ at, fields }, i) => ({
    at,
    fields: [field('id', { at, text: named ? names[i] : String(i) }), ...fields],
  }));
}

/** Links count nodes by position when all their ends are numbers and no id is. */
function isIndexed(nodes: readonly Entry[], links: readonly Entry[]): boolean {
  const isNumber = (text = ''): boolean => /^\d+$/.test(text);
  const fits = ({ key, value }: Field): boolean => {
    const meaning = LINK_VOCABULARY.meanings.get(fold(key));
    if (meaning?.attribute !== 'source' && meaning?.attribute !== 'target') return true;
    return isNumber((meaning.read(value) as Value | undefined)?.text);
  };
  return (
    links.length > 0 &&
    links.every(({ fields }) => fields.every(fits)) &&
    !nodes.some((node) => isNumber(textOf(node, 'id')))
  );
}

export function readNodeLink(root: Value, format: 'json' | 'yaml'): Draft {
  const [sections, ignored] = sectionsOf(root.fields ?? []);
  const [nodeSection, linkSection] = [sections.get('nodes'), sections.get('links')];
  if (!nodeSection)
    throw mistake(root.at, 'a topology is a record with "nodes" and "links"; this has no "nodes"');
  const assumptions: string[] = [];
  const stated = nodesOf(nodeSection);
  const nodes = identified(stated, assumptions);
  const links = linkSection ? itemsOf(linkSection).map((item) => recordOf(item, 'link')) : [];
  const indexed = nodes.length > 0 && isIndexed(stated, links);
  if (indexed)
    assumptions.push(`Read the ends of ${count(links.length, 'link')} as positions among the nodes.`);
  const directed = directedness(sections.get('directed'));
  return { format, directed, nodes, links, indexed, ignored, assumptions };
}
