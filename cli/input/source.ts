import { createReadStream } from 'node:fs';
import { resolve } from 'node:path';
import { failure } from '../failure.js';
import type { Terminal } from '../terminal.js';

/** Input that arrives in pieces. `name` is for messages. */
export interface Source {
  readonly name: string;
  readonly chunks: AsyncIterable<Uint8Array>;
}

/** A command's FILE argument. Without one, or with `-`, it is standard input. */
export function openSource(file: string | undefined, terminal: Terminal): Source {
  const { surroundings } = terminal;
  const path = file === '-' ? undefined : file;
  const name = path ?? 'standard input';
  async function* read(): AsyncGenerator<Uint8Array> {
    if (path === undefined && surroundings.stdin.isTTY) terminal.log('Paste the input, then press Ctrl-D.');
    try {
      yield* path === undefined ? surroundings.stdin : createReadStream(resolve(surroundings.cwd, path));
    } catch (thrown) {
      throw failure(`cannot read ${name}`, thrown);
    }
  }
  return { name, chunks: read() };
}
