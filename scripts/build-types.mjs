// Writes one declaration file per entry. Given the source, the bundler would compile it once for each folder, which
// takes minutes. So tsc compiles it once, and the bundler only joins what tsc wrote.
import { execFileSync } from 'node:child_process';
import { copyFileSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { build } from 'tsup';
import { entries, external } from './entries.mjs';

rmSync('build/types', { recursive: true, force: true });
const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');
execFileSync(process.execPath, [tsc, '--project', 'tsconfig.types.json'], { stdio: 'inherit' });

const entry = Object.fromEntries(
  Object.entries(entries).map(([name, source]) => [name, `build/types/${source.replace(/\.ts$/, '.d.ts')}`]),
);
const dts = { only: true, compilerOptions: { paths: {} } };
await build({ config: false, entry, external, format: 'esm', dts, silent: true });
for (const name of Object.keys(entries)) copyFileSync(`dist/${name}.d.ts`, `dist/${name}.d.cts`);
