// The format of the configuration file. docs/configuration.md describes it.
import { z } from 'zod';
import { spelt } from '../http/api.js';
import { LOG_FORMATS, LOG_LEVELS } from '../pce/log.js';
import { stateAt } from '../pce/state.js';
import { pathFrom, secret } from './files.js';
import { pluginOptions } from './plugin-options.js';
import {
  codePoints,
  count,
  endpoint,
  fingerprint,
  listOf,
  prefix,
  section,
  text,
  truth,
  whole,
} from './values.js';

const seconds = whole(0, 255, 'whole seconds');
const range = z.tuple([seconds, seconds], 'expected [MIN, MAX]');

const timers = section({
  keepalive: seconds.describe('Seconds of our silence before a Keepalive; 0 for none. Default 30'),
  deadTimer: seconds.describe('Seconds of our silence after which a peer may give up. Default 4 keepalives'),
  accept: section({
    keepalive: range,
    deadTimer: range,
    negotiable: truth.describe('Propose other timers instead of refusing the session. Default true'),
  }).describe("The least and the most that a peer's timers may be. Default: any"),
});

const enable = z
  .record(z.string(), truth)
  .describe('By plugin name: false withholds a plugin, and true turns on one that is opt-in');

const rule = z.strictObject({
  from: prefix.optional(),
  name: text.optional().describe("A DNS name in the peer's certificate"),
  fingerprint: fingerprint.optional(),
  may: listOf(z.enum(['request-paths', 'report-lsps', 'write-topology'])),
});

const access = z.strictObject({
  allow: listOf(prefix).optional().describe('Who may connect. Default: everyone'),
  rights: listOf(rule).optional().describe('The first rule that a peer meets decides. Default: all have all'),
});

function formatIn(folder: string) {
  const contents = secret(folder);
  const peer = section({
    timers,
    enable,
    codePoints,
    md5Key: contents
      .refine((key) => key.length <= 80, 'a TCP-MD5 key has at most 80 octets')
      .describe('Signs TCP segments. Linux only'),
    tlsName: text.describe('The DNS name or IP address that its certificate must have'),
    policyEncoding: text.describe(
      'sr-policy, juniper, cisco, colour or frr. Default: what its Open suggests',
    ),
  });
  const tls = z.strictObject({
    cert: contents.describe('Our certificate, then any intermediate ones, as PEM'),
    key: contents.describe('Its private key, as PEM'),
    ca: contents.optional().describe('The authorities that we trust'),
    crl: contents.optional().describe('Their revocation lists'),
    fingerprints: listOf(fingerprint).optional().describe('Certificates that we trust whoever signed them'),
    allowPlain: truth.optional().describe('Also speak with peers that lack TLS. Default false'),
  });
  const etcd = z.strictObject({
    tls: z
      .strictObject({
        ca: contents.optional().describe("The authorities of etcd's certificate. Default: Node's"),
        cert: contents.optional().describe('Our certificate, if etcd asks for one'),
        key: contents.optional().describe('Its private key'),
      })
      .optional(),
    login: z.strictObject({ user: text, password: contents.transform(String) }).optional(),
  });
  return section({
    $schema: text.describe('For editors'),
    listen: listOf(endpoint)
      .refine((all) => all.length, 'expected at least one address')
      .describe('Where routers connect. Default 127.0.0.1:4189'),
    topology: text.transform((path) => pathFrom(folder, path)).describe('The network. SIGHUP reads it again'),
    state: spelt((given) => stateAt(given, (path) => pathFrom(folder, path))).describe(
      'A folder, etcd://HOST:PORT or memory. Default: in the XDG state folder',
    ),
    etcd: etcd.describe('TLS and a user, for a state in etcd'),
    sharedAddresses: truth.describe('Tell routers on one address apart by the identity in their Open'),
    limits: section({
      maxSessions: count.describe('Connections from peers, up or opening. Default 50,000'),
      maxOpening: count.describe('Those that are not up yet. Default 10,000'),
      maxOpeningPerAddress: count.describe('The same from one address. Default 32'),
    }),
    http: z
      .strictObject({
        listen: endpoint.optional().describe('Default 127.0.0.1:8189'),
        token: contents.optional().describe('Needed off loopback. Default: $PCEPKIT_TOKEN'),
        names: listOf(text).optional().describe("Further names to answer to, such as a proxy's"),
      })
      .describe('Serves the API, the metrics and the dashboard'),
    log: section({ level: z.enum(LOG_LEVELS), format: z.enum(LOG_FORMATS) }),
    timers,
    enable,
    peers: z
      .record(prefix, peer)
      .nullable()
      .describe('Settings by address or prefix. Of those that state a setting, the longest wins'),
    tls: tls.describe('Secures every session with PCEPS'),
    md5: section({ allowUnsigned: truth.describe('Admit peers that have no md5Key. Default false') }),
    access,
    modules: listOf(text).nullable().describe('Files or packages that export plugins'),
    plugins: pluginOptions.nullable().describe('Options and code points, by plugin name'),
  });
}

/** A configuration whose paths are absolute and whose keys have been read. */
export type Config = z.output<ReturnType<typeof formatIn>>;
export type PeerConfig = NonNullable<Config['peers']>[string];

/** For a file in `folder`. */
export const configSchema = (folder: string): z.ZodType<Config> => formatIn(folder);

/** Draft 7 is the one that editors know best. */
export const jsonSchema = (): object => ({
  title: 'The configuration of pcepkit pce',
  ...z.toJSONSchema(formatIn('.'), { io: 'input', target: 'draft-7' }),
});
