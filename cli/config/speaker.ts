// A configuration as the options of `createPce`.
import type { AnyPlugin, SessionOptions, SpeakerOptions } from 'pcepkit';
import { access, parsePrefix, type Prefix } from 'pcepkit/access';
import { brpc } from 'pcepkit/brpc';
import { pceps, startTls } from 'pcepkit/pceps';
import { policies, type PolicyOptions } from 'pcepkit/policies';
import { tcpMd5 } from 'pcepkit/tcp-md5';
import { withOptions } from '../plugins.js';
import type { Config, PeerConfig } from './schema.js';

/** The settings for an address, or for the addresses of a prefix that no longer one covers. */
type PeerLookup = (addressOrPrefix: string) => PeerConfig;

export function peerLookup({ peers, timers, enable }: Config): PeerLookup {
  const entries = Object.entries(peers ?? {})
    .map(([key, settings]): [Prefix, PeerConfig] => [parsePrefix(key)!, settings])
    .sort(([a], [b]) => a.length - b.length);
  return (key) => {
    const [address, length = Infinity] = key.split('/');
    return entries
      .filter(([prefix]) => prefix.length <= Number(length) && prefix.contains(address!))
      .reduce<PeerConfig>(
        (wider, [, own]) => ({
          ...wider,
          ...own,
          timers: { ...wider.timers, ...own.timers },
          enable: { ...wider.enable, ...own.enable },
          codePoints: own.codePoints ? { ...wider.codePoints, ...own.codePoints } : wider.codePoints,
        }),
        { timers, enable },
      );
  };
}

export function sessionOptions({ timers = {}, enable = {}, codePoints }: PeerConfig): SessionOptions {
  const { accept, ...own } = timers;
  return { ...own, ...(accept && { acceptTimers: accept }), enable, codePoints };
}

export function tlsPlugins({ tls }: Config, lookUp: PeerLookup): AnyPlugin[] {
  return tls ? [startTls, pceps({ ...tls, peerName: (address) => lookUp(address).tlsName })] : [];
}

export const md5KeysOf = ({ peers }: Config): [prefix: string, key: Buffer][] =>
  Object.entries(peers ?? {}).flatMap(([prefix, { md5Key }]) => (md5Key ? [[prefix, md5Key]] : []));

export function speakerOptions(config: Config, loaded: readonly AnyPlugin[]): SpeakerOptions {
  const lookUp = peerLookup(config);
  const keys = md5KeysOf(config);
  const transport = keys.length ? tcpMd5({ keys: Object.fromEntries(keys), ...config.md5 }) : undefined;
  const secured = tlsPlugins(config, lookUp);

  let plugins = loaded;
  for (const [id, given] of Object.entries(config.plugins ?? {})) {
    const plugin = loaded.find((one) => one.id === id);
    if (plugin && given) plugins = withOptions(plugins, plugin, () => given);
  }
  if (config.access) plugins = withOptions(plugins, access, () => config.access!);
  plugins = withOptions<PolicyOptions>(plugins, policies, ({ encoding }) => ({
    encoding: (session) => lookUp(session.address).policyEncoding ?? encoding?.(session),
  }));
  // Sessions to other PCEs are secured like those from routers.
  if (config.plugins?.brpc)
    plugins = withOptions(plugins, brpc, () => ({ client: { transport, plugins: secured } }));
  return {
    ...sessionOptions(config),
    peer: (address) => sessionOptions(lookUp(address)),
    ...config.limits,
    sharedAddresses: config.sharedAddresses,
    transport,
    plugins: [...plugins, ...secured],
  };
}
