import { createRequire } from 'node:module';

export const { version } = createRequire(import.meta.url)('pcepkit/package.json') as { version: string };
