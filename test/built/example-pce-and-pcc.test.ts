import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { expect, onTestFinished, test, vi } from 'vitest';

function start(...args) {
  const child = spawn(process.execPath, args);
  onTestFinished(() => void child.kill('SIGKILL'));
  let output = '';
  for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
  return {
    printed: (pattern) => vi.waitFor(() => (expect(output).toMatch(pattern), pattern.exec(output)), 30_000),
    async interrupt() {
      child.kill('SIGINT');
      const [status] = await once(child, 'close');
      return { status, lines: output.trim().split('\n') };
    },
  };
}

test('the example PCC gets a path from the example PCE, delegates it, and follows an update', async () => {
  // Inside the package, its own name resolves to dist.
  mkdirSync('build', { recursive: true });
  const outdir = mkdtempSync('build/examples-');
  onTestFinished(() => rmSync(outdir, { recursive: true }));
  await build({ entryPoints: ['examples/pce.ts', 'examples/pcc.ts'], format: 'esm', outdir });

  const pce = start(join(outdir, 'pce.js'), 'examples/network.json', '0');
  const [, port] = await pce.printed(/listening on 127\.0\.0\.1:(\d+)\n/);
  const pcc = start(join(outdir, 'pcc.js'), port);
  await pce.printed(/to-zrh moved/);

  expect(await pcc.interrupt()).toEqual({
    status: 0,
    lines: ['the PCE answers 16004', 'to-zrh is updated to 16003 16004'],
  });
  expect(await pce.interrupt()).toMatchObject({
    status: 0,
    lines: expect.arrayContaining(['to-zrh added: up']),
  });
});
