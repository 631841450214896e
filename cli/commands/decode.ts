import type { Command } from 'commander';
import { type Codec, createCodec } from 'pcepkit';
import { Status } from '../failure.js';
import { toJsonLine } from '../input/json-lines.js';
import { describeFault, type Reading, readMessages } from '../input/messages.js';
import { openSource } from '../input/source.js';
import { loadPlugins, pluginOption, type PluginOptions } from '../plugins.js';
import type { Terminal } from '../terminal.js';

interface Options extends PluginOptions {
  readonly json?: boolean;
}

function asTree(codec: Codec, { message }: Reading): string[] {
  return message ? codec.format(message).split('\n') : [];
}

/** `errors` keeps a reader of the JSON from taking part of a message for all of it. */
function asJson(codec: Codec, { message, faults }: Reading): string[] {
  return [toJsonLine({ ...(message && codec.toJson(message)), errors: faults.length ? faults : undefined })];
}

async function decode(file: string | undefined, options: Options, terminal: Terminal): Promise<void> {
  const codec = createCodec(await loadPlugins(options, terminal));
  const source = openSource(file, terminal);
  const show = options.json ? asJson : asTree;
  let count = 0;
  for await (const readings of readMessages(codec, source)) {
    for (const reading of readings) {
      terminal.print(show(codec, reading));
      for (const fault of reading.faults) terminal.fail(Status.no, describeFault(source.name, fault));
    }
    count += readings.length;
    await terminal.flush();
  }
  if (!count) terminal.log(`pcepkit: ${source.name} has no messages`);
}

export function registerDecode(program: Command, terminal: Terminal): void {
  program
    .command('decode')
    .description('print PCEP messages as a tree or as JSON')
    .argument('[file]', 'hex, a hex dump or raw bytes (default: standard input)')
    .option('--json', 'print one line of JSON for each message')
    .addOption(pluginOption())
    .action((file: string | undefined, options: Options) => decode(file, options, terminal));
}
