import { PcepError, quote } from 'pcepkit';
import { type Changes, COMMIT_LIMITS, type Json } from './store.js';

/** A commit as back ends see it: JSON text by key, or undefined for a deletion. */
export type Texts = ReadonlyMap<string, string | undefined>;

const encoder = new TextEncoder();
const sizeOf = (text: string): number => encoder.encode(text).length;

/** Half of a surrogate pair would not come back from UTF-8 as it went in. */
const UNSTORABLE = /[\p{Surrogate}\p{Control}]/u;

function checkKey(key: string): void {
  if (typeof key !== 'string' || !key || UNSTORABLE.test(key))
    throw new PcepError('bad-value', `${quote(key)} is not a key: it must be Unicode text with no controls`);
  if (sizeOf(key) > COMMIT_LIMITS.keyBytes)
    throw new PcepError('too-long', `key ${quote(key)} is longer than ${COMMIT_LIMITS.keyBytes} bytes`);
}

/** JSON.stringify would silently turn these into something else. */
function isJson(value: unknown, inList: boolean): boolean {
  if (value === undefined) return !inList;
  if (typeof value === 'number') return Number.isFinite(value);
  if (typeof value !== 'object') return typeof value === 'string' || typeof value === 'boolean';
  return (
    value === null || Array.isArray(value) || Object.prototype.toString.call(value) === '[object Object]'
  );
}

function textOf(key: string, value: Json): string {
  try {
    return JSON.stringify(value, function (this: Record<string, unknown>, member, found: unknown) {
      if (isJson(this[member], Array.isArray(this))) return found;
      throw new Error(`${member ? quote(member) : 'it'} has no JSON form`);
    });
  } catch (cause) {
    const why = (cause as Error).message;
    throw new PcepError('bad-value', `cannot store the value of ${quote(key)}: ${why}`, { cause });
  }
}

/** Checks a commit and takes a copy of it. Of two changes to one key the last counts. */
export function textsOf(changes: Changes): Texts {
  const texts = new Map<string, string | undefined>();
  for (const [key, value] of Symbol.iterator in changes ? changes : Object.entries(changes)) {
    checkKey(key);
    texts.set(key, value === undefined ? undefined : textOf(key, value));
  }
  const { keys, bytes } = COMMIT_LIMITS;
  if (texts.size > keys)
    throw new PcepError('too-long', `a commit may change ${keys} keys, and this one has ${texts.size}`);
  let size = 0;
  for (const [key, text = ''] of texts) size += sizeOf(key) + sizeOf(text);
  if (size > bytes)
    throw new PcepError('too-long', `a commit may hold ${bytes} bytes, and this one has ${size}`);
  return texts;
}

export const parseFrozen = (text: string): Json =>
  JSON.parse(text, (_, value: unknown) => Object.freeze(value));
