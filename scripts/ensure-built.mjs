// Lets `npm start` and `npm test` work in a fresh clone: installs and builds whatever is missing or stale.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

function npm(...args) {
  // Standard output is kept for the command that the user asked for.
  const { status } = spawnSync('npm', args, { stdio: ['ignore', 2, 2], shell: process.platform === 'win32' });
  if (status !== 0) process.exit(status ?? 1);
}

function newest(path) {
  const stat = statSync(path);
  const inside = stat.isDirectory() ? readdirSync(path).map((name) => newest(join(path, name))) : [];
  return Math.max(stat.mtimeMs, ...inside);
}

const stale = (output, sources) =>
  !existsSync(output) || sources.some((path) => newest(path) > newest(output));

const { dependencies, devDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
const needed = Object.keys({ ...dependencies, ...devDependencies });
if (!needed.every((name) => existsSync(`node_modules/${name}`)))
  npm('ci', '--include=dev', '--ignore-scripts', '--no-audit');
if (stale('build/search.ts', ['assembly', 'asconfig.json'])) npm('run', '--silent', 'build:wasm');
if (stale('dist/dashboard/index.html', ['cli/dashboard', 'scripts/build-dashboard.mjs', 'package.json']))
  npm('run', '--silent', 'build:dashboard');
const sources = ['build/search.ts', 'core', 'plugins', 'sim', 'package.json', 'tsup.config.js'];
if (stale('dist/cli.js', [...sources, 'cli']) || stale('dist/index.js', sources))
  npm('run', '--silent', 'build:js');
// The types take longer than all the rest, and nothing that only runs needs them.
if (process.argv.includes('--types') && stale('dist/index.d.cts', sources))
  npm('run', '--silent', 'build:types');
