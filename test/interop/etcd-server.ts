// Starts Debian's etcd-server on free loopback ports, with its data in a temporary folder.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { vi } from 'vitest';
import { tool } from './support.js';

/** For `describeWith`. */
export const etcdInstalled = tool('etcd');

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

/**
 * `url` is for `openStore`; add `/NAME` for a state of its own. Call `stop` when done. With `tls`, which has
 * `cert`, `key` and `ca` as PEM, clients need a certificate too.
 */
export async function startEtcd({ tls, more } = {}) {
  const [port, ...others] = await freePorts(3);
  const client = `${tls ? 'https' : 'http'}://127.0.0.1:${port}`;
  const [peer, metrics] = others.map((number) => `http://127.0.0.1:${number}`);
  const folder = mkdtempSync(join(tmpdir(), 'pcepkit-etcd-'));
  for (const [name, text] of Object.entries(tls ?? {})) writeFileSync(join(folder, name), text);
  const flags = {
    'data-dir': join(folder, 'data'),
    'listen-client-urls': client,
    'advertise-client-urls': client,
    'listen-peer-urls': peer,
    'initial-advertise-peer-urls': peer,
    'initial-cluster': `default=${peer}`,
    'listen-metrics-urls': metrics,
    ...(tls && {
      'cert-file': join(folder, 'cert'),
      'key-file': join(folder, 'key'),
      'trusted-ca-file': join(folder, 'ca'),
    }),
    ...more,
  };
  const args = Object.entries(flags).map(([name, value]) => `--${name}=${value}`);
  let child;

  const etcd = {
    port,
    url: `etcd://127.0.0.1:${port}`,
    /** Such as SIGSTOP and SIGCONT. */
    signal: (name) => child.kill(name),
    /** After `kill`, starts it again with the same ports and data. */
    async start() {
      child = spawn('etcd', args, { stdio: 'ignore' });
      const isHealthy = async () => (await (await fetch(`${metrics}/health`)).json()).health === 'true';
      await vi.waitUntil(() => isHealthy().catch(() => false), { timeout: 40_000, interval: 50 });
    },
    async kill() {
      if (child.kill('SIGKILL')) await once(child, 'exit');
    },
    async stop() {
      await etcd.kill();
      rmSync(folder, { recursive: true });
    },
  };
  await etcd.start().catch(async (error) => {
    await etcd.stop();
    throw error;
  });
  return etcd;
}
