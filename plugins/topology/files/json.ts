// JSON.parse will not do: it gives no places, hides a repeated key, and turns the AS number 1.10 into 1.1.
import { type Field, limitDepth, limitElements, mistake, type Value } from './draft.js';
import { Scanner } from './scanner.js';

export const JSON_COMMENT = /(?:#|\/\/).*|\/\*[^]*?(?:\*\/|$)/y;
const LITERAL = /(?:[+-]?[\d.][\w.+-]*|true|false|null|NaN|-?Infinity)(?!\w)/iy;

function unescaped(quoted: string, at: number): string {
  try {
    return JSON.parse(quoted) as string;
  } catch {
    throw mistake(at, 'this text has an escape that JSON does not know; write a backslash as \\\\');
  }
}

function parseString(scanner: Scanner): string {
  const { text, at } = scanner;
  let end = at + 1;
  for (; text[end] !== '"'; end += text[end] === '\\' ? 2 : 1) {
    if (end >= text.length) throw mistake(at, 'the file is cut short: this text has no closing quote');
    if (text[end] === '\n') throw mistake(at, 'this text has no closing quote');
  }
  scanner.skip(end + 1 - at);
  const inner = text.slice(at + 1, end);
  return inner.includes('\\') ? unescaped(`"${inner}"`, at) : inner;
}

function parseSeries<T>(scanner: Scanner, closer: string, parseOne: () => T): T[] {
  const series: T[] = [];
  while (!scanner.accept(closer)) {
    limitElements(series.push(parseOne()));
    if (scanner.next !== closer) scanner.expect(',', `"," or "${closer}"`);
  }
  return series;
}

function parseField(scanner: Scanner, depth: number): Field {
  const { at } = scanner;
  if (scanner.next !== '"') throw scanner.unexpected('a key in double quotes');
  const key = parseString(scanner);
  scanner.expect(':');
  return { at, key, value: parseValue(scanner, depth) };
}

function parseValue(scanner: Scanner, depth: number): Value {
  const { at } = scanner;
  limitDepth(at, depth);
  if (scanner.next === '"') return { at, text: parseString(scanner) };
  if (scanner.accept('['))
    return { at, items: parseSeries(scanner, ']', () => parseValue(scanner, depth + 1)) };
  if (scanner.accept('{'))
    return { at, fields: parseSeries(scanner, '}', () => parseField(scanner, depth + 1)) };
  const literal = scanner.take(LITERAL, 'a value');
  // Python writes NaN for an empty cell of a table.
  if (literal.text === 'NaN') return { at, text: '' };
  // It also writes 64500.0 for 64500, which must not pass for a dotted AS number or another id.
  return /^null$/i.test(literal.text) ? { at } : { at, text: literal.text.replace(/\.0$/, '') };
}

/** Takes comments and trailing commas too. */
export function parseJson(text: string): Value {
  const scanner = new Scanner(text, JSON_COMMENT);
  const value = parseValue(scanner, 0);
  if (scanner.next !== undefined) throw scanner.unexpected('the end of the file');
  return value;
}
