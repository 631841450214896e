import { createMemoryTransport, createPce, defineError, defineMessage, definePlugin } from 'pcepkit';
import { access, parsePrefix } from 'pcepkit/access';
import { builtins } from 'pcepkit/builtins';
import { ls } from 'pcepkit/ls';
import { paths } from 'pcepkit/paths';
import { setupTypes } from 'pcepkit/setup-types';
import { stateful } from 'pcepkit/stateful';
import { connectPair, scriptedPeer } from 'pcepkit/testing';
import { readTopology, topology } from 'pcepkit/topology';
import { describe, expect, test } from 'vitest';
import { issue, theirs } from '../pceps/certificates.js';
import { KEEPALIVE, meet, overTls, speaker, START_TLS } from '../pceps/support.js';

const OPEN = '20010014 01100010 201e7800 00100004 00000005'; // with the stateful capability
const REQUEST = `
  2003001c
  0212000c 00000000 00000007  # RP, request 7
  0412000c c0000201 c0000202  # END-POINTS`;
const END_OF_SYNC = '200a0010 20100008 00000000 07100004';
const TOPOLOGY = '20fc0004';

/** Stands for the plugin that writes the topology, which access knows only by name. */
const NoCapability = defineError('no-ls', { type: 19, value: 252, text: 'no LS capability' });
const Report = defineMessage('LSRpt', { type: 252, unnegotiated: NoCapability });
const plugins = [setupTypes, paths, stateful, definePlugin({ name: 'ls', codecs: [Report, NoCapability] })];

async function dial(options, localAddress, more) {
  const transport = createMemoryTransport();
  const side = speaker('pce', null, { transport, plugins: [...plugins, access(options)], ...more });
  const connection = await transport.connect({ ...(await side.us.listen()), localAddress });
  return { ...side, peer: scriptedPeer(connection, side.us.codec) };
}

const brief = (messages) =>
  messages
    .map(({ kind, objects: [first] }) => (kind === 'PCErr' ? `${first.type}/${first.value}` : kind))
    .join();

describe('a prefix', () => {
  test.each([
    ['192.0.2.0/25', '192.0.2.127', '192.0.2.128'],
    ['192.0.2.7', '192.0.2.7', '192.0.2.6'],
    ['0.0.0.0/0', '203.0.113.1', '::'],
    ['::/0', '2001:db8::1', '0.0.0.0'],
    ['2001:DB8::/33', '2001:db8:7fff::1', '2001:db8:8000::'],
    ['fe80::/10', 'fe80::1%eth0', 'fec0::1'],
  ])('%s holds %s and not %s', (text, inside, outside) => {
    expect([inside, outside].map(parsePrefix(text).contains)).toEqual([true, false]);
  });

  test.each([
    '',
    '10/8',
    '10.0.0.0/',
    '10.0.0.1/8',
    '10.0.0.0/33',
    '::/129',
    '::ffff:10.0.0.1',
    'pce.example',
  ])('%j is none', (text) => expect(parsePrefix(text)).toBeUndefined());
});

describe('an allow-list', () => {
  const allow = ['192.0.2.0/24', '2001:db8::/32'];

  test.each(['192.0.2.9', '2001:db8::9'])('lets %s in', async (address) => {
    const { peer } = await dial({ allow }, address);
    expect(brief(await peer.send(OPEN))).toBe('Open,Keepalive');
  });

  test.each([
    [allow, '192.0.3.9'],
    [allow, '2001:db9::9'],
    [[], '192.0.2.9'],
  ])('of %j neither reads from %s nor writes to it', async (allow, address) => {
    const { peer, heard, errors } = await dial({ allow }, address);
    expect([await peer.send(OPEN), peer.ended, heard]).toEqual([[], true, []]);
    expect(errors.map(({ message }) => message)).toEqual([
      `refused a connection from ${address}: the address is not allowed`,
    ]);
  });

  test('comes before StartTLS, though it is loaded after', async () => {
    const { peer } = await meet('pce', {}, { plugins: [access({ allow })] });
    peer.send(START_TLS);
    expect(await peer.rest()).toBe('');
  });

  test('refuses when a screen of the application throws', async () => {
    const { us, failure } = speaker('pce', null);
    us.screen(() => JSON.parse(''));
    const refused = speaker('pcc', null).us.connect({ ...(await us.listen({ port: 0 })), retries: 0 });
    await expect(refused).rejects.toMatchObject({ code: 'transport' });
    expect((await failure).code).toBe('handler-failed');
  });
});

