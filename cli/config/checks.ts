// Mistakes that the schema cannot see. The SDK judges each part on its own, so that its error gets that part's line.
import {
  type AnyPlugin,
  type CodePoints,
  createCodec,
  createMemoryTransport,
  createPce,
  type Pce,
  quote,
  type SpeakerOptions,
} from 'pcepkit';
import { parsePrefix } from 'pcepkit/access';
import { policies } from 'pcepkit/policies';
import { openStore } from 'pcepkit/store';
import { explain } from '../failure.js';
import { withOptions } from '../plugins.js';
import type { Path } from './document.js';
import type { ConfigFile } from './file.js';
import { hintFor } from './issues.js';
import type { PeerConfig } from './schema.js';
import { md5KeysOf, peerLookup, sessionOptions, tlsPlugins } from './speaker.js';

/** Certificates are read when a PCE first listens, which it here does in memory. */
async function tryOut(options: SpeakerOptions): Promise<void> {
  const pce = createPce({ ...options, transport: createMemoryTransport() });
  await pce.listen().finally(() => pce.close());
}

type Points = Map<string, { path: Path; point: CodePoints[string] }>;

function pointsAt(path: Path, given: CodePoints = {}): Points {
  return new Map(Object.entries(given).map(([name, point]) => [name, { path: [...path, name], point }]));
}

/** Takes each code point that an error names out of `own`, until the rest fit together. Gives those. */
function checkPoints(
  file: ConfigFile,
  plugins: readonly AnyPlugin[],
  own: Points,
  base: CodePoints,
): CodePoints {
  for (;;) {
    const codePoints = { ...base, ...Object.fromEntries([...own].map(([name, { point }]) => [name, point])) };
    try {
      if (own.size) createCodec(plugins, { codePoints });
      return codePoints;
    } catch (thrown) {
      const message = explain(thrown);
      const culprit = [...own.keys()].findLast((name) =>
        message.replace(/plugin "[^"]*"/g, '').includes(quote(name)),
      );
      if (culprit === undefined) throw thrown;
      file.complain(own.get(culprit)!.path, message);
      own.delete(culprit);
    }
  }
}

function checkPlugins(file: ConfigFile, plugins: readonly AnyPlugin[]): void {
  const { config } = file;
  const known = plugins.map(({ id }) => id);
  function checkNames(path: Path, record: object | null | undefined): void {
    for (const name of Object.keys(record ?? {}))
      if (!known.includes(name))
        file.complain([...path, name], `no such plugin is loaded${hintFor(name, known)}`);
  }
  checkNames(['plugins'], config.plugins);
  checkNames(['enable'], config.enable);

  const stated = Object.entries(config.plugins ?? {}).filter(([id]) => known.includes(id));
  const points = stated.flatMap(([id, given]) => [
    ...pointsAt(['plugins', id, 'codePoints'], given?.codePoints),
  ]);
  const common = checkPoints(file, plugins, new Map(points), {});
  const lookUp = peerLookup(config);
  for (const [key, peer] of Object.entries(config.peers ?? {})) {
    checkNames(['peers', key, 'enable'], peer.enable);
    if (!peer.codePoints) continue;
    const path = ['peers', key, 'codePoints'];
    const effective = pointsAt(path, lookUp(key).codePoints);
    // One that comes from a wider prefix has no line of its own here.
    for (const [name, entry] of effective) if (!Object.hasOwn(peer.codePoints, name)) entry.path = path;
    checkPoints(file, plugins, effective, common);
  }
}

async function checkPeers(file: ConfigFile): Promise<void> {
  const { config } = file;
  const lookUp = peerLookup(config);
  const checkTimers = (path: Path, { timers }: PeerConfig): Promise<void> =>
    file.attempt([...path, 'timers'], () => tryOut(sessionOptions({ timers })));
  if (config.timers) await checkTimers([], config);
  const seen = new Set<string>();
  for (const [key, peer] of Object.entries(config.peers ?? {})) {
    const { octets, length } = parsePrefix(key)!;
    if (seen.has(`${octets}/${length}`))
      file.complain(['peers', key], 'an earlier entry is for the same addresses');
    seen.add(`${octets}/${length}`);
    if (peer.timers && !file.hasMistakeIn('timers')) await checkTimers(['peers', key], lookUp(key));
    if (peer.tlsName && !config.tls && !file.hasMistakeIn('tls'))
      file.complain(['peers', key, 'tlsName'], 'this needs the section "tls"');
  }
}

async function checkSecurity(file: ConfigFile): Promise<void> {
  const { config } = file;
  if (config.tls) await file.attempt(['tls'], () => tryOut({ plugins: tlsPlugins(config, () => ({})) }));
  // A store in memory checks its options as one in etcd would.
  if (config.etcd) await file.attempt(['etcd'], async () => (await openStore('memory', config.etcd)).close());
  if (config.md5 && !md5KeysOf(config).length && !file.hasMistakeIn('peers'))
    file.complain(['md5'], 'no peer has an md5Key, so nothing would be signed');
  if (config.tls || file.hasMistakeIn('tls')) return;
  config.access?.rights?.forEach(({ name, fingerprint }, i) => {
    if (name ?? fingerprint)
      file.complain(['access', 'rights', i], 'a name or a fingerprint needs the section "tls"');
  });
}

/** `plugins` are the built-in ones and those of the modules. */
export async function checkParts(file: ConfigFile, plugins: readonly AnyPlugin[]): Promise<void> {
  await checkPeers(file);
  await checkSecurity(file);
  if (!file.hasMistakeIn('modules')) checkPlugins(file, plugins);
}

/** Finds the plugins that refuse their options. It sets each plugin up many times, so it is for after a failure. */
export async function blameOptions(file: ConfigFile, plugins: readonly AnyPlugin[]): Promise<void> {
  const failureWith = (list: readonly AnyPlugin[]): Promise<string | void> =>
    tryOut({ plugins: list }).catch(explain);
  // A plugin from a module may need its options, and then fails in every trial but its own.
  const anyway = await failureWith(plugins);
  for (const plugin of new Map(plugins.map((one) => [one.id, one])).values()) {
    const given = file.config.plugins?.[plugin.id];
    const problem =
      given && (await failureWith(withOptions(plugins, plugin, () => ({ ...given, codePoints: {} }))));
    if (problem && problem !== anyway) file.complain(['plugins', plugin.id], problem);
  }
}

/** Plugins define their encodings as they are set up. */
export function checkEncodings(file: ConfigFile, pce: Pce): void {
  const known = pce.use(policies).encodings();
  for (const [key, { policyEncoding: name }] of Object.entries(file.config.peers ?? {})) {
    if (name !== undefined && !known.includes(name))
      file.complain(['peers', key, 'policyEncoding'], `no such encoding is loaded${hintFor(name, known)}`);
  }
}
