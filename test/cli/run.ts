import { mkdtempSync, mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { Readable, Writable } from 'node:stream';
import { onTestFinished } from 'vitest';
import { run } from '../../cli/program.js';

/** A stream whose `text` is all that was written to it. */
export function recorder() {
  const stream = new Writable({
    write(chunk, _, done) {
      stream.text += chunk;
      done();
    },
  });
  return Object.assign(stream, { text: '' });
}

/** Runs the command in this process. `input` is text, octets, or a list of pieces of either. */
export async function pcepkit(args, { input = [], ...surroundings } = {}) {
  const [stdout, stderr] = [surroundings.stdout ?? recorder(), surroundings.stderr ?? recorder()];
  const status = await run(args, {
    stdin: Readable.from([input].flat().map((piece) => Buffer.from(piece))),
    cwd: process.cwd(),
    stopRequested: () => new Promise(() => {}),
    onReload: () => () => {},
    ...surroundings,
    stdout,
    stderr,
  });
  return { status, stdout: stdout.text, stderr: stderr.text };
}

/** Runs decode --json. `kinds` has each message's kind, or the code of its first fault. */
export async function decoded(input) {
  const { status, stdout, stderr } = await pcepkit(['decode', '--json'], { input });
  const messages = stdout
    .split('\n')
    .filter(Boolean)
    .map((line) => JSON.parse(line));
  return {
    status,
    stdout,
    stderr,
    messages,
    kinds: messages.map(({ kind, errors }) => errors?.[0].code ?? kind),
  };
}

/** A folder with these files in it, which lasts as long as the test. */
export function folderWith(files) {
  const folder = mkdtempSync(join(tmpdir(), 'pcepkit-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}
