import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import Ajv from 'ajv';
import { createPcc } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { cisco } from 'pcepkit/cisco';
import { juniper } from 'pcepkit/juniper';
import { pceps } from 'pcepkit/pceps';
import { policies } from 'pcepkit/policies';
import { stateSync } from 'pcepkit/state-sync';
import { stateful } from 'pcepkit/stateful';
import { afterEach, describe, expect, onTestFinished, test, vi } from 'vitest';
import { parse } from 'yaml';
import { ca, ours, theirs } from '../plugins/pceps/certificates.js';
import { NETWORK } from './networks.js';
import { folderWith, pcepkit } from './run.js';
import { startPce } from './serve.js';

afterEach(() => vi.unstubAllEnvs());

const PEM = { 'pce.pem': ours.pem.cert, 'pce.key': ours.pem.key, 'ca.pem': ca, 'other.key': theirs.pem.key };
const TLS = 'tls: { cert: { file: pce.pem }, key: { file: pce.key }, ca: { file: ca.pem } }';
const PICKY = `const spec = { name: 'picky', pce(_, { size = 1 }) { if (size > 9) throw new Error('size is at most 9'); } };
  export default { id: 'picky', spec };`;

function check(config, files = {}) {
  const cwd = folderWith({
    'pce.yaml': config,
    'net.json': JSON.stringify(NETWORK),
    'picky.mjs': PICKY,
    ...PEM,
    ...files,
  });
  return pcepkit(['pce', '--config', 'pce.yaml', '--check'], { cwd });
}

const run = (config, files, ...flags) =>
  startPce(['--config', 'pce.yaml', ...flags], { 'pce.yaml': `listen: 0\n${config}`, ...PEM, ...files });

