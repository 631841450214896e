import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { Writable } from 'node:stream';
import { describe, expect, test } from 'vitest';
import { KEEPALIVE, OPEN, REPORT, toHexLines } from '../cli/messages.js';
import { folderWith, pcepkit } from '../cli/run.js';

describe('the command', () => {
  test('prints the version of the package', async () => {
    const { version } = JSON.parse(readFileSync('package.json', 'utf8'));
    expect(await pcepkit(['--version'])).toEqual({ status: 0, stdout: `${version}\n`, stderr: '' });
  });

  test('prints help that was asked for as a result', async () => {
    expect(await pcepkit(['decode', '--help'])).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('--plugin'),
      stderr: '',
    });
  });

  test.each([
    [[], 'Usage: pcepkit'],
    [['decod'], 'Did you mean decode?'],
    [['decode', '--jsno'], "pcepkit: unknown option '--jsno'"],
    [['decode', 'a', 'b'], 'too many arguments'],
    [['decode', '--plugin'], 'argument missing'],
    [['decode', 'absent.hex'], 'pcepkit: cannot read absent.hex: no such file or directory\n'],
    [['encode', 'test'], 'pcepkit: cannot read test: '],
  ])('exits 2 for %j, with words and no stack trace', async (args, words) => {
    const { status, stdout, stderr } = await pcepkit(args);
    expect({ status, stdout }).toEqual({ status: 2, stdout: '' });
    expect(stderr).toContain(words);
    expect(stderr).not.toMatch(/^\s+at /m);
  });

  test('escapes control characters in what it reports', async () => {
    expect((await pcepkit(['decode', 'a\x1b[2J\nb'])).stderr).toContain('a\\u001b[2J\\u000ab');
  });

  test('exits 2 when the output cannot be written', async () => {
    const stdout = new Writable({ write: (_, __, done) => done(new Error('the disk is full')) });
    expect(await pcepkit(['decode'], { input: KEEPALIVE, stdout })).toMatchObject({
      status: 2,
      stderr: 'pcepkit: cannot write the output: the disk is full\n',
    });
  });
});

describe('the built command', () => {
  const built = (args, input) =>
    spawnSync(process.execPath, ['dist/cli.js', ...args], { input, encoding: 'utf8' });

  test('starts with a line that runs it with Node', () => {
    expect(readFileSync('dist/cli.js', 'utf8')).toMatch(/^#!\/usr\/bin\/env node\n/);
  });

  test('gives the same bytes after decode --json and encode', () => {
    const json = built(['decode', '--json'], Buffer.concat([OPEN, REPORT])).stdout;
    expect(built(['encode'], json)).toMatchObject({
      status: 0,
      stdout: toHexLines(OPEN, REPORT),
      stderr: '',
    });
  });

  test('passes its exit status to the shell', () => {
    expect(built(['decode'], REPORT.subarray(0, 20)).status).toBe(1);
  });

  test('ends quietly when the reader of its output leaves', async () => {
    const folder = folderWith({ 'many.bin': Buffer.concat(Array(50_000).fill(REPORT)) });
    const child = spawn(process.execPath, ['dist/cli.js', 'decode', `${folder}/many.bin`]);
    child.stdout.once('data', () => child.stdout.destroy());
    const [stderr, [status]] = await Promise.all([child.stderr.toArray(), once(child, 'close')]);
    expect({ status, stderr: stderr.join('') }).toEqual({ status: 0, stderr: '' });
  });

  test('does not wait for the rest of an input that it has refused', async () => {
    const child = spawn(process.execPath, ['dist/cli.js', 'encode']);
    child.stdin.write(KEEPALIVE);
    expect(await once(child, 'exit')).toEqual([2, null]);
  });
});
