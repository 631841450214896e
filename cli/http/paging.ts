// Lists are sorted, and a page starts after a key. What comes and goes between two pages shifts nothing.
import { z } from 'zod';
import { Refusal } from './refusal.js';

const MAX_LIMIT = 5000;

/** The parameters of every list. */
export const paging = {
  limit: z.coerce.number().int().min(1).max(MAX_LIMIT).default(100).describe('The most items on this page'),
  after: z.string().optional().describe('The `next` of the page before'),
  q: z.string().optional().describe('Only items with this text in a name, in either case'),
};

/** One page of a list. */
export interface Page<Item> {
  items: Item[];
  total: number;
  next?: string;
}

export function pageOf<Item>(item: z.ZodType<Item, Item>): z.ZodType<Page<Item>, Page<Item>> {
  return z.object({
    items: z.array(item),
    total: z.int().describe('How many match, on all pages together'),
    next: z.string().optional().describe('Absent on the last page'),
  });
}

type Key = readonly string[];

function endOfDigits(text: string, at: number): number {
  while (text.charCodeAt(at) >= 48 && text.charCodeAt(at) <= 57) at++;
  return at;
}

/** Puts `r2` before `r10`. Unlike a collator it never ties different texts, and it is quick enough for a million. */
function compareNames(a: string, b: string): number {
  if (a === b) return 0;
  let at = 0;
  while (a.charCodeAt(at) === b.charCodeAt(at)) at++;
  const [endA, endB] = [endOfDigits(a, at), endOfDigits(b, at)];
  const inNumber = (endA > at && endB > at) || endOfDigits(a, at - 1) >= at;
  if (inNumber && endA !== endB) return endA - endB;
  return a < b ? -1 : 1;
}

function compareKeys(a: Key, b: Key): number {
  for (let i = 0; i < a.length; i++) if (a[i] !== b[i]) return compareNames(a[i]!, b[i] ?? '');
  return 0;
}

function keyIn(cursor: string): Key {
  try {
    return z
      .array(z.string())
      .min(1)
      .parse(JSON.parse(Buffer.from(cursor, 'base64url').toString()));
  } catch {
    throw new Refusal(400, 'bad-request', 'after: expected the "next" of an earlier page');
  }
}

/** How the things of one list are ordered, searched and shown. */
export interface Listing<Thing, Item> {
  /** No two have the same. */
  key(thing: Thing): Key;
  /** What `q` searches. Default: the key. */
  words?(thing: Thing): readonly (string | undefined)[];
  show(thing: Thing): Item;
}

/** Picks a page in one pass, without sorting the whole list. */
export function paginate<Thing, Item>(
  things: Iterable<Thing>,
  { limit, after, q }: { limit: number; after?: string; q?: string },
  { key, words = key, show }: Listing<Thing, Item>,
): Page<Item> {
  const [start, sought] = [after ? keyIn(after) : undefined, q?.trim().toLowerCase()];
  const chosen: { thing: Thing; key: Key }[] = [];
  const trim = (): void => void chosen.sort((a, b) => compareKeys(a.key, b.key)).splice(limit);
  let [total, ahead] = [0, 0];
  let worst: Key | undefined;
  for (const thing of things) {
    if (sought && !words(thing).some((word) => word?.toLowerCase().includes(sought))) continue;
    total++;
    const own = key(thing);
    if (start && compareKeys(own, start) <= 0) continue;
    ahead++;
    if ((worst && compareKeys(own, worst) > 0) || chosen.push({ thing, key: own }) < 2 * limit) continue;
    trim();
    worst = chosen.at(-1)!.key;
  }
  trim();
  const next =
    ahead > limit ? Buffer.from(JSON.stringify(chosen.at(-1)!.key)).toString('base64url') : undefined;
  return { items: chosen.map(({ thing }) => show(thing)), total, next };
}
