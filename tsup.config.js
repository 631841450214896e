import { readdirSync, rmSync } from 'node:fs';
import { defineConfig } from 'tsup';

const entry = {
  index: 'core/index.ts',
  sim: 'sim/index.ts',
  testing: 'sim/testing/index.ts',
  ...Object.fromEntries(readdirSync('plugins').map((name) => [name, `plugins/${name}/index.ts`])),
};

// Entries import each other by package name, as a plugin outside this repository does. Each declaration
// then exists once per module format, whichever entries a program loads.
const shared = {
  target: 'node20',
  external: [/^pcepkit(\/|$)/],
  removeNodeProtocol: false,
  splitting: false,
  silent: true,
};

// The command is split, so that `decode` does not wait for what only `pce` loads. The pieces are named by hashes.
rmSync('dist/cli', { recursive: true, force: true });
const command = {
  entry: { cli: 'cli/main.ts' },
  splitting: true,
  esbuildOptions: (options) => void (options.chunkNames = 'cli/[name]-[hash]'),
};

export default defineConfig([
  { ...shared, entry, format: ['esm', 'cjs'], dts: true },
  { ...shared, ...command, format: 'esm' },
]);
