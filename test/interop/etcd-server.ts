// Starts Debian's etcd-server on free loopback ports, with its data in a temporary folder.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdtempSync, rmSync } from 'node:fs';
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

/** `url` is for `openStore`; add `/NAME` for a state of its own. Call `stop` when done. */
export async function startEtcd() {
  const [port, peerPort] = await freePorts(2);
  const [client, peer] = [port, peerPort].map((number) => `http://127.0.0.1:${number}`);
  const folder = mkdtempSync(join(tmpdir(), 'pcepkit-etcd-'));
  const flags = {
    'data-dir': folder,
    'listen-client-urls': client,
    'advertise-client-urls': client,
    'listen-peer-urls': peer,
    'initial-advertise-peer-urls': peer,
    'initial-cluster': `default=${peer}`,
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
      const isHealthy = async () => (await (await fetch(`${client}/health`)).json()).health === 'true';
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
