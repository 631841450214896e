import { type Command, Option } from 'commander';
import type { Endpoint } from 'pcepkit';
import { recordOption } from '../capture/record.js';
import { parseEndpoint } from '../endpoint.js';
import { LOG_FORMATS, LOG_LEVELS } from '../pce/log.js';
import type { PceFlags } from '../pce/settings.js';
import { pluginOption } from '../plugins.js';
import type { Terminal } from '../terminal.js';

async function pce(flags: PceFlags & { schema?: boolean }, terminal: Terminal): Promise<void> {
  if (!flags.schema) return (await import('../pce/run.js')).runPce(flags, terminal);
  const { jsonSchema } = await import('../config/schema.js');
  terminal.print(JSON.stringify(jsonSchema(), undefined, 2).split('\n'));
}

export function registerPce(program: Command, terminal: Terminal): void {
  program
    .command('pce')
    .description('run a PCE with every built-in plugin, until it is interrupted')
    .option('--config <file>', 'settings in YAML; the other flags go before them')
    .option('--check', 'only look for mistakes in the settings and the topology')
    .option('--schema', 'only print the JSON Schema of the configuration, for editors')
    .option(
      '--listen <host:port>',
      'where routers connect (repeatable; default: 127.0.0.1:4189)',
      (text, earlier: Partial<Endpoint>[] = []) => [...earlier, parseEndpoint(text)],
    )
    .option('--topology <file>', 'the network to compute paths in; SIGHUP reads it again')
    .option('--state <dir|url>', 'a folder, etcd://HOST:PORT or memory (default: in the XDG state folder)')
    .option('--shared-addresses', 'tell routers on one address apart by the identity in their Open')
    .option(
      '--http <host:port>',
      'serve the API and the dashboard; off loopback it needs PCEPKIT_TOKEN',
      parseEndpoint,
    )
    .option('--http-name <name...>', "further names that the API answers to, such as a proxy's")
    .addOption(
      new Option('--log-level <level>', 'the least that is logged (default: info)').choices(LOG_LEVELS),
    )
    .addOption(
      new Option('--log-format <format>', 'lines for people or for programs (default: text)').choices(
        LOG_FORMATS,
      ),
    )
    .addOption(recordOption())
    .addOption(pluginOption())
    .action((flags: PceFlags) => pce(flags, terminal));
}
