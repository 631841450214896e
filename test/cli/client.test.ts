import { once } from 'node:events';
import { createServer } from 'node:http';
import { policies } from 'pcepkit/policies';
import { afterEach, expect, onTestFinished, test, vi } from 'vitest';
import { pcepkit } from './run.js';
import { eventually, serve, startPce } from './serve.js';

afterEach(() => vi.unstubAllEnvs());

async function start() {
  const running = await serve('--topology', 'net.json', '--shared-addresses', '--http', '0');
  vi.stubEnv('PCEPKIT_HTTP', running.url);
  return running;
}

const command = (line, ...more) => pcepkit([...line.split(' '), ...more]);
const json = async (line) => JSON.parse((await command(`${line} --json`)).stdout);

test("show prints aligned tables, in which a router's text stays text", async () => {
  const { router, logged } = await start();
  const a = await router('a');
  await a.setUp({ name: 'web', destination: '192.0.2.4', bandwidth: 1e9 });
  await a.setUp({ name: '\x1b[2J\n', destination: '192.0.2.3' });
  await logged('\\n" added');
  expect((await command('show lsps')).stdout.split('\n')).toEqual([
    'PEER         NAME             STATE  CONTROL    BANDWIDTH  PATH       HOPS',
    '127.0.0.1/a  \\u001b[2J\\u000a  up     delegated  -          a > c      16003',
    '127.0.0.1/a  web              up     delegated  1 Gb/s     a > b > d  16004',
    '',
  ]);
  expect((await json('show lsps --node b')).map(({ name }) => name)).toEqual(['web']);
  expect((await json('show lsps 2j')).map(({ name }) => name)).toEqual(['\x1b[2J\n']);
  expect((await command('show status')).stdout).toMatch(/leader +1 +2 +0 +0 +6 +12\n/);
  expect((await command('show sessions')).stdout).toMatch(/127\.0\.0\.1\/a +a +up .* 30\/120/);
  expect((await command('show messages a')).stdout).toMatch(/out +PCRep +\d+ +rp ero/);
  expect((await command('show nodes')).stdout).toMatch(/^e +192\.0\.2\.5 +64501/m);
  expect((await command('show links --node b')).stdout).toMatch(/^a +b +up .* 10 Gb\/s +1 Gb\/s/m);
  expect((await command('show sids')).stdout).toMatch(/^ROUTER .*\n$/);
  expect(await command('show messages z')).toMatchObject({
    status: 1,
    stderr: 'pcepkit: "z" has had no session\n',
  });
});

test('show follows the pages to their end', async () => {
  const nodes = Array.from({ length: 5003 }, (_, i) => `r${i}`);
  const { url } = await startPce(['--listen', '0', '--http', '0', '--topology', 'big.json'], {
    'big.json': JSON.stringify({ nodes, links: [] }),
  });
  expect((await json(`show nodes --http ${new URL(url).port}`)).map(({ id }) => id)).toEqual(nodes);
});

test('policy creates, changes and deletes one on the router', async () => {
  const a = await (await start()).router('a');
  const name = 'gold/1 ?';
  const created = await command(
    'policy create --to d --colour 100 --bandwidth 20G --max hops=4 --priority 3 a',
    name,
  );
  expect(created).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/gold\/1 \? +d +100 +up +20 Gb\/s +a > c > d/),
  });
  expect(a.pcc.use(policies).of(a.lsps.get(name))).toMatchObject({ colour: 100 });

  const changed = await command('policy change --json --unset bandwidth,max --via e a', name);
  expect(JSON.parse(changed.stdout)).toMatchObject({
    setupPriority: 3,
    lsp: { path: { nodes: ['a', 'e', 'd'] } },
  });
  const [stored] = await json('show policies --head-end a');
  expect([stored.bandwidth, stored.bounds, stored.via]).toEqual([undefined, undefined, ['e']]);

  expect(await command('policy delete a', name)).toEqual({ status: 0, stdout: '', stderr: '' });
  await eventually(() => expect(a.lsps.get(name)).toBeUndefined());
  expect(await json('show policies')).toEqual([]);
});

test('a policy that is not up is status 1 unless nothing was waited for, and stays stored', async () => {
  await (await start()).router('a');
  expect(await command('policy create a wide --to d --bandwidth 1T')).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/no path .* 1 Tb\/s; the change is stored/),
  });
  expect(await command('policy create b later --to d --labels 16004 --wait 0')).toMatchObject({
    status: 0,
    stdout: expect.stringContaining('waiting'),
  });
  expect((await command('policy create b later --to c')).status).toBe(1);
  expect((await command('policy delete b later --force')).status).toBe(0);
  expect((await json('show policies')).map(({ name }) => name)).toEqual(['wide']);
});

test('bad usage is status 2, with its cause', async () => {
  await start();
  for (const [line, words] of [
    ['policy create a gold', "'--to <node>' not specified"],
    ['policy create a gold --to nowhere', '"nowhere" is not a node'],
    ['policy change a gold', 'at least one thing'],
    ['policy change a gold --unset to', 'expected any of colour'],
    ['policy change a gold --unset metric --metric te', '--metric is both set and unset'],
    ['show sessions --state asleep', 'state: expected one of'],
    ['show status --http ftp://localhost', 'expected HOST:PORT or a URL'],
  ])
    expect(await command(line)).toMatchObject({
      status: 2,
      stdout: '',
      stderr: expect.stringContaining(words),
    });
});

test('says so when another server answers, or none', async () => {
  const server = createServer((_, reply) => reply.setHeader('connection', 'close').end('<html>')).listen(
    0,
    '127.0.0.1',
  );
  onTestFinished(() => void server.close());
  await once(server, 'listening');
  const line = `show lsps --http ${server.address().port}`;
  expect(await command(line)).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('is not the API of pcepkit'),
  });
  await once(server.close(), 'close');
  expect(await command(line)).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/cannot reach .*connection refused/),
  });
});
