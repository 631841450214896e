import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { build } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';

test('the multicast example delivers one copy to each leaf, and ends by itself', async () => {
  // Inside the package, its own name resolves to dist.
  mkdirSync('build', { recursive: true });
  const outdir = mkdtempSync('build/examples-');
  onTestFinished(() => rmSync(outdir, { recursive: true }));
  await build({ entryPoints: ['examples/multicast.ts'], format: 'esm', outdir });

  const limits = { timeout: 30_000, killSignal: 'SIGKILL' };
  const { stdout, stderr } = await promisify(execFile)(
    process.execPath,
    [join(outdir, 'multicast.js')],
    limits,
  );
  expect([stdout.trim().split('\n').sort(), stderr]).toEqual([
    ['ams > fra', 'ams > fra > vie', 'ams > fra > zrh'],
    '',
  ]);
});