describe('--check', () => {
  test('passes the example, and opens no state', async () => {
    const home = folderWith({});
    vi.stubEnv('XDG_STATE_HOME', home);
    expect(await pcepkit(['pce', '--config', 'examples/pce.yaml', '--check'])).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/network\.json: \d+ nodes[^]*no mistakes/),
    });
    expect(readdirSync(home)).toEqual([]);
  });

  test.each(['', '# nothing\n', '---\npeers:\nplugins:\n  ls:\ntimers:\nmodules:\n', '{ "listen": [4189] }'])(
    'passes %j',
    async (config) => {
      expect(await check(config)).toMatchObject({ status: 0, stderr: '' });
    },
  );

  test('names a Markdown fence, and none of the lines inside it', async () => {
    expect(await check('```yaml\n# ours\nlisten: 4189\ntimers:\n  keepalive: 10\n```\n')).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/^.*line 1, column 1: .*Markdown code fence.*\n$/),
    });
  });

  test('reports mistakes of every kind at once, in the order of the file', async () => {
    const { status, stdout, stderr } = await check(
      [
        'topology: absent.json',
        'timers:',
        '  keepalive: 300',
        '  dead-timer: 4',
        'plugins:',
        '  statefull: {}',
        '  brpc: { id: 192.0.2.1, domains: [north] }',
        'listen:',
        '  - 4189',
        '  - host:port',
      ].join('\n'),
    );
    expect([status, stdout]).toEqual([2, '']);
    expect(stderr.trimEnd().split('\n')).toEqual([
      expect.stringMatching(/^pcepkit: pce\.yaml: line 1, column 1: topology: .*absent\.json/),
      'pcepkit: pce.yaml: line 3, column 3: timers.keepalive: expected whole seconds from 0 to 255',
      'pcepkit: pce.yaml: line 4, column 3: timers.dead-timer: unknown key; did you mean deadTimer?',
      'pcepkit: pce.yaml: line 6, column 3: plugins.statefull: no such plugin is loaded; did you mean stateful?',
      expect.stringMatching(/line 7, column 3: plugins\.brpc: "north" is not an AS/),
      expect.stringMatching(/line 10, column 5: listen\[1\]: expected HOST:PORT/),
    ]);
  });

  test.each([
    ['- 4189', 1, 'expected keys with values'],
    ['listen: [::1]:4189', 1, 'put quotes around'],
    ['state: a\nstate: b', 2, 'given twice'],
    ['state: a\n---\nstate: b', 2, 'a second document'],
    ['timers: *fast', 1, 'no anchor'],
    ['state: redis://here', 1, 'a folder or etcd://'],
    ['state: etcd://root:hunter2@here', 1, 'state: expected etcd://HOST:PORT'],
    ['etcd: { login: { user: pce, password: hunter2 } }', 1, 'expected { file: PATH } or { env: NAME }'],
    ['state: kept\netcd: { tls: {} }', 2, 'this needs a state in etcd'],
    [
      'state: etcd://127.0.0.1:1\netcd: { tls: { cert: { file: pce.pem } } }',
      2,
      '"cert" and "key" go together',
    ],
    [
      'state: etcd://127.0.0.1:1\netcd: { tls: { cert: { file: pce.pem }, key: { file: other.key } } }',
      2,
      'mismatch',
    ],
    ['listen: []', 1, 'at least one'],
    ['log: { level: loud }', 1, 'expected debug, info, warn, error or silent'],
    ['timers: { keepalive: 50, deadTimer: 10 }', 1, 'shorter than keepalive'],
    ['timers: { deadTimer: 40 }\npeers:\n  ::1:\n    timers: { keepalive: 50 }', 4, 'shorter than keepalive'],
    ['peers:\n  192.0.2.1/24: {}', 2, 'no host bits'],
    ['peers:\n  192.0.2.1: {}\n  192.0.2.1/32: {}', 3, 'the same addresses'],
    ['peers:\n  192.0.2.1:\n    policyEncoding: junipr', 3, 'did you mean juniper?'],
    ['peers:\n  192.0.2.1:\n    enable: { pcec: no }', 3, 'did you mean pcecc?'],
    ['peers:\n  192.0.2.1:\n    codePoints:\n      nothing: 1', 4, 'no plugin declares'],
    ['peers:\n  192.0.2.1:\n    tlsName: r1.example', 3, 'needs the section "tls"'],
    ['plugins:\n  ls:\n    codePoints:\n      LSRpt: 10', 4, 'both use'],
    ['plugins:\n  ls:\n    codePoints:\n      LSRpt: 256', 4, '8-bit'],
    ['plugins:\n  placement:\n    damping: 5', 3, 'did you mean dampingMs?'],
    ['modules: [./picky.mjs]\nplugins:\n  picky: { size: 10 }', 3, 'size is at most 9'],
    ['modules:\n  - ./absent.js\nplugins:\n  absent: {}', 2, 'cannot load the plugin'],
    ['md5: { allowUnsigned: true }', 1, 'no peer has an md5Key'],
    ['http: { listen: 192.0.2.1 }', 1, 'needs a token'],
    [`\n${TLS.replace('pce.key', 'other.key')}`, 2, 'key'],
    [TLS.replace('ca.pem', 'net.json'), 1, '"ca" must be the contents of a PEM file'],
    // Each of these would leave a restriction out if it counted as absent.
    ['tls:', 1, 'expected keys with values'],
    ['access:\n  allow:', 2, 'access.allow'],
    ['access:\n  rights:\n    - may: report-lsps\n      from:', 4, 'access.rights[0].from'],
    ['access:\n  rights:\n    - { name: r1.example, may: [] }', 3, 'needs the section "tls"'],
  ])('%j has one mistake, in line %i: %s', async (config, line, words) => {
    const { status, stderr } = await check(config);
    expect(status).toBe(2);
    expect(stderr).toMatch(new RegExp(`^pcepkit: pce\\.yaml: line ${line}, [^\n]*\n$`));
    expect(stderr).toContain(words);
  });

  test.each([
    'hunter2',
    '{ hunter2 }',
    '[hunter2]',
    '{ env: hunter2 }',
    '{ file: hunter2 }',
    '{ file: long.key }',
    '{ file: empty.key }',
    '{ file: pce.key, env: hunter2 }',
    '*hunter2',
    '!hunter2',
    '!x!hunter2',
    '|hunter2',
    '"hunter2\\q"',
    '"a"hunter2',
  ])('refuses the key %s without showing it', async (written) => {
    const files = { 'long.key': 'hunter2'.repeat(12), 'empty.key': '\n' };
    const { status, stderr } = await check(`peers:\n  192.0.2.1:\n    md5Key: ${written}\n`, files);
    expect(status).toBe(2);
    expect(stderr).toContain('line 3');
    expect(stderr).not.toContain('hunter2');
  });

  test('a PCE with a mistake does not start, and leaves no state', async () => {
    const cwd = folderWith({ 'pce.yaml': 'state: kept\nlisten: 0\nlog: 3' });
    expect((await pcepkit(['pce', '--config', 'pce.yaml'], { cwd })).status).toBe(2);
    expect(readdirSync(cwd)).toEqual(['pce.yaml']);
  });

  const CLEAN =
    'topology: net.json # Zürich\nsharedAddresses: true\ntimers:\n  keepalive: 10\n  deadTimer: 5\n';
  test.each([
    ['a byte-order mark and CRLF', `\ufeff${CLEAN.replaceAll('\n', '\r\n')}`],
    ['CR', CLEAN.replaceAll('\n', '\r')],
    ['UTF-16LE', Buffer.from(`\ufeff${CLEAN}`, 'utf16le')],
    ['UTF-16BE without a mark', Buffer.from(CLEAN, 'utf16le').swap16()],
    ['Latin-1', Buffer.from(CLEAN, 'latin1')],
    ['tabs', CLEAN.replaceAll('  ', '\t')],
    ['no-break spaces', CLEAN.replaceAll('  ', '\xa0\xa0').replaceAll(': ', ':\xa0')],
    ['quoted numbers and yes', CLEAN.replace('10', '"10"').replace('true', 'Yes')],
  ])('a file with %s reads like a clean one', async (_, saved) => {
    expect((await check(saved)).stderr).toBe(
      'pcepkit: pce.yaml: line 3, column 1: timers: deadTimer 5 is shorter than keepalive 10\n',
    );
  });
});

