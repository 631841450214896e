// An etcd that wants TLS, a client's certificate and a password.
import { getChannelzHandlers } from '@grpc/grpc-js';
import { Etcd3 } from 'etcd3';
import { inspect } from 'node:util';
import { openStore } from 'pcepkit/store';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { startPce } from '../cli/serve.js';
import { ca, certify, issue, theirs } from '../plugins/pceps/certificates.js';
import { closing } from '../plugins/store/conformance.js';
import { etcdInstalled, startEtcd } from './etcd-server.js';
import { until } from './store-process.js';
import { describeWith } from './support.js';

const server = await issue('etcd', { dns: ['localhost'], ip: ['127.0.0.1'] });
const stranger = await certify('Other CA', { authority: true });
const tls = { ...theirs.pem, ca };
const login = { user: 'pce', password: 'hunter2' };

const openChannels = () =>
  new Promise((resolve) =>
    getChannelzHandlers().GetTopChannels(
      { request: { start_channel_id: 0, max_results: 1000 } },
      (_, { channel }) => resolve(channel.length),
    ),
  );

describeWith('a secured etcd', [etcdInstalled], () => {
  let etcd, root;
  const urlOf = (name) => `etcd://localhost:${etcd.port}/${name}`;
  const open = async (name, options) => closing(await openStore(urlOf(name), { tls, login, ...options }));
  const clientAs = (auth) =>
    new Etcd3({
      hosts: `localhost:${etcd.port}`,
      auth,
      credentials: {
        rootCertificate: Buffer.from(ca),
        certChain: Buffer.from(tls.cert),
        privateKey: Buffer.from(tls.key),
      },
    });

  beforeAll(async () => {
    etcd = await startEtcd({ tls: { ...server.pem, ca }, more: { 'bcrypt-cost': 4 } });
    const admin = clientAs(undefined);
    const role = await admin.role('pce').create();
    await role.grant({ permission: 'Readwrite', range: admin.range({ prefix: '/pcepkit/ours' }) });
    await (await admin.user('pce').create(login.password)).addRole('pce');
    await (await admin.user('root').create('sesame')).addRole('root');
    await admin.auth.authEnable();
    admin.close();
    root = clientAs({ username: 'root', password: 'sesame' });
  });
  afterAll(() => (root?.close(), etcd.stop()));

  test('a user with rights to the prefix alone leads, commits and hands over', async () => {
    const [first, second] = [await open('ours-1'), await open('ours-1')];
    await first.commit(Array.from({ length: 200 }, (_, i) => [`key/${i}`, i]));
    await first.close();
    await until(() => second.leading);
    expect(second.entries()).toHaveLength(200);
  });

  test.each([
    ['no TLS', 'ours', { tls: undefined }, /UNAVAILABLE/],
    ['no certificate', 'ours', { tls: { ca } }, /UNAVAILABLE/],
    ['another authority', 'ours', { tls: { ...tls, ca: stranger.pem.cert } }, /certificate/],
    ["only Node's authorities", 'ours', { tls: {} }, /certificate/],
    ['no login', 'ours', { login: undefined }, /permission denied|user name is empty/],
    ['a wrong password', 'ours', { login: { ...login, password: 'hunter22' } }, /authentication failed/],
    ['the prefix of another', 'theirs', {}, /permission denied/],
  ])('%s is an error that says why, and shows no secret', async (_, name, options, words) => {
    const error = await open(name, options).catch((thrown) => thrown);
    expect(error).toMatchObject({ code: 'store-failed', message: expect.stringMatching(words) });
    expect(inspect(error, { depth: Infinity })).not.toMatch(/hunter2|PRIVATE KEY/);
  });

  test('a leader whose token is no longer valid logs in again, and keeps the lead', async () => {
    const store = await open('ours-2');
    const leads = [];
    store.watchLeading((leading) => leads.push(leading));
    await root.user('pce').setPassword(login.password);
    await store.commit({ a: 1 });
    expect([store.get('a'), leads]).toEqual([1, []]);
  });

  test('pcepkit pce takes both from its configuration, and logs neither', async () => {
    const config = `
listen: 0
log: { level: debug }
state: ${urlOf('ours-3')}
etcd:
  tls: { ca: { file: ca.pem }, cert: { file: pce.pem }, key: { file: pce.key } }
  login: { user: pce, password: { file: password } }`;
    const files = { 'ca.pem': ca, 'pce.pem': tls.cert, 'pce.key': tls.key, password: 'hunter2\n' };
    const { stop } = await startPce(['--config', 'pce.yaml'], { 'pce.yaml': config, ...files });
    const { status, stderr } = await stop();
    expect([status, stderr]).toEqual([0, expect.stringContaining('this PCE leads')]);
    expect(stderr).not.toMatch(/hunter2|PRIVATE KEY/);
  });

  test('attempts while etcd is down leave no channel open, and the lead comes back with it', async () => {
    const store = await open('ours-4');
    store.watchErrors(() => {});
    await etcd.kill();
    await until(() => !store.leading);
    const before = await openChannels();
    for (let i = 0; i < 10; i++) await expect(open('ours-4')).rejects.toMatchObject({ code: 'store-failed' });
    const left = (await openChannels()) - before;
    await etcd.start();
    await until(() => store.leading);
    await store.commit({ a: 1 });
    // The store that is still trying may have one.
    expect(left).toBeLessThanOrEqual(1);
  });
});
