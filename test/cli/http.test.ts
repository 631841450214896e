import { once } from 'node:events';
import { request } from 'node:http';
import { connect } from 'node:net';
import { createPce } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { policies } from 'pcepkit/policies';
import { DataPlane } from 'pcepkit/sim';
import { srPolicy } from 'pcepkit/sr-policy';
import { stateful } from 'pcepkit/stateful';
import { createFakeClock } from 'pcepkit/testing';
import { readTopology } from 'pcepkit/topology';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { createGuard } from '../../cli/http/access.js';
import { createApi } from '../../cli/http/app.js';
import { NETWORK } from './networks.js';
import { folderWith } from './run.js';
import { eventually, serve } from './serve.js';

const GOLD = { headEnd: 'a', name: 'gold', endpoint: 'd', colour: 100, preference: 200, bindingSid: 1100 };

async function start(...flags) {
  const running = await serve(
    '--topology',
    'net.json',
    '--shared-addresses',
    '--http',
    '127.0.0.1:0',
    ...flags,
  );
  /** Not `fetch`, which will not send another Host. */
  async function call(method, path, body, headers = {}) {
    const type = body === undefined ? {} : { 'content-type': 'application/json' };
    const sent = request(new URL(path, running.url), {
      method,
      headers: { ...type, ...headers },
      agent: false,
    });
    const [reply] = await once(
      sent.end(body === undefined || Buffer.isBuffer(body) ? body : JSON.stringify(body)),
      'response',
    );
    const text = Buffer.concat(await reply.toArray()).toString();
    return {
      status: reply.statusCode,
      body: /json/.test(reply.headers['content-type']) && text ? JSON.parse(text) : text,
    };
  }
  return { ...running, call, get: async (path) => (await call('GET', path)).body };
}

describe('the server', () => {
  async function listening() {
    const clock = createFakeClock();
    const pce = createPce({ plugins: builtins, clock });
    const api = await createApi(createGuard({ host: '127.0.0.1' }), pce, false);
    onTestFinished(async () => void (await Promise.all([api.close(), pce.close()])));
    await api.listen({ host: '127.0.0.1', port: 0 });
    return { clock, pce, server: api.server };
  }

  test('is set to bound its connections, the time for a whole request, and that of a stalled reader', async () => {
    expect((await listening()).server).toMatchObject({
      maxConnections: 1024,
      requestTimeout: 30_000,
      headersTimeout: 30_000,
      timeout: 600_000,
    });
  });

  test('reports a failure to accept, which would otherwise end the process', async () => {
    const { pce, server } = await listening();
    const errors = [];
    pce.on('error', ({ code, message }) => errors.push([code, message]));
    server.emit('error', new Error('accept ENFILE'));
    expect(errors).toEqual([['transport', 'the HTTP API: accept ENFILE']]);
  });

  test('stops every stream of events of a connection that ends, also one that waited behind another', async () => {
    const { clock, server } = await listening();
    const before = clock.pending;
    const socket = connect(server.address().port, '127.0.0.1');
    socket.write('GET /api/events HTTP/1.1\r\nHost: localhost\r\n\r\n'.repeat(2));
    await eventually(() => expect(clock.pending).toBe(before + 2));
    socket.destroy();
    await eventually(() => expect(clock.pending).toBe(before));
  });
});

