import { type Codec, createCodec } from 'pcepkit';
import { startTls } from 'pcepkit/pceps';
import { loadPlugins, type PluginOptions } from '../plugins.js';
import type { Terminal } from '../terminal.js';

/** The codec for other people's traffic, which may hold StartTLS. */
export async function loadCodec(options: PluginOptions, terminal: Terminal): Promise<Codec> {
  const plugins = await loadPlugins(options, terminal);
  return createCodec(plugins.some(({ id }) => id === startTls.id) ? plugins : [...plugins, startTls]);
}
