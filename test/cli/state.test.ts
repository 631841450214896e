import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { createPce } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { intents } from 'pcepkit/intents';
import { addressHop } from 'pcepkit/paths';
import { SimulatedRouter } from 'pcepkit/sim';
import { openStore, store } from 'pcepkit/store';
import { Topology } from 'pcepkit/topology';
import { afterEach, beforeEach, expect, onTestFinished, test, vi } from 'vitest';
import { folderWith, pcepkit, recorder } from './run.js';

let home;
beforeEach(() => {
  home = folderWith({});
  for (const name of ['HOME', 'USERPROFILE']) vi.stubEnv(name, home);
  vi.stubEnv('XDG_STATE_HOME', join(home, 'xdg'));
});
afterEach(() => vi.unstubAllEnvs());

const until = (condition) => vi.waitUntil(condition, { timeout: 20_000, interval: 5 });

async function serve(...flags) {
  const stderr = recorder();
  let interrupt;
  const stopped = new Promise((resolve) => (interrupt = resolve));
  const running = pcepkit(['pce', ...flags], { stderr, cwd: home, stopRequested: () => stopped });
  onTestFinished(() => (interrupt(), running));
  const [, port] = await until(() => /listening on .*:(\d+)/.exec(stderr.text));
  return { port: Number(port), log: stderr.text };
}

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

test('each listening address has its own folder under XDG_STATE_HOME, and port 0 has none', async () => {
  const first = await serve('--listen', `${await freePort()}`);
  const second = await serve('--listen', `${await freePort()}`);
  expect((await serve('--listen', '0')).log).toContain('state is in memory');
  expect(readdirSync(join(home, 'xdg/pcepkit'))).toEqual(
    [first, second].map(({ port }) => `127.0.0.1-${port}`).sort(),
  );
});

test('a relative XDG_STATE_HOME gives way to the home folder', async () => {
  vi.stubEnv('XDG_STATE_HOME', 'relative');
  const { port } = await serve('--listen', `${await freePort()}`);
  expect(readdirSync(join(home, '.local/state/pcepkit'))).toEqual([`127.0.0.1-${port}`]);
});

test('it sets up the intents in --state, and a second PCE on that folder is status 2', async () => {
  const backing = await openStore(join(home, 'kept'));
  const earlier = createPce({ plugins: [...builtins, store({ backing }), intents] });
  const hops = [addressHop('192.0.2.4')];
  await earlier.use(intents).create({ headEnd: 'a', name: 'web', destination: '192.0.2.4', hops });
  await Promise.all([earlier.close(), backing.close()]);

  const { port } = await serve('--listen', '0', '--state', 'kept');
  const router = new SimulatedRouter(new Topology().addNode('a', { routerId: '192.0.2.1' }));
  onTestFinished(() => router.close());
  await router.connect({ port, retries: 0 });
  expect(await until(() => router.lsps.get('web'))).toMatchObject({ hops });
  expect(await pcepkit(['pce', '--listen', '0', '--state', 'kept'], { cwd: home })).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('another PCE has it open'),
  });
});