test('the JSON Schema takes the example, and refuses what the PCE refuses', async () => {
  const isValid = new Ajv({ strict: false }).compile(JSON.parse((await pcepkit(['pce', '--schema'])).stdout));
  const good = [readFileSync('examples/pce.yaml', 'utf8'), TLS, 'plugins: { acme: { size: 1 } }'];
  const bad = [
    'lisen: 1',
    'timers: { keepalive: 256 }',
    'plugins: { ls: { expiry: 1 } }',
    'http: { token: hunter2 }',
  ];
  expect(good.filter((text) => !isValid(parse(text)))).toEqual([]);
  expect(bad.filter((text) => isValid(parse(text)))).toEqual([]);
});

test('the samples in the manual have no mistake', async () => {
  vi.stubEnv('PCE_TOKEN', 'sesame');
  const samples = [...readFileSync('docs/configuration.md', 'utf8').matchAll(/```yaml\n([^]*?)```/g)].map(
    ([, text]) => text,
  );
  expect(samples[0]).toBe(readFileSync('examples/pce.yaml', 'utf8'));
  const files = {
    'network.json': JSON.stringify(NETWORK),
    'core.key': 'secret',
    'etcd.key': 'secret',
    'acme.mjs': PICKY.replaceAll('picky', 'acme'),
  };
  for (const sample of samples) expect(await check(sample, files)).toMatchObject({ status: 0, stderr: '' });
});

