import { fileURLToPath } from 'node:url';
import { defineConfig } from 'vitest/config';

const root = fileURLToPath(new URL('.', import.meta.url));
const resolve = {
  alias: [
    { find: /^pcepkit$/, replacement: `${root}core/index.ts` },
    { find: /^pcepkit\/sim$/, replacement: `${root}sim/index.ts` },
    { find: /^pcepkit\/testing$/, replacement: `${root}sim/testing/index.ts` },
    { find: /^pcepkit\/(.+)$/, replacement: `${root}plugins/$1/index.ts` },
    { find: /^#wasm\/(.+)$/, replacement: `${root}build/$1.ts` },
  ],
};

// No test may touch the state folder of whoever runs it.
process.env.XDG_STATE_HOME = `${root}build/state`;

export default defineConfig({
  test: {
    // The default leaves one core idle, which on a small machine is half of it.
    maxWorkers: '100%',
    projects: [
      {
        resolve,
        test: {
          name: 'unit',
          include: ['test/**/*.test.ts'],
          exclude: ['test/interop/**', 'test/built/**'],
          testTimeout: 60_000,
          // Registries are values, so test files share nothing, and loading the source once halves the time.
          isolate: false,
        },
      },
      {
        resolve,
        test: { name: 'built', include: ['test/built/*.test.ts'], testTimeout: 60_000, isolate: false },
      },
      {
        resolve,
        test: {
          name: 'interop',
          include: ['test/interop/*.test.ts'],
          testTimeout: 120_000,
          hookTimeout: 60_000,
        },
      },
    ],
  },
});