describe('rights', () => {
  const rights = [
    { from: '192.0.2.1', may: ['write-topology'] },
    { from: '192.0.2.2', may: ['report-lsps'] },
    { from: '192.0.2.0/24', may: ['request-paths'] },
  ];

  test.each([
    ['192.0.2.1', { rights }, ['5/0', '', '19/5,Close']],
    ['192.0.2.2', { rights }, ['5/0', '19/252', '']],
    ['192.0.2.3', { rights }, ['PCRep', '19/252', '19/5,Close']],
    ['198.51.100.1', { rights }, ['5/0', '19/252', '19/5,Close']],
    ['198.51.100.2', { rights: [] }, ['5/0', '19/252', '19/5,Close']],
    ['198.51.100.3', {}, ['PCRep', '', '']],
  ])(
    'decide what %s gets for a request, a topology report and an LSP report',
    async (from, options, expected) => {
      const { peer } = await dial(options, from, { enable: { ls: true, stateful: true } });
      await peer.send(OPEN, KEEPALIVE);
      const answers = [];
      for (const message of [REQUEST, TOPOLOGY, END_OF_SYNC]) answers.push(brief(await peer.send(message)));
      expect(answers).toEqual(expected);
    },
  );

  test.each([
    ['192.0.2.1', 2],
    ['192.0.2.2', 0],
  ])('let %s add %i nodes over PCEP-LS', async (address, count) => {
    const network = await readTopology('{ nodes: [a, b], links: [{ source: a, target: b }] }');
    const { pce, close } = await connectPair({
      address,
      plugins: builtins,
      pce: { plugins: [access({ rights })] },
      pcc: { plugins: [topology({ network }), ls({ remote: true })] },
    });
    expect([pce.use(topology).nodes().length, pce.sessions.length]).toEqual([count, 1]);
    await close();
  });

  test('a refused request is named in the PCErr, and the session stays', async () => {
    const { peer } = await dial({ rights }, '192.0.2.2');
    const [, , { objects }] = await peer.send(OPEN, KEEPALIVE, REQUEST);
    expect([objects[1].requestId, peer.ended]).toEqual([7, false]);
  });

  test('our Open offers only what the peer may use', async () => {
    const offered = async (from) => {
      const [{ objects }] = await (await dial({ rights }, from)).peer.send();
      return objects[0].tlvs.some(({ kind }) => kind.startsWith('stateful'));
    };
    expect([await offered('192.0.2.2'), await offered('192.0.2.3')]).toEqual([true, false]);
  });

  test.each([
    [{ name: 'THEIRS.example' }, true],
    [{ name: 'theirs' }, false],
    [{ fingerprint: theirs.fingerprint }, true],
    [{ fingerprint: '00'.repeat(32) }, false],
    [{ name: 'theirs.example', from: '127.0.0.0/8' }, true],
    [{ name: 'theirs.example', from: '192.0.2.0/24' }, false],
  ])('a rule with %j meets a certificate: %s', async (rule, met) => {
    const more = { plugins: [...plugins, access({ rights: [{ ...rule, may: ['write-topology'] }] })] };
    const { up } = await overTls('pce', {}, theirs.pem, more);
    expect((await up).negotiated({ id: 'ls' })).toBe(met);
  });

  test('a wildcard in a certificate earns no right of another name', async () => {
    const more = {
      plugins: [...plugins, access({ rights: [{ name: 'a.b.example', may: ['write-topology'] }] })],
    };
    const { up } = await overTls('pce', {}, (await issue('r', { dns: ['*.b.example'] })).pem, more);
    expect((await up).negotiated({ id: 'ls' })).toBe(false);
  });

  test('a peer without TLS meets no rule about certificates', async () => {
    const { peer } = await dial(
      { rights: [{ name: 'theirs.example', may: ['request-paths'] }] },
      '192.0.2.1',
    );
    expect(brief(await peer.send(OPEN, KEEPALIVE, REQUEST))).toBe('Open,Keepalive,5/0');
  });
});

test.each([
  [{ allow: ['10.0.0.1/8'] }, 'allow[0] must be an address, or a prefix with no host bits'],
  [{ allow: '10.0.0.0/8' }, 'allow must be a list'],
  [{ alow: [] }, 'has no "alow"'],
  [{ rights: [{ form: '10.0.0.0/8', may: [] }] }, 'rights[0] has no "form"'],
  [{ rights: [{ name: undefined, may: [] }] }, 'rights[0].name must be text'],
  [{ rights: [{ fingerprint: 'ab', may: [] }] }, 'rights[0].fingerprint is not a SHA-256 hash'],
  [{ rights: [{ may: ['write'] }] }, 'rights[0].may takes request-paths, report-lsps, write-topology'],
  [{ rights: [{}] }, 'rights[0].may must be a list'],
])('the options %j are refused', (options, message) => {
  expect(() => createPce({ plugins: [access(options)] })).toThrow(message);
});
