// Changing what is stored: merge patches, and waiting for the routers.
import type { Pce } from 'pcepkit';
import { z } from 'zod';
import { badRequest } from '../refusal.js';

export const wait = z.coerce
  .number()
  .min(0)
  .max(300)
  .default(0)
  .describe('Seconds to wait for the routers. The change is stored either way');

/** A JSON merge patch (RFC 7386) of the fields of `form`, except those that name the thing. */
export function patchOf(form: z.ZodObject, fixed: readonly string[]): z.ZodType<Record<string, unknown>> {
  const fields = Object.entries<z.ZodType>(form.shape).filter(([key]) => !fixed.includes(key));
  const nullable = (key: string, field: z.ZodType): z.ZodType =>
    key === 'bounds' ? z.record(z.string(), z.number().nullable()) : field;
  return z.strictObject(
    Object.fromEntries(fields.map(([key, field]) => [key, nullable(key, field).nullish()])),
  );
}

function merge(target: unknown, patch: unknown): unknown {
  if (typeof patch !== 'object' || Array.isArray(patch)) return patch;
  const merged: Record<string, unknown> = { ...(target as object) };
  for (const [key, value] of Object.entries(patch!)) {
    if (value === null) delete merged[key];
    else merged[key] = merge(merged[key], value);
  }
  return merged;
}

export function patched<Form>(form: z.ZodType<Form>, before: Form, patch: object): Form {
  const input = merge(before, patch);
  const result = form.safeParse(input, { reportInput: true });
  if (result.success) return result.data;
  throw badRequest(result.error);
}

/** Runs the changes with one `key` one at a time, so that no patch is made to what another is about to replace. */
export function createQueue(): <T>(change: () => Promise<T>, key?: string) => Promise<T> {
  const lasts = new Map<string, Promise<unknown>>();
  return (change, key = '') => {
    const result = (lasts.get(key) ?? Promise.resolve()).then(change);
    const last: Promise<unknown> = result
      .catch(() => {})
      .then(() => lasts.get(key) === last && lasts.delete(key));
    lasts.set(key, last);
    return result;
  };
}

/** Resolves when `holds`, which is asked after each change that `watch` tells of, or after `seconds`. */
export function until(
  pce: Pce,
  seconds: number,
  watch: (watcher: () => void) => () => void,
  holds: () => boolean,
): Promise<void> {
  if (!seconds || holds()) return Promise.resolve();
  return new Promise((resolve) => {
    const finish = (): void => [resolve, ...stops].forEach((stop) => stop());
    const stops = [
      watch(() => holds() && finish()),
      pce.clock.after(1000 * seconds, finish),
      pce.on('close', finish),
    ];
  });
}
