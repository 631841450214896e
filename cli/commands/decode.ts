import type { Command } from 'commander';
import { type Codec, createCodec } from 'pcepkit';
import { Status } from '../failure.js';
import { describeFault, describeRemark, isRemark, type Reading, type Remark } from '../input/findings.js';
import { toJsonLine } from '../input/json-lines.js';
import { readMessages } from '../input/messages.js';
import { openSource } from '../input/source.js';
import { loadPlugins, pluginOption, type PluginOptions } from '../plugins.js';
import type { Terminal } from '../terminal.js';

interface Options extends PluginOptions {
  readonly json?: boolean;
}

function asTree(codec: Codec, { message, origin }: Reading): string[] {
  if (!message) return [];
  const tree = codec.format(message).split('\n');
  if (!origin) return tree;
  const { frame, time, from, to } = origin;
  return [`# ${time ? `${time} ` : ''}${from} > ${to} frame ${frame}`, ...tree];
}

/** `errors` keeps a reader of the JSON from taking part of a message for all of it. */
function asJson(codec: Codec, { message, faults, origin }: Reading): string[] {
  return [
    toJsonLine({
      ...origin,
      ...(message && codec.toJson(message)),
      errors: faults.length ? faults : undefined,
    }),
  ];
}

function tell(name: string, remark: Remark, terminal: Terminal): void {
  terminal.fail(remark.loss ? Status.no : Status.done, describeRemark(name, remark));
}

async function decode(file: string | undefined, options: Options, terminal: Terminal): Promise<void> {
  const codec = createCodec(await loadPlugins(options, terminal));
  const source = openSource(file, terminal);
  const show = options.json ? asJson : asTree;
  let count = 0;
  for await (const findings of readMessages(codec, source)) {
    for (const finding of findings) {
      if (isRemark(finding)) {
        tell(source.name, finding, terminal);
        continue;
      }
      terminal.print(show(codec, finding));
      for (const fault of finding.faults)
        terminal.fail(Status.no, describeFault(source.name, fault, finding.origin));
    }
    count += findings.length;
    await terminal.flush();
  }
  if (!count) terminal.log(`pcepkit: ${source.name} has no messages`);
}

export function registerDecode(program: Command, terminal: Terminal): void {
  program
    .command('decode')
    .description('print PCEP messages as a tree or as JSON')
    .argument('[file]', 'pcap, pcapng, hex, a hex dump or raw bytes (default: standard input)')
    .option('--json', 'print one line of JSON for each message')
    .addOption(pluginOption())
    .action((file: string | undefined, options: Options) => decode(file, options, terminal));
}
