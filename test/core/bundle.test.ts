import { build } from 'esbuild';
import { readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { runInNewContext } from 'node:vm';
import { expect, test } from 'vitest';

const root = fileURLToPath(new URL('../..', import.meta.url));
const entries = ['pcepkit', ...readdirSync(`${root}plugins`).map((name) => `pcepkit/${name}`)];
const everything = entries.map((entry, n) => `export * as entry${n} from '${entry}';`).join('\n');

const bundle = (contents, options) =>
  build({
    stdin: { contents, resolveDir: root, loader: 'ts' },
    tsconfig: `${root}tsconfig.json`,
    bundle: true,
    write: false,
    logLevel: 'silent',
    ...options,
  });

test('core and every plugin bundle for a browser, and decode there with no await', async () => {
  const { outputFiles } = await bundle(
    `${everything}
    import { createCodec, fromHex } from 'pcepkit';
    import { builtins } from 'pcepkit/builtins';
    const codec = createCodec(builtins);
    done(codec.format(codec.decode(fromHex('2007000c0f10000800000002'))));`,
    { platform: 'browser', format: 'iife' },
  );
  expect(outputFiles[0].text).not.toMatch(/(import|require)\(["']node:/);
  let printed;
  runInNewContext(outputFiles[0].text, { TextDecoder, TextEncoder, atob, done: (text) => (printed = text) });
  expect(printed).toBe('Close\n  close reason=dead-timer');
});

test('importing core or a plugin loads no third-party module and nothing from node:', async () => {
  const { metafile } = await bundle(everything, {
    platform: 'node',
    format: 'esm',
    metafile: true,
    packages: 'external',
  });
  const loaded = new Set(['<stdin>']);
  for (const file of loaded) {
    for (const { path, kind } of metafile.inputs[file]?.imports ?? []) {
      if (kind !== 'dynamic-import') loaded.add(path);
    }
  }
  expect([...loaded]).toContain('core/transport/tcp.ts');
  expect(
    [...loaded].filter((path) => !/^(<stdin>|<runtime>|core\/|plugins\/|build\/|\.)/.test(path)),
  ).toEqual([]);
});
