// The flags of `pcepkit pce` over its configuration file, checked.
import { resolve } from 'node:path';
import { type AnyPlugin, createPce, type Endpoint, type Pce } from 'pcepkit';
import { backEndOf, type Store } from 'pcepkit/store';
import { topology } from 'pcepkit/topology';
import type { RecordOptions } from '../capture/record.js';
import { blameOptions, checkEncodings, checkParts } from '../config/checks.js';
import { ConfigFile } from '../config/file.js';
import type { Config } from '../config/schema.js';
import { speakerOptions } from '../config/speaker.js';
import { createGuard } from '../http/access.js';
import { type HttpOptions, httpOptions } from '../http/server.js';
import { loadModule, loadPlugins, type PluginOptions, withOptions } from '../plugins.js';
import type { Terminal } from '../terminal.js';
import type { LogOptions } from './log.js';
import { FollowedNetwork } from './network.js';
import { defaultState, stateAt, withState } from './state.js';

export interface PceFlags extends PluginOptions, RecordOptions {
  readonly config?: string;
  readonly check?: boolean;
  readonly listen?: readonly Partial<Endpoint>[];
  readonly topology?: string;
  readonly sharedAddresses?: boolean;
  readonly state?: string;
  readonly http?: Partial<Endpoint>;
  readonly httpName?: readonly string[];
  readonly logLevel?: LogOptions['level'];
  readonly logFormat?: LogOptions['format'];
}

export interface Settings {
  readonly config: Config;
  readonly listen: readonly Partial<Endpoint>[];
  readonly state: string;
  readonly http: HttpOptions | undefined;
  readonly log: LogOptions;
  readonly followed: FollowedNetwork;
  /** Makes the PCE, which does not listen yet. Plugins may still refuse their options here. */
  createPce(backing?: Store, last?: readonly AnyPlugin[]): Promise<Pce>;
}

async function pluginsOf(flags: PceFlags, file: ConfigFile, terminal: Terminal): Promise<AnyPlugin[]> {
  const named: AnyPlugin[] = [];
  for (const [i, name] of (file.config.modules ?? []).entries())
    named.push(...((await file.attempt(['modules', i], () => loadModule(name, file.folder))) ?? []));
  return loadPlugins(flags, terminal, named);
}

async function httpOf(flags: PceFlags, file: ConfigFile): Promise<HttpOptions | undefined> {
  const { listen, token, names } = file.config.http ?? {};
  if (!(flags.http ?? file.config.http) || file.hasMistakeIn('http')) return undefined;
  const options = httpOptions(flags.http ?? listen, token?.toString(), flags.httpName ?? names);
  if (flags.http ?? flags.httpName) createGuard(options);
  else await file.attempt(['http'], () => createGuard(options));
  return options;
}

/** Throws every mistake that it finds. It opens no port and no state. */
export async function readSettings(flags: PceFlags, terminal: Terminal): Promise<Settings> {
  const { cwd } = terminal.surroundings;
  const file = new ConfigFile(flags.config, cwd);
  const config = { ...file.config, sharedAddresses: flags.sharedAddresses ?? file.config.sharedAddresses };
  const source = flags.topology ?? config.topology;
  const followed = new FollowedNetwork(source, terminal);
  await (flags.topology === undefined ? file.attempt(['topology'], () => followed.load()) : followed.load());
  let plugins = await pluginsOf(flags, file, terminal);
  if (source !== undefined) plugins = withOptions(plugins, topology, () => ({ network: followed.network }));
  await checkParts(file, plugins);

  const listen = flags.listen ?? config.listen ?? [{}];
  const state = flags.state === undefined ? undefined : stateAt(flags.state, (path) => resolve(cwd, path));
  if (config.etcd && !state && !file.hasMistakeIn('state') && backEndOf(config.state ?? 'memory') !== 'etcd')
    file.complain(['etcd'], 'this needs a state in etcd');
  const settings: Settings = {
    config,
    listen,
    state: state ?? config.state ?? defaultState(listen[0]!),
    http: await httpOf(flags, file),
    log: { level: flags.logLevel ?? config.log?.level, format: flags.logFormat ?? config.log?.format },
    followed,
    async createPce(backing, last = []) {
      let pce: Pce;
      try {
        // With a mistake elsewhere, only the plugins are still to be judged.
        const options = speakerOptions(file.isSound ? config : { plugins: config.plugins }, plugins);
        pce = createPce({
          ...options,
          plugins: [...withState(options.plugins!, backing, () => pce), ...last],
        });
      } catch (thrown) {
        await blameOptions(file, plugins);
        file.throwMistakes();
        throw thrown;
      }
      if (!file.hasMistakeIn('modules')) checkEncodings(file, pce);
      if (!file.isSound) await pce.close();
      file.throwMistakes();
      return pce;
    },
  };
  if (flags.check || !file.isSound) await (await settings.createPce()).close();
  return settings;
}
