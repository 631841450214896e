// Mistakes of a caller that the compiler lets through, and that would otherwise pass unseen.
import { PcepError } from './errors.js';
import { quote } from './text.js';

/**
 * Throws `bad-option` if `given` has a key that is not `known`, so that a misspelt constraint or limit is not
 * ignored. The compiler insists that `known` has every key of the type.
 */
export function checkKeys<T extends object, const Key extends string>(
  what: string,
  given: T,
  known: readonly Key[] & ([keyof T] extends [Key] ? unknown : { missing: Exclude<keyof T, Key> }),
): void {
  if (typeof given !== 'object' || !given || Array.isArray(given) || given instanceof Promise)
    throw new PcepError(
      'bad-option',
      `${what} takes an object, not ${given instanceof Promise ? 'a promise' : quote(given)}`,
    );
  for (const key of Object.keys(given)) {
    if (known.includes(key as Key) || Reflect.get(given, key) === undefined) continue;
    throw new PcepError('bad-option', `${what} has no ${quote(key)}; it has ${known.join(', ')}`);
  }
}

/** Gives `result`, or throws if it is a promise. A hook that is not awaited would otherwise let everything through. */
export function synchronous<T>(hook: string, result: T): T {
  if (!(result instanceof Promise)) return result;
  result.catch(() => {});
  throw new PcepError('handler-failed', `${hook} must not be async: nothing waits for its promise`);
}
