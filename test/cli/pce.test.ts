import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { createPcc } from 'pcepkit';
import { stateful } from 'pcepkit/stateful';
import { describe, expect, onTestFinished, test } from 'vitest';
import { parseEndpoint } from '../../cli/endpoint.js';
import { NETWORK, withNetwork } from './networks.js';
import { pcepkit, recorder } from './run.js';
import { eventually, launch, serve } from './serve.js';

test('answers routers from its topology, reroutes their LSPs, logs it all and stops cleanly', async () => {
  const { router, logged, stop } = await serve('--topology', 'net.json', '--shared-addresses');
  const [a, b] = [await router('a'), await router('b')];
  const { lsp } = await a.setUp({ name: 'web', destination: '192.0.2.4', bandwidth: 1e9 });
  await logged('path a > b > d, cost 2, [16004]');
  await logged('LSP "web" added: up, delegated, [16004]');
  a.lsps.update(lsp, { bandwidth: 40e9 });
  await logged('LSP "web" moved: path a > c > d, cost 4, [16003, 16004]');
  await b.setUp({ name: 'lost', destination: '192.0.2.6' });
  await logged('no links lead from "b" to "z"');
  expect(await stop()).toMatchObject({
    status: 0,
    stdout: '',
    stderr: expect.stringContaining('session down'),
  });
});

test('without a topology it says so, and knows no node', async () => {
  const { router, logged } = await serve();
  await logged('the network starts empty');
  const { reply } = await (await router('a')).setUp({ name: 'web', destination: '192.0.2.4' });
  expect(reply.noPath).toMatchObject({ unknownSource: true, unknownDestination: true });
});

test('a port in use, or a file that is missing, is status 2', async () => {
  const { port } = await serve();
  expect(await withNetwork(['pce', '--listen', `${port}`, '--state', 'memory'])).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(`pcepkit: .*${port}`),
  });
  expect(await withNetwork(['pce', '--listen', '0', '--topology', 'missing.json'])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('missing.json'),
  });
});

test.each([
  ['127.0.0.1:4189', { host: '127.0.0.1', port: 4189 }],
  ['[::1]:4190', { host: '::1', port: 4190 }],
  ['::1', { host: '::1' }],
  ['localhost', { host: 'localhost' }],
  [':0', { port: 0 }],
  ['4189', { port: 4189 }],
])('--listen %s is understood', (text, endpoint) => {
  expect(parseEndpoint(text)).toEqual(endpoint);
});

test.each(['', 'host:', 'host:port', 'host:65536', '[::1'])('--listen "%s" is refused', (text) => {
  expect(() => parseEndpoint(text)).toThrow('expected HOST:PORT');
});

describe('SIGHUP', () => {
  test('reloads the topology and moves LSPs, but keeps it if the file is bad', async () => {
    const { router, logged, hangUp, cwd, stderr } = await serve('--topology', 'net.json');
    const a = await router('a');
    await a.setUp({ name: 'web', destination: '192.0.2.4', bandwidth: 1e9, setupType: 0 });
    async function reload(content, words) {
      stderr.text = '';
      if (content === undefined) rmSync(join(cwd, 'net.json'));
      else writeFileSync(join(cwd, 'net.json'), content);
      hangUp();
      await logged(words);
    }
    const links = NETWORK.links.slice(1);
    await reload(JSON.stringify({ ...NETWORK, links }), 'changed, 2 removed');
    await logged('LSP "web" moved: path a > c > d');

    const stray = JSON.stringify({ ...NETWORK, links: [{ source: 'a', target: 'd', igpMetric: -1 }] });
    for (const bad of [stray, stray.slice(0, 99), '', '{ "nodes": [], "links": [] }', undefined])
      await reload(bad, 'the topology stays as it was');
    await a.setUp({ name: 'next', destination: '192.0.2.4' });
    await logged('path a > c > d, cost 4');
  });

  test('without a file says so, and goes on', async () => {
    const { hangUp, logged, stop } = await serve();
    hangUp();
    await logged('no topology file to reload');
    expect((await stop()).status).toBe(0);
  });
});

test.skipIf(process.platform === 'win32')(
  'the built command outlives SIGHUP, and sends Close at SIGTERM',
  async () => {
    const child = spawn(process.execPath, [
      'dist/cli.js',
      'pce',
      '--listen',
      '0',
      '--topology',
      'examples/network.json',
    ]);
    onTestFinished(() => void child.kill('SIGKILL'));
    const log = child.stderr.pipe(recorder());
    const port = await eventually(() => Number(/listening on \S+:(\d+)/.exec(log.text)[1]));
    const pcc = createPcc();
    onTestFinished(() => pcc.close());
    const heard = [];
    pcc.on('message', (message, direction) => direction === 'in' && heard.push(message));
    await pcc.connect({ port, reconnect: false });
    child.kill('SIGHUP');
    await eventually(() => expect(log.text).toContain('reloaded examples/network.json'));
    child.kill('SIGTERM');
    expect(await once(child, 'exit')).toEqual([0, null]);
    await eventually(() => expect(heard.at(-1).kind).toBe('Close'));
  },
);

describe('the log', () => {
  const NAME = 'web\n\x1b[2J\u202e';

  test.each(['text', 'json'])(
    "as %s has a router's text on one line, with no control character",
    async (format) => {
      const { router, logged, stop } = await serve(
        '--topology',
        'net.json',
        '--shared-addresses',
        '--log-format',
        format,
      );
      await (
        await router('a', [stateful({ speakerId: NAME, address: '192.0.2.1' })])
      ).setUp({ delegate: false, name: NAME, destination: '192.0.2.4' });
      await logged('added');
      const lines = (await stop()).stderr.trimEnd().split('\n');
      expect(
        lines.filter((line) => /[\p{Cc}\p{Cf}]/u.test(line) || !/^(\{"level"|\d{4}-)/.test(line)),
      ).toEqual([]);
      if (format === 'json')
        expect(lines.map((line) => JSON.parse(line))).toContainEqual(
          expect.objectContaining({ level: 'info', event: 'lsp', name: NAME, change: 'added' }),
        );
    },
  );

  test('leaves out what is below its level', async () => {
    const { stderr, hangUp, stop } = launch(['pce', '--listen', '0', '--log-level', 'warn']);
    await eventually(() => (hangUp(), expect(stderr.text).toContain(' warn ')));
    expect((await stop()).stderr).not.toContain(' info ');
  });
});

test('--record writes a capture that decode reads', async () => {
  const { router, stop, cwd } = await serve('--record', 'all.pcap');
  await router('a');
  await stop();
  const { stdout } = await pcepkit(['decode', 'all.pcap'], { cwd });
  expect(stdout.match(/^(Open|Close)/gm)).toEqual(['Open', 'Open', 'Close']);
});
