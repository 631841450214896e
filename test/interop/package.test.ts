// Installs pcepkit as a user does. The git URL gives the last commit, and the tarball the present build.
import { mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { pack, sh, SLOW_MS } from './packing.js';

const PROGRAM = `
const pce = createPce({ plugins: builtins });
const size: number = pce.use(stateful).size;
// @ts-expect-error The types are real ones.
pce.use(stateful).sise;
console.log(size, typeof pce.close());`;
const IMPORTS = `import { createPce } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { stateful } from 'pcepkit/stateful';`;

const tool = (name) => `'${resolve('node_modules/.bin', name)}'`;
let root;
let tarball;

beforeAll(async () => {
  root = mkdtempSync(join(tmpdir(), 'pcepkit-package-'));
  tarball = await pack(root);
}, SLOW_MS);
afterAll(() => rmSync(root, { recursive: true }));

test('publint finds no fault in the tarball', async () => {
  expect(await sh(`${tool('publint')} run --strict --level warning '${tarball}'`, root)).toContain(
    'All good',
  );
});

test(
  'the types of every entry resolve under import, require and a bundler',
  async () => {
    const names = ['.', 'sim', 'testing', ...readdirSync('plugins')].join(' ');
    const printed = await sh(
      `${tool('attw')} '${tarball}' --profile node16 --format ascii --entrypoints ${names}`,
      root,
    );
    expect(printed).toContain('pcepkit/sr-p2mp');
  },
  SLOW_MS,
);

describe.each([
  ['the tarball', () => tarball],
  ['a git URL', () => `git+${pathToFileURL(process.cwd())}`],
])('installed from %s', (name, source) => {
  const folder = () => join(root, name.replaceAll(' ', '-'));
  beforeAll(async () => {
    mkdirSync(folder());
    await sh(`npm init --yes && npm install '${source()}'`, folder());
  }, SLOW_MS);

  test("the README's first question is answered from the examples that came with it", async () => {
    const file = 'node_modules/pcepkit/examples/network.json';
    expect(await sh(`npx --no pcepkit path --topology ${file} --from ams --to zrh`, folder())).toContain(
      'zrh',
    );
  });

  test('the demo runs', async () => {
    expect(await sh('npx --no pcepkit demo', folder())).toContain('SR-P2MP');
  });

  test('import and require both work, with types and without those of Node', async () => {
    for (const file of ['main.mts', 'main.cts']) writeFileSync(join(folder(), file), IMPORTS + PROGRAM);
    const compile = `${tool('tsc')} --strict --module node16 --target es2022 main.mts main.cts`;
    expect(await sh(`${compile} && node main.mjs && node main.cjs`, folder())).toBe('0 object\n0 object\n');
  });
});
