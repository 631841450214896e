// What the interop tests need from outside the repository, and what happens when it is not there.
import { accessSync, constants, existsSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { describe, test } from 'vitest';

/** Whether something is there, and what to say if it is not. */
export interface Prerequisite {
  readonly met: boolean;
  readonly lack: string;
}

/** A path in the folder of third-party material: $PCEPKIT_SHARED, or else ../shared beside the checkout. */
export function sharedPath(...parts: string[]): string {
  return resolve(process.env.PCEPKIT_SHARED || resolve(import.meta.dirname, '../..', '../shared'), ...parts);
}

export function sharedFile(...parts: string[]): Prerequisite {
  const path = sharedPath(...parts);
  return { met: existsSync(path), lack: `${path} is missing (PCEPKIT_SHARED names another folder)` };
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}

/** A program on the PATH, or at the given path if `name` has a slash. */
export function tool(name: string): Prerequisite {
  const folders = name.includes('/') ? [''] : (process.env.PATH ?? '').split(delimiter);
  return {
    met: folders.some((folder) => isExecutable(join(folder, name))),
    lack: `${name} is not installed`,
  };
}

/**
 * Like `describe`, but `body` is not run unless every prerequisite is met. One test then stands in for the
 * suite and names what is lacking: a skip, or with CI=true a failure, so that CI cannot pass by testing nothing.
 */
export function describeWith(name: string, prerequisites: readonly Prerequisite[], body: () => void): void {
  const lacking = prerequisites.flatMap(({ met, lack }) => (met ? [] : lack)).join('; ');
  if (!lacking) return void describe(name, body);
  (process.env.CI === 'true' ? test : test.skip)(`${name}: ${lacking}`, () => {
    throw new Error(lacking);
  });
}
