// These run the built command, because the test runner has a module loader of its own.
import { spawnSync } from 'node:child_process';
import { readFileSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import ts from 'typescript';
import { describe, expect, test } from 'vitest';
import { REPORT_WITH_VENDOR_TLV, toHexLines } from '../cli/messages.js';
import { folderWith } from '../cli/run.js';

const source = readFileSync('examples/vendor-tlv.ts', 'utf8');
const compiled = (module) =>
  ts.transpileModule(source, { compilerOptions: { module, target: 'es2022' } }).outputText;
const [esm, cjs] = [compiled('es2022'), compiled('commonjs')];
const manifest = (fields) => JSON.stringify(fields);

const FILES = {
  'acme.mjs': esm,
  'acme.cjs': cjs,
  'acme.ts': source,
  'default.mjs': "export { acme as default } from './acme.mjs';",
  'list.cjs': "module.exports = [require('./acme.cjs').acme];",
  'whole.cjs': "module.exports = require('./acme.cjs').acme;",
  'folder/index.js': cjs,
  'moved.cjs':
    "exports.moved = require('pcepkit/stateful').stateful({ codePoints: { 'symbolic-path-name': 65530 } });",
  'needs-acme.mjs':
    "import { definePlugin } from 'pcepkit'; export default definePlugin({ name: 'more', requires: ['acme'] });",
  'rival.mjs': esm.replaceAll("'acme", "'rival"),
  'empty.mjs': 'export const answer = 42;',
  'throws.mjs': "throw new Error('no licence');",
  'incomplete.cjs': "require('absent-dependency');",
  'node_modules/@acme/esm/package.json': manifest({ exports: { import: './plugin.mjs' } }),
  'node_modules/@acme/esm/plugin.mjs': esm,
  'node_modules/acme-cjs/package.json': manifest({ exports: { require: './plugin.cjs' } }),
  'node_modules/acme-cjs/plugin.cjs': cjs,
};

function inProject(command, modules, input = REPORT_WITH_VENDOR_TLV) {
  const cwd = folderWith(FILES);
  symlinkSync(process.cwd(), join(cwd, 'node_modules/pcepkit'), 'junction');
  const args = [resolve('dist/cli.js'), ...command, ...modules.flatMap((name) => ['--plugin', name])];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd, input, encoding: 'utf8' });
  return { status, stdout, stderr };
}

describe('--plugin', () => {
  test.each([
    './acme.mjs',
    'acme.cjs',
    'default.mjs',
    'list.cjs',
    'whole.cjs',
    './folder',
    '@acme/esm',
    'acme-cjs',
  ])('loads %s', (module) => {
    expect(inProject(['decode'], [module])).toEqual({
      status: 0,
      stdout: expect.stringContaining('acme-latency-budget micros=5000 strict label=gold'),
      stderr: '',
    });
  });

  test('can be repeated, in any order', () => {
    expect(inProject(['decode'], ['needs-acme.mjs', 'acme.mjs', 'acme.mjs']).stdout).toContain('micros=5000');
  });

  test('can give options to a built-in plugin', () => {
    expect(inProject(['decode'], ['moved.cjs']).stdout).toContain('symbolic-path-name');
  });

  test('lets encode write what the plugin declares', () => {
    const json = inProject(['decode', '--json'], ['acme.mjs']).stdout;
    expect(inProject(['encode'], ['acme.mjs'], json).stdout).toBe(toHexLines(REPORT_WITH_VENDOR_TLV));
  });

  test('lets bench check what the plugin declares', () => {
    const short = '200a0014 20100010 00005009 fffa0004 00001388  # the TLV lacks its flags';
    expect(inProject(['bench', '-'], ['acme.mjs'], short)).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('acme-latency-budget'),
    });
  });

  test.each([
    [['./absent.js'], /the plugin \.\/absent\.js: no such file$/],
    [['absent'], /no such package is installed/],
    [['empty.mjs'], /exports no plugin/],
    [['throws.mjs'], /the plugin throws\.mjs: no licence$/],
    [['incomplete.cjs'], /absent-dependency'$/],
    [['needs-acme.mjs'], /"more" requires "acme"/],
    [['acme.mjs', 'rival.mjs'], /acme.*rival|rival.*acme/],
  ])('refuses %j in one line', (modules, words) => {
    const { status, stdout, stderr } = inProject(['decode'], modules);
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
    expect(stderr.trimEnd().split('\n')).toEqual([expect.stringMatching(words)]);
  });

  test.skipIf(process.features.typescript)('says that TypeScript must be compiled first', () => {
    expect(inProject(['decode'], ['acme.ts']).stderr).toContain('compile it to JavaScript first');
  });
});
