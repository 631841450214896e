import { rmSync } from 'node:fs';
import { defineConfig } from 'tsup';
import { entries, external } from './scripts/entries.mjs';

const shared = {
  target: 'node20',
  external,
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
  { ...shared, entry: entries, format: ['esm', 'cjs'] },
  { ...shared, ...command, format: 'esm' },
]);
