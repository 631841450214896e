import { type Draft, mistake } from './draft.js';
import { JSON_COMMENT, parseJson } from './json.js';
import { readNodeLink } from './node-link.js';
import { readRepetita } from './repetita.js';
import { Scanner } from './scanner.js';

/** Tells the format from how the text starts, after any comments, and reads it. */
export async function draftOf(text: string): Promise<Draft> {
  const { at, next } = new Scanner(text, JSON_COMMENT);
  const head = text.slice(at, at + 4096);
  if (next === undefined) throw mistake(undefined, 'the file is empty');
  if (next === '{' || next === '[') return readNodeLink(parseJson(text), 'json');
  if (/^NODES[ \t]+\d+\s*$/im.test(head)) return readRepetita(text);
  throw mistake(at, 'this is not a topology in a known format');
}
