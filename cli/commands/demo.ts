import type { Command } from 'commander';
import { scenes } from '../demo/scenes.js';
import { Stage } from '../demo/stage.js';
import { loadPlugins, pluginOption, type PluginOptions } from '../plugins.js';
import type { Terminal } from '../terminal.js';

async function demo(options: PluginOptions, terminal: Terminal): Promise<void> {
  const stage = new Stage(terminal, await loadPlugins(options, terminal));
  for (const scene of scenes) await scene(stage).finally(() => stage.close());
}

export function registerDemo(program: Command, terminal: Terminal): void {
  program
    .command('demo')
    .description('run a PCE and simulated routers on loopback, and show what they do')
    .addOption(pluginOption())
    .action((options: PluginOptions) => demo(options, terminal));
}
