import type { Command } from 'commander';
import { type Codec, createCodec } from 'pcepkit';
import { measure } from '../bench/measure.js';
import { builtInWorkload } from '../bench/workload.js';
import { Status } from '../failure.js';
import { describeFault, describeRemark, isRemark } from '../input/findings.js';
import { readMessages } from '../input/messages.js';
import { openSource, type Source } from '../input/source.js';
import { loadPlugins, pluginOption, type PluginOptions } from '../plugins.js';
import type { Terminal } from '../terminal.js';

interface Options extends PluginOptions {
  readonly json?: boolean;
}

/** Encoding needs the whole sample decoded, which for a long capture would exhaust memory. */
const MAX_MESSAGES = 50_000;

/** Undefined if a message is malformed: a rate that leaves some out would mislead. */
async function sampleOf(codec: Codec, source: Source, terminal: Terminal): Promise<Uint8Array | undefined> {
  const sample: Uint8Array[] = [];
  for await (const findings of readMessages(codec, source)) {
    for (const finding of findings) {
      if (isRemark(finding)) {
        terminal.log(`pcepkit: ${describeRemark(source.name, finding)}`);
        continue;
      }
      const { message, faults, origin } = finding;
      if (sample.length === MAX_MESSAGES) {
        terminal.log(`pcepkit: measuring only the first ${MAX_MESSAGES} messages of ${source.name}`);
        return Buffer.concat(sample);
      }
      if (faults[0]) return void terminal.fail(Status.no, describeFault(source.name, faults[0], origin));
      sample.push(codec.encode(message!));
    }
  }
  if (!sample.length) throw new Error(`${source.name} has no messages`);
  return Buffer.concat(sample);
}

const figure = (value: number, width = 0): string =>
  Math.round(value).toLocaleString('en-US').padStart(width);

async function bench(file: string | undefined, options: Options, terminal: Terminal): Promise<void> {
  const codec = createCodec(await loadPlugins(options, terminal));
  const source = file === undefined ? undefined : openSource(file, terminal);
  const sample = source ? await sampleOf(codec, source, terminal) : codec.encodeAll(builtInWorkload());
  if (!sample) return;

  const [messages, bytes] = [codec.scan(sample), sample.length];
  const rates = measure(codec, sample);
  if (options.json) return terminal.print(JSON.stringify({ messages, bytes, ...rates }));
  const size = bytes / messages;
  terminal.print([
    `${source?.name ?? 'SR state reports'}: ${figure(messages)} message${messages > 1 ? 's' : ''}, ${figure(size)} bytes on average`,
    ...Object.entries(rates).map(
      ([work, rate]) =>
        `${work.padEnd(6)} ${figure(rate, 13)} messages/s ${figure((rate * size) / 1e6, 7)} MB/s`,
    ),
  ]);
}

export function registerBench(program: Command, terminal: Terminal): void {
  program
    .command('bench')
    .description('measure how fast messages are scanned, decoded and encoded')
    .argument(
      '[file]',
      'anything that decode reads, or - for standard input (default: built-in SR state reports)',
    )
    .option('--json', 'print one object, with rates in messages a second')
    .addOption(pluginOption())
    .action((file: string | undefined, options: Options) => bench(file, options, terminal));
}
