// The parts of a configuration that need Linux or further loopback addresses.
import { createPcc } from 'pcepkit';
import { domain, includeRoute } from 'pcepkit/domain';
import { paths } from 'pcepkit/paths';
import { pceps } from 'pcepkit/pceps';
import { RSVP_TE } from 'pcepkit/setup-types';
import { tcpMd5 } from 'pcepkit/tcp-md5';
import { expect, onTestFinished, test } from 'vitest';
import { startPce } from '../cli/serve.js';
import { ca, ours } from '../plugins/pceps/certificates.js';
import { describeWith } from './support.js';

const FILES = {
  'md5.key': '\ufeffhunter2\r\n',
  'pce.pem': ours.pem.cert,
  'pce.key': ours.pem.key,
  'ca.pem': ca,
};
const run = (config) => startPce(['--config', 'pce.yaml'], { 'pce.yaml': `listen: 0\n${config}`, ...FILES });
const signed = () => ({ transport: tcpMd5({ keys: { '127.0.0.1': 'hunter2' } }) });

describeWith('a configured PCE', [{ met: process.platform === 'linux', lack: 'this is not Linux' }], () => {
  test('signs with the key of a peer, and admits others if it may', async () => {
    const { port, router, stop } = await run(`
log: { level: debug }
md5: { allowUnsigned: true }
peers: { 127.0.0.1: { md5Key: { file: md5.key } } }`);
    expect((await router('a', [], signed())).pcc.sessions).toHaveLength(1);
    const plain = createPcc();
    onTestFinished(() => plain.close());
    expect((await plain.connect({ port, localAddress: '127.0.0.2', retries: 0 })).state).toBe('up');
    expect((await stop()).stderr).not.toContain('hunter2');
  });

  test('asks the PCE of the next domain over TLS and TCP-MD5', async () => {
    const common = `
topology: net.json
tls: { cert: { file: pce.pem }, key: { file: pce.key }, ca: { file: ca.pem } }
peers: { 127.0.0.1: { md5Key: { file: md5.key } } }
plugins:
  brpc:`;
    const far = await run(`${common} { id: 198.51.100.2, domains: AS64501 }`);
    const near = await run(`${common}
    id: 198.51.100.1
    domains: AS64500
    pces: { id: 198.51.100.2, domains: AS64501, host: 127.0.0.1, port: ${far.port} }`);
    const a = await near.router('a', [pceps({ ...ours.pem, ca }), domain({ peers: 'all' })], signed());
    const ends = { source: '192.0.2.1', destination: '192.0.2.5' };
    const reply = await a.pcc
      .use(paths)
      .request({ ...ends, setupType: RSVP_TE, objects: [includeRoute('AS64501')] });
    expect(reply.paths[0].hops.at(-1).address).toBe('192.0.2.5');
    await far.logged('session up, with TLSv1.3');
  });
});
