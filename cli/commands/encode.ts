import type { Command } from 'commander';
import { type Codec, createCodec, PcepError, toHex } from 'pcepkit';
import { Status } from '../failure.js';
import { readJsonLines } from '../input/json-lines.js';
import { openSource } from '../input/source.js';
import { loadPlugins, pluginOption, type PluginOptions } from '../plugins.js';
import type { Terminal } from '../terminal.js';

/** What decode adds to a message from a capture. */
const ORIGIN = ['frame', 'time', 'from', 'to'];

function withoutOrigin(json: unknown): unknown {
  if (!Object.hasOwn(Object(json), 'kind')) return json;
  return Object.fromEntries(Object.entries(json as object).filter(([key]) => !ORIGIN.includes(key)));
}

function hexOf(codec: Codec, json: unknown): string {
  if (Object.hasOwn(Object(json), 'errors')) {
    throw new PcepError('bad-value', 'the message was malformed; remove "errors" to encode what was read');
  }
  return toHex(codec.encode(codec.fromJson(withoutOrigin(json))));
}

async function encode(file: string | undefined, options: PluginOptions, terminal: Terminal): Promise<void> {
  const codec = createCodec(await loadPlugins(options, terminal));
  const source = openSource(file, terminal);
  let empty = true;
  for await (const { line, value } of readJsonLines(source)) {
    for (const [index, json] of [value].flat().entries()) {
      empty = false;
      try {
        terminal.print(hexOf(codec, json));
      } catch (thrown) {
        if (!(thrown instanceof PcepError)) throw thrown;
        const place = [`line ${line}`, Array.isArray(value) && `message ${index + 1}`, thrown.path];
        terminal.fail(
          Status.no,
          `${source.name}: ${place.filter(Boolean).join(', ')}: ${thrown.reason} (${thrown.code})`,
        );
      }
    }
    await terminal.flush();
  }
  if (empty) terminal.log(`pcepkit: ${source.name} has no messages`);
}

export function registerEncode(program: Command, terminal: Terminal): void {
  program
    .command('encode')
    .description('turn the JSON of decode --json into one line of hex for each message')
    .argument('[file]', 'one message on each line (default: standard input)')
    .addOption(pluginOption())
    .action((file: string | undefined, options: PluginOptions) => encode(file, options, terminal));
}
