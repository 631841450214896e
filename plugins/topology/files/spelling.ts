import { quote } from 'pcepkit';

/** Comparing takes the product of two lengths, so longer words get no suggestion. */
const LONGEST_WORD = 64;

/** A key without its letter case and separators, so that `igp_metric` and `IGP-Metric` are `igpMetric`. */
export const fold = (key: string): string => key.toLowerCase().replace(/[\s_-]/g, '');

/** The same for ids that look the same: with spaces around them, or with accents composed differently. */
export const lookOf = (id: string): string => id.trim().normalize();

/** Whether at most `edits` insertions, deletions, replacements or swaps of neighbours turn `a` into `b`. */
function within(a: string, b: string, edits: number): boolean {
  if (a === b) return true;
  if (!edits || Math.abs(a.length - b.length) > edits) return false;
  let same = 0;
  while (a[same] === b[same]) same++;
  const rest = (fromA: number, fromB: number): boolean =>
    within(a.slice(same + fromA), b.slice(same + fromB), edits - 1);
  const swapped = a[same] === b[same + 1] && a[same + 1] === b[same];
  return rest(1, 1) || rest(1, 0) || rest(0, 1) || (swapped && rest(2, 2));
}

/** Real words that happen to be one slip away from a key. */
const WORDS = new Set('altitude bgpmetric codes decay lines modes notes ops relay reserved sinks'.split(' '));

const letters = (word: string): string => [...word].sort().join('');

function isSlip(word: string, key: string): boolean {
  // Too many words are one letter away from a short key, so there only a swap counts.
  if (key.length < 5) return within(word, key, 1) && letters(word) === letters(key);
  return within(word, key, key.length < 9 ? 1 : 2);
}

/** Why an unknown key is refused, if it looks like a slip for one of `keys`. */
export function misspelling(key: string, keys: readonly string[]): string | undefined {
  const word = fold(key);
  if (/^(_|x-)/i.test(key) || WORDS.has(word)) return undefined;
  const meant = keys.find((known) => isSlip(word, fold(known)));
  return meant && `unknown key ${quote(key)}; did you mean ${quote(meant)}?`;
}

/** The end of a message that offers the id closest to `id`, or nothing. */
export function suggestion(id: string, ids: readonly string[]): string {
  if (id.length > LONGEST_WORD) return '';
  const plain = (text: string): string => fold(text.normalize('NFKC'));
  const word = plain(id);
  for (let edits = 0; edits <= Math.min(2, word.length / 3); edits++) {
    const meant = ids.find((known) => within(word, plain(known), edits));
    if (meant) return `; did you mean ${quote(meant)}?`;
  }
  return '';
}
