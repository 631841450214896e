// npm run bench -- [--only codec|paths|ls] [REPETITA-GRAPH]
import { cpus } from 'node:os';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { benchCodec } from './codec.js';

async function main(): Promise<void> {
  const {
    values: { only },
    positionals: [graph],
  } = parseArgs({ options: { only: { type: 'string' } }, allowPositionals: true });
  const suites: Record<string, () => Promise<void>> = {
    codec: benchCodec,
    ls: async () => (await import('./ls.js')).benchLinkState(),
    // npm runs scripts in the package's root, and says in INIT_CWD where the user was.
    paths: async () =>
      (await import('./paths.js')).benchPaths(graph && resolve(process.env.INIT_CWD ?? '', graph)),
  };
  const names = Object.keys(suites);
  if (only && !names.includes(only)) throw new Error(`--only takes one of ${names.join(', ')}`);
  console.log(`Node ${process.version} on ${cpus()[0]?.model ?? process.arch}\n`);
  for (const name of only ? [only] : names) await suites[name]!();
}

try {
  await main();
} catch (thrown) {
  console.error(`The benchmark failed: ${thrown instanceof Error ? thrown.message : String(thrown)}`);
  process.exitCode = 1;
}
