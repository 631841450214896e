import { getSystemErrorMap } from 'node:util';

/** Exit statuses. `no` is an answer, such as no path or a malformed message; `unusable` is bad usage or input. */
export const Status = { done: 0, no: 1, unusable: 2 } as const;
export type Status = (typeof Status)[keyof typeof Status];

/** What went wrong, in words and without a stack trace. */
export function explain(thrown: unknown): string {
  return thrown instanceof Error ? thrown.message : String(thrown);
}

/** Says what was being done, and why it failed. A system error loses its code and the name of the call. */
export function failure(doing: string, cause: unknown): Error {
  const errno = (cause as NodeJS.ErrnoException | undefined)?.errno ?? 0;
  return new Error(`${doing}: ${getSystemErrorMap().get(errno)?.[1] ?? explain(cause)}`, { cause });
}
