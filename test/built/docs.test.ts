// Every ts block in the README and the manual is a program that compiles and runs against the built
// package, or is a copy of the example that the comment before it names.
import { execFile } from 'node:child_process';
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  writeFileSync,
} from 'node:fs';
import { join, resolve } from 'node:path';
import { promisify } from 'node:util';
import ts from 'typescript';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';

const BLOCK = /(?:<!-- (examples\/\S+) -->\s*?\n)?^( *)```(?:ts|typescript)\b.*\n([^]*?)^ *```$/dgm;

function blocksOf(page, markdown) {
  const text = markdown.replaceAll('\r\n', '\n');
  return [...text.matchAll(BLOCK)].map(({ 1: example, 2: indent, 3: code, indices }) => {
    const line = text.slice(0, indices[3][0]).split('\n').length;
    return { page, line, example, code: code.replace(new RegExp(`^${indent}`, 'gm'), '') };
  });
}

const pages = ['README.md', ...readdirSync('docs').map((name) => `docs/${name}`)].filter(
  (page) => page.endsWith('.md') && existsSync(page),
);
const blocks = pages.flatMap((page) => blocksOf(page, readFileSync(page, 'utf8')));
const programs = blocks.filter(({ example }) => !example);
const named = (list) => list.map((block) => [`${block.page}:${block.line}`, block]);

const options = {
  strict: true,
  target: ts.ScriptTarget.ES2022,
  module: ts.ModuleKind.NodeNext,
  types: ['node'],
  skipLibCheck: true,
};

test('blocks are found with their lines and examples, also inside a list', () => {
  const markdown = [
    '```sh',
    'no',
    '```',
    '<!-- examples/a.ts -->',
    '',
    '```ts',
    'a',
    '```',
    '- item',
    '  ```ts',
    '  b',
    '  ```',
  ];
  expect(blocksOf('page', markdown.join('\n'))).toEqual([
    { page: 'page', line: 7, example: 'examples/a.ts', code: 'a\n' },
    { page: 'page', line: 11, example: undefined, code: 'b\n' },
  ]);
});

test.each(named(blocks.filter(({ example }) => example)))('%s equals its example', (_, { example, code }) => {
  expect(code).toBe(readFileSync(example, 'utf8').replaceAll('\r\n', '\n'));
});

describe.runIf(programs.length)('the sample at', () => {
  let folder;
  let compiled;
  const fileOf = (block, extension) => join(folder, `${programs.indexOf(block)}.${extension}`);

  beforeAll(() => {
    // Inside the package, its own name resolves to dist.
    mkdirSync('build', { recursive: true });
    folder = resolve(mkdtempSync('build/samples-'));
    for (const block of programs) writeFileSync(fileOf(block, 'mts'), block.code);
    compiled = ts.createProgram(
      programs.map((block) => fileOf(block, 'mts')),
      options,
    );
    compiled.emit();
  }, 120_000);
  afterAll(() => rmSync(folder, { recursive: true }));

  test.each(named(programs))('%s compiles and runs to its end', async (_, block) => {
    const source = compiled.getSourceFile(fileOf(block, 'mts'));
    const problems = ts.getPreEmitDiagnostics(compiled, source).map(({ start = 0, messageText }) => {
      const line = block.line + source.getLineAndCharacterOfPosition(start).line;
      return `${block.page}:${line}: ${ts.flattenDiagnosticMessageText(messageText, '\n')}`;
    });
    expect(problems).toEqual([]);

    // A sample that handles SIGTERM could otherwise pass by exiting 0 when its time is up.
    const limits = { timeout: 20_000, killSignal: 'SIGKILL' };
    await promisify(execFile)(process.execPath, [fileOf(block, 'mjs')], limits).catch(({ killed, stderr }) =>
      expect.fail(killed ? 'it did not exit by itself' : stderr || 'its exit status is not 0'),
    );
  });
});
