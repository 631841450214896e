// The SNDlib native format: sections in brackets, with one node or link to a line.
import { quote } from 'pcepkit';
import { type Draft, type Entry, entry, limitElements, mistake, type Value } from './draft.js';
import { Scanner } from './scanner.js';
import { amountOf, draftOf, type SndlibLink } from './sndlib-network.js';

const WORD = /[^\s()]+/y;
const UNUSED_SECTIONS = ['DEMANDS', 'ADMISSIBLE_PATHS'];

function number(scanner: Scanner, what: string): Value {
  const value = scanner.take(WORD, what);
  amountOf(value);
  return value;
}

function bracketed<T>(scanner: Scanner, parseOne: (scanner: Scanner) => T): T[] {
  const items: T[] = [];
  scanner.expect('(');
  while (!scanner.accept(')')) limitElements(items.push(parseOne(scanner)));
  return items;
}

function parsePair(scanner: Scanner, what: string): Value[] {
  scanner.expect('(');
  const pair = [scanner.take(WORD, what), scanner.take(WORD, what)];
  scanner.expect(')');
  return pair;
}

function parseNode(scanner: Scanner): Entry {
  const id = scanner.take(WORD, 'a node or ")"');
  const { at, next } = scanner;
  return entry(id.at, {
    id,
    pos: next === '(' ? { at, items: parsePair(scanner, 'a coordinate') } : undefined,
  });
}

function parseModule(scanner: Scanner): Value {
  const capacity = number(scanner, 'the capacity of a module or ")"');
  number(scanner, 'the cost of the module');
  return capacity;
}

function parseLink(scanner: Scanner): SndlibLink {
  const name = scanner.take(WORD, 'a link or ")"');
  const [source, target] = parsePair(scanner, 'a node');
  const [installed, , routingCost] = ['capacity', 'capacity cost', 'routing cost', 'setup cost'].map((what) =>
    number(scanner, `the ${what}`),
  );
  return {
    at: name.at,
    name,
    source,
    target,
    installed,
    routingCost,
    modules: bracketed(scanner, parseModule),
  };
}

/** The words of a section, whatever its inner brackets. */
function parseWords(scanner: Scanner): Value[] {
  const words: Value[] = [];
  scanner.expect('(');
  for (let depth = 1; depth;) {
    if (scanner.accept('(')) depth++;
    else if (scanner.accept(')')) depth--;
    else words.push(scanner.take(/=|[^\s()=]+/y, '")"'));
  }
  return words;
}

function unitOf(meta: readonly Value[]): Value | undefined {
  const at = meta.findIndex(({ text }, i) => /^unit$/i.test(text!) && meta[i + 1]?.text === '=');
  // With nothing after its equals sign, the next word is the next key.
  return at < 0 || meta[at + 3]?.text === '=' ? undefined : meta[at + 2];
}

export function readSndlib(text: string): Draft {
  const scanner = new Scanner(text);
  const header = scanner.next === '?' ? scanner.take(/.*/y, 'the header') : undefined;
  const type = /type:\s*(\w+)/i.exec(header?.text ?? '')?.[1] ?? 'network';
  if (!/^network$/i.test(type)) throw mistake(header?.at, `this is an SNDlib ${quote(type)}, not a network`);
  let nodes: Entry[] | undefined, links: SndlibLink[] | undefined, meta: Value[] | undefined;
  const ignored: string[] = [];
  while (scanner.next !== undefined) {
    const title = scanner.take(WORD, 'a section');
    const name = title.text.toUpperCase();
    if (name === 'NODES' && !nodes) nodes = bracketed(scanner, parseNode);
    else if (name === 'LINKS' && !links) links = bracketed(scanner, parseLink);
    else if (name === 'META' && !meta) meta = parseWords(scanner);
    else if (!UNUSED_SECTIONS.includes(name))
      throw mistake(title.at, `unknown or repeated section ${quote(title.text)}`);
    else if (parseWords(scanner).length) ignored.push(name.toLowerCase());
  }
  if (!nodes || !links) throw scanner.unexpected(`the section ${nodes ? 'LINKS' : 'NODES'}`);
  return draftOf({ nodes, links, unit: unitOf(meta ?? []), ignored }, 'sndlib');
}
