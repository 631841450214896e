import { readdirSync } from 'node:fs';

export default {
  entryPoints: [
    'core/index.ts',
    ...readdirSync('plugins').map((name) => `plugins/${name}/index.ts`),
    'sim/index.ts',
    'sim/testing/index.ts',
  ],
  out: 'docs/api',
  readme: 'none',
  excludeInternal: true,
  excludePrivate: true,
  // Links to the source would need the address of a repository.
  disableSources: true,
};
