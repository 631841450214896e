import type { Command } from 'commander';
import { scenes } from '../demo/scenes.js';
import type { ServeOptions } from '../demo/serve.js';
import { Stage } from '../demo/stage.js';
import { parseEndpoint } from '../endpoint.js';
import { loadPlugins, pluginOption } from '../plugins.js';
import type { Terminal } from '../terminal.js';

interface Options extends ServeOptions {
  readonly serve?: boolean;
}

async function demo(options: Options, terminal: Terminal): Promise<void> {
  if (options.serve) return (await import('../demo/serve.js')).serveDemo(options, terminal);
  if (options.http ?? options.topology) throw new Error('--http and --topology need --serve');
  const stage = new Stage(terminal, await loadPlugins(options, terminal));
  for (const scene of scenes) await scene(stage).finally(() => stage.close());
}

export function registerDemo(program: Command, terminal: Terminal): void {
  program
    .command('demo')
    .description('run a PCE and simulated routers on loopback, and show what they do')
    .option('--serve', 'keep a network running behind the dashboard, until interrupted')
    .option('--http <host:port>', 'where to serve it (default: 127.0.0.1:8189)', parseEndpoint)
    .option('--topology <file>', 'serve this network in place of the built-in one')
    .addOption(pluginOption())
    .action((options: Options) => demo(options, terminal));
}
