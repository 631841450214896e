// TCP-MD5 against the kernel and against FRR. A segment with a bad signature gets no answer at all, so a
// refusal shows only in the kernel's counters.
import { execFile } from 'node:child_process';
import { mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { tcp } from 'pcepkit';
import { paths } from 'pcepkit/paths';
import { setupTypes } from 'pcepkit/setup-types';
import { srMpls } from 'pcepkit/sr-mpls';
import { stateful } from 'pcepkit/stateful';
import { tcpMd5 } from 'pcepkit/tcp-md5';
import { access } from 'pcepkit/access';
import { expect, onTestFinished, test, vi } from 'vitest';
import { theirs } from '../plugins/pceps/certificates.js';
import { speaker } from '../plugins/pceps/support.js';
import { describeWith, sharedFile, sharedPath, tool } from './support.js';

const linux = { met: process.platform === 'linux', lack: 'this is not Linux' };
const root = { met: process.getuid?.() === 0, lack: 'FRR needs root' };
const eventually = (check) => vi.waitFor(check, { timeout: 30_000 });

/** Resolves once the kernel has dropped a further segment for this reason. */
function nextDrop(counter) {
  const read = () => {
    const [names, values] = readFileSync('/proc/net/netstat', 'utf8')
      .split('\n', 2)
      .map((line) => line.split(' '));
    return Number(values[names.indexOf(counter)]);
  };
  const before = read();
  return () => eventually(() => expect(read()).toBeGreaterThan(before));
}

async function listening(options, host, { tls = null, plugins = [] } = {}) {
  const side = speaker('pce', tls, { transport: options ? tcpMd5(options) : tcp, plugins });
  return { ...side, port: (await side.us.listen({ host, port: 0 })).port };
}

function dial(key, to, tls = null) {
  const transport = key ? tcpMd5({ keys: { '127.0.0.0/8': key, '::1': key } }) : tcp;
  return speaker('pcc', tls, { transport }).us.connect({ ...to, retries: 0 });
}

describeWith('TCP-MD5 in the kernel', [linux], () => {
  const long = 'k'.repeat(80);
  const keys = { '127.0.8.0/24': 'range', '127.0.8.7': long, '::1': Uint8Array.of(0, 255) };

  test.each([
    ['127.0.0.1', '127.0.0.1', '127.0.8.1', 'range'],
    ['127.0.0.1', '127.0.0.1', '127.0.8.7', long],
    ['127.0.0.1', '::ffff:127.0.0.1', '127.0.8.1', 'range'],
    ['::1', '::1', '::1', keys['::1']],
    ['::ffff:127.0.0.1', '127.0.0.1', '127.0.8.1', 'range'],
    ['::ffff:127.0.0.1', '127.0.0.1', '127.0.8.7', long],
  ])('a listener on %s, dialled as %s, takes the key of %s', async (bound, host, localAddress, key) => {
    const { port, up } = await listening({ keys }, bound);
    await dial(key, { host, port, localAddress });
    expect((await up).address).toBe(localAddress);
  });

  test.each([
    ['a wrong key', '127.0.0.1', '127.0.8.1', 'wrong', true, 'TCPMD5Failure'],
    ['the key of a shorter prefix', '127.0.0.1', '127.0.8.7', 'range', true, 'TCPMD5Failure'],
    ['no key', '127.0.0.1', '127.0.8.1', undefined, true, 'TCPMD5NotFound'],
    ['no key over IPv6', '::1', '::1', undefined, true, 'TCPMD5NotFound'],
    ['no key on an IPv6 socket', '::ffff:127.0.0.1', '127.0.8.1', undefined, true, 'TCPMD5NotFound'],
    ['an address that has no key', '127.0.0.1', '127.0.9.1', undefined, false, 'TCPMD5NotFound'],
    [
      'such an address on an IPv6 socket',
      '::ffff:127.0.0.1',
      '127.0.9.1',
      undefined,
      false,
      'TCPMD5NotFound',
    ],
  ])('a peer with %s never connects', async (_, bound, localAddress, key, allowUnsigned, counter) => {
    const { port, heard } = await listening({ keys, allowUnsigned }, bound);
    const dropped = nextDrop(counter);
    dial(key, { host: localAddress === '::1' ? '::1' : '127.0.0.1', port, localAddress }).catch(() => {});
    await dropped();
    expect(heard).toEqual([]);
  });

  test('allowUnsigned lets in a peer that has no key', async () => {
    const { port } = await listening({ keys, allowUnsigned: true }, '127.0.0.1');
    expect((await dial(undefined, { port, localAddress: '127.0.9.1' })).state).toBe('up');
  });

  test('a client signs its very first segment', async () => {
    const { port, heard } = await listening(undefined, '127.0.0.1');
    const dropped = nextDrop('TCPMD5Unexpected');
    dial('key', { port }).catch(() => {});
    await dropped();
    expect(heard).toEqual([]);
  });

  test('a client does not dial a host that it has no key for', async () => {
    const { port } = await listening(undefined, '127.0.0.1');
    const { us } = speaker('pcc', null, { transport: tcpMd5({ keys }) });
    await expect(us.connect({ port })).rejects.toThrow('there is no key for 127.0.0.1');
  });

  test('failures are explained and leave no socket open', async () => {
    const { us, port } = await listening({ keys }, '127.0.0.1');
    const open = () => readdirSync('/proc/self/fd').length;
    const before = open();
    await expect(us.listen({ port })).rejects.toThrow('bind failed with EADDRINUSE');
    await expect(dial('key', { port, localAddress: 'nowhere' })).rejects.toThrow('Invalid IP address');
    await eventually(() => expect(open()).toBeLessThanOrEqual(before));
  });

  test('PCEPS runs over it', async () => {
    const { port, up } = await listening({ keys }, '127.0.0.1', { tls: {} });
    await dial('range', { port, localAddress: '127.0.8.1' }, theirs.pem);
    expect((await up).tls.certificate.subject).toBe('CN=theirs');
  });
});

describeWith('FRR', [linux, root, tool('/usr/lib/frr/pathd'), sharedFile('interop/frr-pcc')], () => {
  const PCC = '127.0.8.44';
  const keys = { [PCC]: 'right-key' };
  const plugins = [setupTypes, paths, srMpls, stateful];
  let sourcePort = 14_880;

  async function startFrr(port, key) {
    const folder = mkdtempSync(join(tmpdir(), 'pcepkit-md5-'));
    const config = join(folder, 'md5.conf');
    writeFileSync(
      config,
      key ? `segment-routing\n traffic-eng\n  pcep\n   pce PCE\n    tcp-md5-auth ${key}\n   exit\n` : '',
    );
    const env = { ...process.env, FRR_PCC_CONFIG: config, FRR_PCC_PORT: String(sourcePort++) };
    const run = (action, ...args) =>
      promisify(execFile)(sharedPath('interop/frr-pcc'), [action, folder, ...args], { env });
    onTestFinished(async () => {
      await run('stop');
      rmSync(folder, { recursive: true });
    });
    await run('start', '127.0.0.1', String(port), PCC);
    return async () => (await run('vtysh', 'show sr-te pcep session')).stdout;
  }

  test('connects and reports its LSPs with the right key', async () => {
    const { port, heard } = await listening({ keys }, '127.0.0.1', { plugins });
    const status = await startFrr(port, 'right-key');
    await eventually(() => expect(heard).toContain('PCRpt'));
    expect(await status()).toContain('Session Status UP');
  });

  test.each([
    ['a wrong key', 'wrong-key', 'TCPMD5Failure'],
    ['none', undefined, 'TCPMD5NotFound'],
  ])('cannot connect with %s', async (_, key, counter) => {
    const { port, heard } = await listening({ keys }, '127.0.0.1', { plugins });
    const dropped = nextDrop(counter);
    const status = await startFrr(port, key);
    await dropped();
    expect(await status()).toMatch(/Session Status (DIS)?CONNECT(ING|ED)/);
    expect(heard).toEqual([]);
  });

  test('has no PCEPS, so a strict PCE refuses it', async () => {
    const { port, failure, heard } = await listening({ keys }, '127.0.0.1', { plugins, tls: {} });
    await startFrr(port, 'right-key');
    expect([(await failure).message, heard]).toEqual([expect.stringContaining('TLS is required'), []]);
  });

  test('comes up under allowPlain, and keeps its session when a request is refused', async () => {
    const restricted = [...plugins, access({ allow: [PCC], rights: [{ from: PCC, may: ['report-lsps'] }] })];
    const { port, errors } = await listening({ keys }, '127.0.0.1', {
      plugins: restricted,
      tls: { allowPlain: true },
    });
    const status = await startFrr(port, 'right-key');
    await eventually(() => expect(errors.map(({ code }) => code)).toContain('policy-violation'));
    await eventually(async () => expect(await status()).toMatch(/Session Status UP[^]*Message Error: +0 +1/));
  });

  test('asks for paths and reports nothing when that is its only right', async () => {
    const restricted = [...plugins, access({ rights: [{ may: ['request-paths'] }] })];
    const { port, heard } = await listening({ keys }, '127.0.0.1', { plugins: restricted });
    const status = await startFrr(port, 'right-key');
    await eventually(() => expect(heard).toContain('PCReq'));
    expect(await status()).toContain('Session Status UP');
    expect(heard).not.toContain('PCRpt');
  });
});
