import { quote } from 'pcepkit';
import { repeatedKey } from './attributes.js';
import {
  type Draft,
  type Entry,
  type Field,
  field,
  limitDepth,
  limitElements,
  mistake,
  type Value,
} from './draft.js';
import { decodeEntities } from './entities.js';
import { directedness, recordOf } from './node-link.js';
import { Scanner } from './scanner.js';
import { fold, misspelling } from './spelling.js';

const KEY = /[\p{L}_][^\s[\]"#]*/uy;
const WORD = /[^\s[\]"#]+/y;
const STRING = /"[^"]*"/y;

/** GML writes a list by repeating its key. */
const LIST_KEY = /^((source|target)?address(es)?|prefix(es)?|areas|srgb|srlgs?|unreserved|pos)$/;
/** NetworkX puts this before the only item of a list. */
const LIST_MARK = '_networkx_list_start';

function parseValue(scanner: Scanner, depth: number): Value {
  const { at } = scanner;
  limitDepth(at, depth);
  if (scanner.accept('[')) {
    const fields: Field[] = [];
    while (!scanner.accept(']')) limitElements(fields.push(parseField(scanner, depth + 1)));
    return { at, fields };
  }
  if (scanner.next !== '"') return scanner.take(WORD, 'a value');
  return { at, text: decodeEntities(scanner.take(STRING, 'text with a closing quote').text.slice(1, -1)) };
}

function parseField(scanner: Scanner, depth: number): Field {
  const { at, text } = scanner.take(KEY, depth ? 'a key or "]"' : 'a key');
  return { at, key: text, value: parseValue(scanner, depth) };
}

function entryOf({ at, key: noun, value }: Field): Entry {
  const fields: Field[] = [];
  const lists = new Map<string, Value[]>();
  for (const one of recordOf(value, fold(noun)).fields) {
    const name = fold(one.key);
    if (!LIST_KEY.test(name)) fields.push(one);
    else if (one.value.text === LIST_MARK) continue;
    else if (lists.has(name)) lists.get(name)!.push(one.value);
    else lists.set(name, [one.value]);
  }
  for (const [key, items] of lists)
    fields.push(field(key, items[1] ? { at: items[0]!.at, items } : items[0]!));
  return { at, fields };
}

/** A slip in the word `node` or `edge` would lose a router or a link. */
function refuseSlip({ at, key, value }: Field): void {
  const reason = value.fields?.some((inner) => /^(id|source)$/i.test(inner.key))
    ? `a graph has node and edge records, not ${quote(key)}`
    : misspelling(key, ['directed']);
  if (reason) throw mistake(at, reason);
}

function graphOf(text: string): Entry {
  const scanner = new Scanner(text);
  const graphs: Field[] = [];
  while (scanner.next !== undefined) {
    const one = parseField(scanner, 0);
    if (fold(one.key) === 'graph') graphs.push(one);
    else if (one.value.fields) throw mistake(one.at, `${quote(one.key)} is outside the graph`);
  }
  const [graph, second] = graphs;
  if (second) throw mistake(second.at, 'a second graph starts here; a file holds one topology');
  return recordOf(graph?.value ?? { at: 0 }, 'graph');
}

export function readGml(text: string): Draft {
  const { fields } = graphOf(text);
  const named = (name: string): Field[] => fields.filter(({ key }) => fold(key) === name);
  const [directed, again] = named('directed');
  if (again) throw repeatedKey(again, directed!);
  const others = fields.filter(({ key }) => !/^(node|edge|directed|multigraph)$/.test(fold(key)));
  others.forEach(refuseSlip);
  return {
    format: 'gml',
    directed: directedness(directed),
    nodes: named('node').map(entryOf),
    links: named('edge').map(entryOf),
    ignored: others.map(({ key }) => key),
  };
}
