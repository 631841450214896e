// Runs programs against dist, through the package's name and its exports map, as a user's would.
import { spawnSync } from 'node:child_process';
import { existsSync, readdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { REPORT_WITH_VENDOR_TLV } from '../cli/messages.js';
import { folderWith } from '../cli/run.js';

const entries = ['index', 'sim', 'testing', ...readdirSync('plugins')];
const nameOf = (entry) => (entry === 'index' ? 'pcepkit' : `pcepkit/${entry}`);

/** Runs `main` in a project that has the package installed, and gives the JSON that it prints. */
function runProgram(main, files = {}) {
  const cwd = folderWith({ 'main.mjs': main, 'node_modules/.keep': '', ...files });
  symlinkSync(process.cwd(), join(cwd, 'node_modules/pcepkit'), 'junction');
  const { stdout, stderr } = spawnSync(process.execPath, ['main.mjs'], { cwd, encoding: 'utf8' });
  expect(stderr).toBe('');
  return JSON.parse(stdout);
}

describe('the built package', () => {
  test('gives the exports of every entry to both import and require', async () => {
    const names = entries.map(nameOf);
    const exported = {};
    for (const name of names) exported[name] = Object.keys(await import(name)).sort();
    const loaded = runProgram(`
      import { createRequire } from 'node:module';
      const [imported, required] = [{}, {}];
      for (const name of ${JSON.stringify(names)}) {
        imported[name] = Object.keys(await import(name)).sort();
        required[name] = Object.keys(createRequire(import.meta.url)(name)).sort();
      }
      console.log(JSON.stringify([imported, required]));`);
    expect(loaded).toEqual([exported, exported]);
  });

  test('has types for both module formats', () => {
    const files = entries.flatMap((entry) => [`dist/${entry}.d.ts`, `dist/${entry}.d.cts`]);
    expect(files.filter((file) => !existsSync(file))).toEqual([]);
  });

  test('loads no third-party module with core and the built-in plugins', () => {
    const loaded = runProgram(`
      import { createRequire } from 'node:module';
      const require = createRequire(import.meta.url);
      require('pcepkit/builtins');
      console.log(JSON.stringify(Object.keys(require.cache)));`);
    expect(loaded).toContain(join(process.cwd(), 'dist/index.cjs'));
    expect(loaded.filter((file) => !file.startsWith(join(process.cwd(), 'dist')))).toEqual([]);
  });

  test('runs a CommonJS plugin in an ES module program', () => {
    const plugin = `
      const { definePlugin, defineTlv, PcepError, text, u32 } = require('pcepkit');
      const { Lsp, stateful } = require('pcepkit/stateful');
      exports.Budget = defineTlv('budget', { type: 65530, in: [Lsp], fields: { micros: u32, flags: u32, label: text } });
      exports.acme = definePlugin({ name: 'acme', requires: [stateful], codecs: [exports.Budget], pce: () => 'ready' });
      exports.error = new PcepError('bad-value');`;
    const main = `
      import { createCodec, createPce, find, fromHex, PcepError, toHex } from 'pcepkit';
      import { builtins } from 'pcepkit/builtins';
      import { acme, Budget, error } from './acme.cjs';
      const plugins = [...builtins, acme];
      const codec = createCodec(plugins);
      const message = codec.decode(fromHex('${REPORT_WITH_VENDOR_TLV.toString('hex')}'));
      console.log(JSON.stringify({
        budget: find(message.objects[0], Budget),
        hex: toHex(codec.encode(message)),
        api: createPce({ plugins }).use(acme),
        sameError: error instanceof PcepError,
      }));`;
    expect(runProgram(main, { 'acme.cjs': plugin })).toEqual({
      budget: { kind: 'budget', micros: 5000, flags: 1, label: 'gold' },
      hex: REPORT_WITH_VENDOR_TLV.toString('hex'),
      api: 'ready',
      sameError: true,
    });
  });
});
