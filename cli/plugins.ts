import { Option } from 'commander';
import { statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { isAbsolute, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { AnyPlugin, CommonOptions } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { failure } from './failure.js';
import type { Terminal } from './terminal.js';

/** What {@link pluginOption} adds to a command's options. */
export interface PluginOptions {
  readonly plugin?: readonly string[];
}

/** For every command that reads or speaks PCEP. */
export function pluginOption(): Option {
  return new Option(
    '--plugin <module>',
    'load the plugins that a file or package exports (repeatable)',
  ).argParser((name, earlier: readonly string[] = []) => [...earlier, name]);
}

async function locate(name: string, cwd: string): Promise<string> {
  const path = resolve(cwd, name);
  if (statSync(path, { throwIfNoEntry: false })?.isFile()) return pathToFileURL(path).href;

  const parent = pathToFileURL(join(cwd, '/')).href;
  const isPath = isAbsolute(name) || name.startsWith('.');
  // Node 20's own import.meta.resolve only looks from the calling module.
  const { moduleResolve } = await import('import-meta-resolve');
  const asPackage = [
    () => moduleResolve(name, new URL(parent), new Set(['node', 'import'])).href,
    () => pathToFileURL(createRequire(parent).resolve(name)).href,
  ];
  const asPath = () => pathToFileURL(createRequire(parent).resolve(path)).href;
  for (const attempt of isPath ? [asPath] : [...asPackage, asPath]) {
    try {
      return attempt();
    } catch {
      continue;
    }
  }
  throw new Error(isPath ? 'no such file' : `no such file, and no such package is installed for ${cwd}`);
}

function isPlugin(value: unknown): value is AnyPlugin {
  const { id, spec } = Object(value) as Partial<AnyPlugin>;
  return typeof id === 'string' && spec?.name === id;
}

/** A CommonJS module's exports arrive as `default`, and so does its own `default` when it was compiled. */
function pluginsIn(exported: Record<string, unknown>): AnyPlugin[] {
  const values = [exported, exported.default].flatMap((holder) => Object.values(Object(holder) as object));
  return [...new Set(values.flat().filter(isPlugin))];
}

/** The plugins that a file or a package exports. */
export async function loadModule(name: string, cwd: string): Promise<AnyPlugin[]> {
  try {
    const plugins = pluginsIn(await import(/* @vite-ignore */ await locate(name, cwd)));
    if (!plugins.length) throw new Error('it exports no plugin; export what definePlugin returns');
    return plugins;
  } catch (thrown) {
    const { code, message } = Object(thrown) as NodeJS.ErrnoException;
    const uncompiled = code === 'ERR_UNKNOWN_FILE_EXTENSION' && /\.[cm]?ts$/.test(name);
    // Node appends the chain of modules that led to a missing one.
    const cause = code === 'MODULE_NOT_FOUND' ? message.split('\n')[0] : thrown;
    throw failure(`cannot load the plugin ${name}`, uncompiled ? 'compile it to JavaScript first' : cause);
  }
}

/** The built-in plugins, and every plugin that the modules named with `--plugin` export, after `earlier`. */
export async function loadPlugins(
  { plugin = [] }: PluginOptions,
  terminal: Terminal,
  earlier: readonly AnyPlugin[] = [],
): Promise<AnyPlugin[]> {
  const loaded = [...earlier];
  for (const name of plugin) loaded.push(...(await loadModule(name, terminal.surroundings.cwd)));
  // A CommonJS module configures its own copy of a built-in plugin, which would clash with ours.
  const configured = new Set(loaded.filter(({ options }) => options).map(({ id }) => id));
  return [...builtins.filter(({ id }) => !configured.has(id)), ...loaded];
}

/** Lays further options over those that a plugin has in the list. It keeps its place, as handlers run in load order. */
export function withOptions<Options extends object = object>(
  plugins: readonly AnyPlugin[],
  { id }: AnyPlugin,
  more: (before: Options) => Options & CommonOptions,
): AnyPlugin[] {
  const namesakes = plugins.filter((plugin) => plugin.id === id);
  const chosen = namesakes.find(({ options }) => options) ?? namesakes[0]!;
  const { spec, options: before = {} } = chosen;
  const added = more(before as Options);
  const options = { ...before, ...added, codePoints: { ...before.codePoints, ...added.codePoints } };
  const configured = { id, spec, options };
  return plugins.map((plugin) => (plugin === chosen ? configured : plugin));
}