describe('a running PCE', () => {
  async function connect(port, options = {}) {
    const pcc = createPcc({ plugins: builtins, ...options });
    pcc.on('error', () => {});
    onTestFinished(() => pcc.close());
    return pcc.connect({ port, retries: 0, reconnect: false });
  }

  test('refuses connections beyond its limits', async () => {
    const { stderr } = await startPce(['--config', 'pce.yaml'], {
      'pce.yaml': 'listen: [0]\nstate: memory\nsharedAddresses: true\nlimits: { maxSessions: 1 }',
    });
    const port = Number(/listening on \S+:(\d+)/.exec(stderr.text)[1]);
    const as = (speakerId) => connect(port, { plugins: [...builtins, stateful({ speakerId })] });
    await as('first');
    await expect(as('second')).rejects.toMatchObject({ code: 'transport' });
    expect(stderr.text).toContain('maxSessions is 1');
  });

  test('listens on each address, and finds files from the folder of the configuration', async () => {
    const { stderr, cwd } = await startPce(['--config', 'etc/pce.yaml'], {
      'etc/pce.yaml': 'listen: [0, "127.0.0.1:0"]\ntopology: ../net.json\nstate: kept\nsharedAddresses: true',
    });
    const ports = /listening on \S+:(\d+) and \S+:(\d+)/.exec(stderr.text).slice(1);
    for (const port of ports) {
      const plugins = [...builtins, stateful({ speakerId: port })];
      expect((await connect(Number(port), { plugins })).state).toBe('up');
    }
    expect(stderr.text).toContain('6 nodes');
    expect(readdirSync(join(cwd, 'etc'))).toEqual(['kept', 'pce.yaml']);
  });

  test('lets flags go before the file', async () => {
    const { stderr } = await run(
      'topology: absent.json\nstate: kept',
      {},
      '--topology',
      'net.json',
      '--state',
      'memory',
    );
    expect(stderr.text).toMatch(/6 nodes[^]*state is in memory/);
  });

  test('gives a peer each setting from the longest prefix that states it', async () => {
    const { port } = await run(`
timers: { keepalive: 5, deadTimer: 200 }
peers:
  127.0.0.1: { timers: { keepalive: 7 } }
  127.0.0.0/8: { timers: { keepalive: 6 }, enable: { state-sync: true } }
  192.0.2.0/24: { timers: { deadTimer: 99 } }`);
    const session = await connect(port, { enable: { 'state-sync': true } });
    expect(session.peerOpen).toMatchObject({ keepalive: 7, deadTimer: 200 });
    expect(session.negotiated(stateSync)).toBe(true);
  });

  test('refuses timers outside those that it accepts', async () => {
    const { port } = await run('timers: { accept: { keepalive: [10, 20], negotiable: false } }');
    await expect(connect(port)).rejects.toThrow();
    expect((await connect(port, { keepalive: 15 })).state).toBe('up');
  });

  test('passes options to a plugin', async () => {
    const { router, logged } = await run('topology: net.json\nplugins: { compute: { metric: delay } }');
    await (await router('a')).setUp({ name: 'web', destination: '192.0.2.4' });
    await logged('path a > c > d');
  });

  test.each([
    ['', 65001],
    ['peers: { 127.0.0.1: { codePoints: { speaker-entity-id: 65002 } } }', 65002],
  ])("uses a plugin's code points, under those of a peer: %s", async (more, type) => {
    const { port } = await run(
      `plugins: { stateful: { speakerId: pce1, codePoints: { speaker-entity-id: 65001 } } }\n${more}`,
    );
    const { tlvs } = (await connect(port)).peerOpen;
    expect(Object.values(tlvs.find((tlv) => tlv.type === type))).toContainEqual(
      new TextEncoder().encode('pce1'),
    );
  });

  test('sends policies in the encoding that is configured for the peer', async () => {
    const { router, url } = await run(
      'topology: net.json\nhttp: { listen: 0 }\npeers: { 127.0.0.1: { policyEncoding: cisco } }',
    );
    // Left to its Open, it would get Juniper's.
    const a = await router('a', [cisco({ headEnd: true }), juniper({ headEnd: true })]);
    await pcepkit(['policy', 'create', 'a', 'gold', '--to', 'd', '--colour', '1', '--http', url]);
    expect(a.pcc.use(policies).of(a.lsps.get('gold'))).toMatchObject({ colour: 1, encoding: 'cisco' });
  });

  test('speaks TLS with a key from the environment, grants rights by certificate, and logs no key', async () => {
    vi.stubEnv('PCE_KEY', ours.pem.key);
    const { router, stop, logged, url, port } = await run(
      `${TLS.replace('file: pce.key', 'env: PCE_KEY')}
topology: net.json
log: { level: debug }
http: { listen: 0, token: { file: token.txt } }
peers: { 127.0.0.1: { tlsName: theirs.example } }
access: { rights: [{ name: theirs.example, may: report-lsps }] }`,
      {
        'token.txt': Buffer.from('\ufeffsesame\r\n', 'utf16le'),
        'ca.pem': Buffer.from(`\ufeff${ca}`, 'utf16le'),
      },
    );
    await expect(connect(port)).rejects.toThrow();
    await expect(router('a', [pceps({ ...ours.pem, ca })])).rejects.toThrow();
    const a = await router('a', [pceps({ ...theirs.pem, ca })]);
    await logged('session up, with TLSv1.3');
    await expect(a.setUp({ name: 'web', destination: '192.0.2.4' })).rejects.toThrow('policy violation');

    expect((await pcepkit(['show', 'sessions', '--http', url])).stderr).toContain('needs a token');
    vi.stubEnv('PCEPKIT_TOKEN', 'sesame');
    expect((await pcepkit(['show', 'messages', 'a', '--http', url])).stdout).toMatch(
      /out +Open[^]*in +PCReq/,
    );
    const { stderr } = await stop();
    expect(stderr).not.toContain('sesame');
    expect(stderr).not.toContain(ours.pem.key.split('\n')[1]);
  });

  test('admits only the addresses that it allows', async () => {
    await expect(connect((await run('access: { allow: 192.0.2.0/24 }')).port)).rejects.toThrow();
    expect((await connect((await run('access: { allow: [127.0.0.1] }')).port)).state).toBe('up');
  });
});
