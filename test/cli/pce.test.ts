import { expect, test } from 'vitest';
import { parseEndpoint } from '../../cli/endpoint.js';
import { withNetwork } from './networks.js';
import { serve } from './serve.js';

test('answers routers from its topology, reroutes their LSPs, logs it all and stops cleanly', async () => {
  const { router, logged, stop } = await serve('--topology', 'net.json', '--shared-addresses');
  const [a, b] = [await router('a'), await router('b')];
  const { lsp } = await a.setUp({ name: 'web', destination: '192.0.2.4', bandwidth: 1e9 });
  await logged('path a > b > d, cost 2, [16004]');
  await logged('LSP "web" added: up, delegated, [16004]');
  a.lsps.change(lsp, { bandwidth: 40e9 });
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
