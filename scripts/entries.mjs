import { readdirSync } from 'node:fs';

/** The package's entry points: the source of each file in dist. */
export const entries = {
  index: 'core/index.ts',
  sim: 'sim/index.ts',
  testing: 'sim/testing/index.ts',
  ...Object.fromEntries(readdirSync('plugins').map((name) => [name, `plugins/${name}/index.ts`])),
};

// Entries import each other by package name, as a plugin outside this repository does. Each declaration
// then exists once per module format, whichever entries a program loads.
export const external = [/^pcepkit(\/|$)/];
