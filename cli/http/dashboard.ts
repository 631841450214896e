// The files of the dashboard, which scripts/build-dashboard.mjs makes.
import { readFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { failure } from '../failure.js';
import type { Api } from './api.js';

const TYPES = {
  'index.html': 'text/html; charset=utf-8',
  'main.js': 'text/javascript; charset=utf-8',
  'style.css': 'text/css; charset=utf-8',
  'icon.svg': 'image/svg+xml',
  'land.json': 'application/json',
};

/** They hold nothing about the network, so they need no token. The page asks for one. */
export function serveDashboard(api: Api): void {
  const folder = join(
    dirname(createRequire(import.meta.url).resolve('pcepkit/package.json')),
    'dist/dashboard',
  );
  for (const [name, type] of Object.entries(TYPES)) {
    const url = name === 'index.html' ? '/' : `/dashboard/${name}`;
    api.get(url, { schema: { hide: true, security: [] } }, async (_, reply) => {
      const content = await readFile(join(folder, name)).catch((cause: unknown) => {
        throw failure(`cannot read ${name} of the dashboard, which npm run build makes`, cause);
      });
      return reply.type(type).send(content);
    });
  }
}
