import { defineConfig } from 'tsup';
import { external } from '../scripts/entries.mjs';

export default defineConfig({
  entry: ['bench/main.ts', 'bench/worker.ts', 'bench/routers/main.ts'],
  outDir: 'build/bench',
  format: 'esm',
  target: 'node20',
  external: [...external, 'benny', /^ngraph\./],
  clean: true,
  silent: true,
});
