// zod's findings in the words of someone who edits a file.
import { distance } from 'fastest-levenshtein';
import { quote } from 'pcepkit';
import type { z } from 'zod';
import type { Path } from './document.js';

export interface Problem {
  readonly path: Path;
  readonly message: string;
}

/** The likeliest of `known` for a word that is not among them, or else all of them if they are few. */
export function hintFor(word: string, known: readonly string[]): string {
  const plain = (text: string): string => text.toLowerCase().replace(/[-_ ]/g, '');
  const gap = (other: string): number => distance(plain(word), plain(other));
  const [nearest] = known.toSorted((a, b) => gap(a) - gap(b));
  if (nearest !== undefined && gap(nearest) <= Math.min(2, word.length / 3))
    return `; did you mean ${nearest}?`;
  return known.length <= 8 ? `; expected ${known.join(', ')}` : '';
}

const KINDS: Readonly<Record<string, string>> = {
  object: 'keys with values',
  record: 'keys with values',
  array: 'a list',
};

/** For `safeParse`. A schema's own message goes before it. That of unknown keys only carries the known ones. */
export const wording: z.core.$ZodErrorMap = (issue) => {
  if (issue.code === 'unrecognized_keys')
    return JSON.stringify(Object.keys((issue.inst as z.ZodObject).shape));
  if (issue.code === 'invalid_value')
    return `expected ${issue.values.join(', ').replace(/, (?=[^,]*$)/, ' or ')}`;
  return issue.code === 'invalid_type' ? `expected ${KINDS[issue.expected] ?? issue.expected}` : undefined;
};

const isOtherKind = (issues: readonly z.core.$ZodIssue[]): boolean =>
  issues.every(
    (issue) =>
      !issue.path.length &&
      (issue.code === 'invalid_type' || (issue.code === 'invalid_union' && issue.errors.every(isOtherKind))),
  );

/** The issues must have been made with `wording` and `reportInput`. No message repeats a value. */
export function problemsOf(issues: readonly z.core.$ZodIssue[], base: Path = []): Problem[] {
  return issues.flatMap((issue): Problem[] => {
    const path = [...base, ...issue.path];
    if (issue.code === 'invalid_union' && issue.errors.length && issue.message === 'Invalid input')
      return problemsOf(issue.errors.find((one) => !isOtherKind(one)) ?? issue.errors.at(-1)!, path);
    if (issue.code === 'invalid_key') return problemsOf(issue.issues, path);
    if (issue.code === 'unrecognized_keys' && issue.message.startsWith('[')) {
      const known = JSON.parse(issue.message) as string[];
      return issue.keys.map((key) => ({
        path: [...path, key],
        message: `unknown key${hintFor(key, known)}`,
      }));
    }
    const isMissing = issue.code !== 'custom' && issue.input === undefined;
    return [{ path, message: isMissing ? `missing; ${issue.message}` : issue.message }];
  });
}

/** Such as `peers["192.0.2.1"].timers` or `access.allow[0]`. */
export const pathText = (path: Path): string =>
  path
    .map((step) =>
      typeof step === 'string' && /^[a-z$][\w-]*$/i.test(step) ? `.${step}` : `[${quote(step)}]`,
    )
    .join('')
    .replace(/^\./, '');