test('shows sessions, LSPs and the load on links, and counts them for Prometheus', async () => {
  const { router, get } = await start();
  const a = await router('a');
  await a.setUp({ name: 'web', destination: '192.0.2.4', bandwidth: 1e9 });
  await a.setUp({ name: 'lost', destination: '192.0.2.6' });
  await eventually(async () => expect((await get('/api/lsps')).total).toBe(1));

  expect(await get('/api/sessions/a')).toMatchObject({ node: 'a', state: 'up', synchronised: true, lsps: 1 });
  expect((await get('/api/lsps?node=b')).items).toMatchObject([
    { name: 'web', hops: [16004], path: { nodes: ['a', 'b', 'd'] } },
  ]);
  expect((await get('/api/lsps?node=c')).items).toEqual([]);
  const loaded = (await get('/api/topology/links')).items.filter(({ used }) => used);
  expect(loaded.map(({ source, target, used }) => [source, target, used])).toEqual([
    ['a', 'b', 1e9],
    ['b', 'd', 1e9],
  ]);
  expect([await get('/healthz'), await get('/api/status')]).toMatchObject([
    { status: 'ok' },
    { sessions: 1, lsps: 1 },
  ]);

  const samples = (await get('/metrics')).split('\n').filter((line) => /^[^#]/.test(line));
  expect(samples.filter((line) => !line.startsWith('pcep_'))).toEqual([]);
  for (const sample of [
    /^pcep_messages_total\{peer=".+",direction="in",type="PCReq"\} 2$/,
    /^pcep_request_outcomes_total\{.*outcome="path"\} 1$/,
    /^pcep_request_outcomes_total\{.*outcome="no_path"\} 1$/,
    /^pcep_request_duration_seconds_count 2$/,
    /^pcep_computation_duration_seconds_count [1-9]/,
  ])
    expect(samples).toContainEqual(expect.stringMatching(sample));

  await a.close();
  await eventually(async () =>
    expect(await get('/api/sessions/a')).toMatchObject({ state: 'down', reason: expect.any(String) }),
  );
});

test('keeps the octets of a malformed message, with the place of the fault', async () => {
  const { port, get } = await start();
  const overrun = '2001000c01100010201e7800';
  await once(connect(port, '127.0.0.1').end(Buffer.from(overrun, 'hex')).resume(), 'close');
  await eventually(async () => expect((await get('/api/sessions?state=failed')).total).toBe(1));
  const { items } = await get('/api/sessions/127.0.0.1/messages');
  expect(items[0].parts.slice(0, 2)).toMatchObject([
    { kind: 'Open', offset: 0 },
    { depth: 1, offset: 4, fields: { keepalive: 30 } },
  ]);
  expect(items[1]).toMatchObject({ direction: 'in', hex: overrun, faults: [{ code: 'overrun', offset: 4 }] });
});

test("a router's name stays text in metrics", async () => {
  const { router, get } = await start();
  await router('a', [stateful({ speakerId: 'a"} 9\nforged 1\u001b[2J' })]);
  await eventually(async () => expect(await get('/metrics')).toContain('forged'));
  const text = await get('/metrics');
  expect([/^forged/m.test(text), text.includes('\u001b'), text.includes('a"}')]).toEqual([
    false,
    false,
    false,
  ]);
});

test('pages hold every item once, and the whole topology reads back as a file', async () => {
  const { get } = await start();
  const ids = [];
  for (let after = ''; after !== undefined;) {
    const { items, next } = await get(`/api/topology/nodes?limit=2&after=${after}`);
    ids.push(items.map(({ id }) => id));
    after = next;
  }
  const all = NETWORK.nodes.map(({ id }) => id).sort();
  expect([ids.flat(), ids.length]).toEqual([all, Math.ceil(all.length / 2)]);
  const copy = await readTopology(JSON.stringify(await get('/api/topology')));
  expect(copy.links()).toHaveLength((await get('/api/topology/links')).total);
});

test('tries a path, or says why there is none', async () => {
  const { get } = await start();
  expect(await get('/api/paths?from=a&to=d&bandwidth=40G&sr=true')).toMatchObject({
    paths: [{ nodes: ['a', 'c', 'd'], cost: 4, segments: [{ label: 16003 }, { label: 16004 }] }],
  });
  expect(await get('/api/paths?from=a&to=d&max=hops=1')).toMatchObject({
    found: false,
    cause: 'constraints',
  });
});

test('lists the SIDs that it has given a router', async () => {
  const { router, get } = await start();
  const plane = new DataPlane(await readTopology(JSON.stringify(NETWORK)));
  await router('a', plane.plugins('a'));
  await eventually(async () =>
    expect((await get('/api/sids?router=a&type=node')).items).toMatchObject([
      { fec: '192.0.2.1', label: 16001, usable: true, missingAt: [] },
    ]),
  );
});

test('a policy is created, changed, kept through a restart, and deleted', async () => {
  const state = ['--state', folderWith({})];
  const headEnd = [srPolicy({ headEnd: true })];
  const on = ({ pcc, lsps }) => ({
    ...pcc.use(policies).of(lsps.get('gold')),
    labels: lsps.get('gold').hops.map(({ label }) => label),
  });
  const first = await start(...state);
  const a = await first.router('a', headEnd);
  expect(await first.call('POST', '/api/policies?wait=20', GOLD)).toMatchObject({
    status: 201,
    body: { ...GOLD, state: 'up' },
  });
  expect(on(a)).toMatchObject({ colour: 100, preference: 200, bindingSid: 1100, labels: [16004] });
  expect((await first.get('/api/lsps')).items).toMatchObject([
    { originator: { origin: 'pcep', asn: 0 }, discriminator: expect.any(Number) },
  ]);
  expect((await first.call('POST', '/api/policies', GOLD)).status).toBe(409);
  expect((await first.call('PATCH', '/api/policies/a/gold', { avoid: ['b'], preference: 50 })).status).toBe(
    200,
  );
  await eventually(() => expect(on(a)).toMatchObject({ preference: 50, labels: [16003, 16004] }));
  await a.close();
  await first.stop();

  const second = await start(...state);
  expect((await second.get('/api/policies')).items).toMatchObject([
    { ...GOLD, preference: 50, avoid: ['b'], state: 'waiting' },
  ]);
  const again = await second.router('a', headEnd);
  await eventually(() => expect(on(again)).toMatchObject({ preference: 50, labels: [16003, 16004] }));
  expect((await second.call('DELETE', '/api/policies/a/gold?wait=20')).status).toBe(204);
  expect([again.lsps.all(), (await second.get('/api/policies')).total]).toEqual([[], 0]);
});

test('a body that was saved with a BOM, or as UTF-16, is read as a clean one is', async () => {
  const { call } = await start();
  for (const encoding of ['utf8', 'utf16le']) {
    const name = `zürich-${encoding}`;
    const saved = Buffer.from(`\ufeff${JSON.stringify({ ...GOLD, name })}\r\n`, encoding);
    expect(await call('POST', '/api/policies', saved)).toMatchObject({ status: 201, body: { name } });
  }
});

test('a mistake is refused by name, and nothing is stored', async () => {
  const { call, get } = await start();
  for (const [method, path, body, status, words] of [
    ['POST', '/api/policies', { ...GOLD, color: 1 }, 400, 'unknown field "color"'],
    ['POST', '/api/policies', { ...GOLD, endpoint: undefined }, 400, 'endpoint is missing'],
    ['POST', '/api/policies', { ...GOLD, headEnd: 'q' }, 400, '"q" is not a node'],
    ['POST', '/api/policies', { ...GOLD, bandwidth: 'lots' }, 400, 'bandwidth'],
    ['POST', '/api/policies', { ...GOLD, bindingSid: 'x' }, 400, 'bindingSid'],
    ['POST', '/api/policies', Buffer.from('{'), 400, 'not JSON'],
    ['DELETE', '/api/policies/a/gold', undefined, 404, 'no policy named "gold"'],
    ['GET', '/api/lsps?limit=0', undefined, 400, 'limit'],
    ['GET', '/api/lsps?after=x', undefined, 400, 'after'],
    ['GET', '/api/paths?from=a&to=d&via=q', undefined, 400, '"q"'],
    ['GET', '/api/nothing', undefined, 404, '/openapi.json'],
  ])
    expect
      .soft(await call(method, path, body))
      .toMatchObject({ status, body: { message: expect.stringContaining(words) } });
  expect((await get('/api/policies')).total).toBe(0);
});

test('streams the events that were asked for', async () => {
  const { url, router, stop } = await start();
  const texts = ['', ''];
  for (const [i, query] of ['types=lsp', 'digest=true'].entries()) {
    const [reply] = await once(request(new URL(`/api/events?${query}`, url)).end(), 'response');
    reply.on('data', (chunk) => (texts[i] += chunk)).on('error', () => {});
  }
  await (await router('a')).setUp({ name: 'web', destination: '192.0.2.4' });
  await eventually(() =>
    expect(texts).toEqual([
      expect.stringMatching(/^:\n\nevent: lsp\ndata: \{.*"change":"added".*"name":"web".*\}\n\n/),
      expect.stringMatching(/event: changed\ndata: .*"types":\["session"/),
    ]),
  );
  expect((await stop()).status).toBe(0);
});

test('describes its routes in OpenAPI', async () => {
  const { paths } = await (await start()).get('/openapi.json');
  expect(Object.keys(paths)).toEqual(
    expect.arrayContaining(['/api/sessions', '/api/policies/{headEnd}/{name}', '/metrics']),
  );
  expect(paths['/api/policies'].post.requestBody.content['application/json'].schema.required).toEqual([
    'headEnd',
    'name',
    'endpoint',
  ]);
});

describe('access', () => {
  test("on loopback another site's Host or Origin is refused, unless it is named", async () => {
    const { call, url } = await start('--http-name', 'pce.example');
    const statusWith = async (headers) => (await call('GET', '/api/status', undefined, headers)).status;
    const refused = [
      { host: 'other.example' },
      { origin: 'https://other.example' },
      { origin: 'null' },
      { origin: 'http://127.0.0.1:1' },
    ];
    const served = [{ host: 'localhost' }, { origin: new URL(url).origin }, { host: 'pce.example' }];
    expect(await Promise.all([...refused, ...served].map(statusWith))).toEqual([
      403, 403, 403, 403, 200, 200, 200,
    ]);
  });

  test('a token guards all but the health check and the description', async () => {
    vi.stubEnv('PCEPKIT_TOKEN', 'sesame');
    onTestFinished(() => vi.unstubAllEnvs());
    const { call, stop } = await start();
    const statusOf = async (path, token) =>
      (await call('GET', path, undefined, token ? { authorization: `Bearer ${token}` } : {})).status;
    const asked = [
      ['/api/lsps'],
      ['/metrics'],
      ['/api/events'],
      ['/api/lsps', 'wrong'],
      ['/api/lsps', 'sesame'],
      ['/healthz'],
      ['/openapi.json'],
    ];
    expect(await Promise.all(asked.map((one) => statusOf(...one)))).toEqual([
      401, 401, 401, 401, 200, 200, 200,
    ]);
    expect((await stop()).stderr).not.toContain('sesame');
  });

  test.each(['0.0.0.0', '::', '192.0.2.1'])('%s is refused without a token', (host) => {
    expect(() => createGuard({ host })).toThrow('needs a token');
  });
});
