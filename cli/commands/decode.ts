import type { Command } from 'commander';
import { createCodec, DecodeError } from 'pcepkit';
import { Status } from '../failure.js';
import { openSource } from '../input/source.js';
import { loadPlugins, pluginOption, type PluginOptions } from '../plugins.js';
import type { Terminal } from '../terminal.js';

export function registerDecode(program: Command, terminal: Terminal): void {
  program
    .command('decode')
    .description('print PCEP messages')
    .argument('[file]', 'default: standard input')
    .option('--json', 'print one line of JSON for each message')
    .addOption(pluginOption())
    .action(async (file: string | undefined, options: PluginOptions & { json?: boolean }) => {
      const codec = createCodec(await loadPlugins(options, terminal));
      const decoder = codec.stream();
      for await (const chunk of openSource(file, terminal).chunks) {
        for (const result of decoder.push(chunk)) {
          if (result instanceof DecodeError) terminal.fail(Status.no, result.message);
          else
            terminal.print(
              options.json ? JSON.stringify(codec.toJson(result)) : codec.format(result).split('\n'),
            );
        }
        await terminal.flush();
      }
      const cut = decoder.end();
      if (cut) terminal.fail(Status.no, cut.message);
    });
}
