import { Option } from 'commander';
import { resolve } from 'node:path';
import type { AnyPlugin } from 'pcepkit';
import { capture, openRecording } from 'pcepkit/capture';
import { failure } from '../failure.js';
import type { Terminal } from '../terminal.js';

/** What {@link recordOption} adds to a command's options. */
export interface RecordOptions {
  readonly record?: string;
}

/** `plugins` go last in each speaker's list, so that they see through TLS. Call `close` after the speakers'. */
export interface Recorder {
  readonly plugins: readonly AnyPlugin[];
  close(): Promise<void>;
}

export const recordOption = (): Option => new Option('--record <file>', 'write the sessions to a pcap file');

/** Without `--record` it has no plugins and nothing to close. */
export async function startRecorder({ record }: RecordOptions, terminal: Terminal): Promise<Recorder> {
  if (record === undefined) return { plugins: [], close: async () => {} };
  const fail = (cause: unknown): never => {
    throw failure(`cannot write ${record}`, cause);
  };
  const recording = await openRecording(resolve(terminal.surroundings.cwd, record), {
    onError: ({ message }) => terminal.log(`pcepkit: ${record}: ${message}`),
  }).catch(fail);
  return {
    plugins: [capture({ recording })],
    async close() {
      await recording.close().catch(({ cause }: Error) => fail(cause));
      if (recording.dropped) terminal.log(`pcepkit: ${record} lacks ${recording.dropped} packets`);
    },
  };
}
