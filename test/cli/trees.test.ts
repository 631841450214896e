import { DataPlane, SimulatedRouter } from 'pcepkit/sim';
import { srP2mp, treeEntry } from 'pcepkit/sr-p2mp';
import { readTopology } from 'pcepkit/topology';
import { expect, onTestFinished, test } from 'vitest';
import { NETWORK } from './networks.js';
import { folderWith, pcepkit } from './run.js';
import { eventually, serve } from './serve.js';

const TV = { name: 'tv 1?', root: 'a', leaves: ['b', 'd'], bandwidth: '1G' };
const PATH = '/api/trees/tv%201%3F';

async function start(...flags) {
  const running = await serve('--topology', 'net.json', '--shared-addresses', '--http', '0', ...flags);
  async function call(method, path, body) {
    const headers = body && { 'content-type': 'application/json' };
    const reply = await fetch(running.url + path, { method, headers, body: JSON.stringify(body) });
    return { status: reply.status, body: reply.status === 204 ? undefined : await reply.json() };
  }
  return { ...running, call };
}

/** Routers with label tables. `copies` are the ways that a packet takes through those alone. */
async function connectRouters({ port }) {
  const plane = new DataPlane(await readTopology(JSON.stringify(NETWORK)));
  const routers = [...'abcde'].map(
    (id) => new SimulatedRouter(plane.network.node(id), { plugins: plane.plugins(id) }),
  );
  onTestFinished(() => Promise.all(routers.map((router) => router.close())));
  await Promise.all(routers.map((router) => router.connect({ port, reconnect: false })));
  const copies = ({ treeId }) =>
    plane
      .trace('a', treeEntry(treeId))
      .flatMap(({ nodes, dropped }) => (dropped ? [] : nodes.join('')))
      .sort();
  return { routers, copies };
}

test('a tree is created, kept through a restart, changed, reoptimised and deleted', async () => {
  const state = folderWith({});
  const first = await start('--state', state);
  expect(await first.call('POST', '/api/trees', TV)).toMatchObject({
    status: 201,
    body: { state: 'waiting', policy: { bandwidth: 1e9 } },
  });
  await first.stop();

  const { call, url, logged, ...second } = await start('--state', state);
  const { copies, routers } = await connectRouters(second);
  await logged('tree "tv 1?" is up');
  const { body: tree } = await call('GET', PATH);
  expect(copies(tree)).toEqual(['ab', 'abd']);
  const { items: links } = (await call('GET', '/api/topology/links')).body;
  const used = links.filter(({ index }) => tree.links.includes(index));
  expect(used).toMatchObject([
    { source: 'a', target: 'b', used: 1e9 },
    { source: 'b', target: 'd', used: 1e9 },
  ]);
  expect(tree.candidates[0].segments.map(({ role }) => role)).toEqual(['ingress', 'bud', 'leaf']);

  const changed = await call('PATCH', PATH, { leaves: ['d', 'z'], excludeNodes: ['b'], bandwidth: null });
  expect(changed.body).toMatchObject({ state: 'partial', unreached: [{ leaf: 'z' }] });
  expect(changed.body.policy).not.toHaveProperty('bandwidth');
  expect(copies(tree)).toEqual(['acd']);
  expect((await pcepkit(['show', 'trees', '--http', url, '--root', 'a'])).stdout).toMatch(
    /^tv 1\? +a +\d+ +partial +1\/2 +2 +z \(/m,
  );
  expect((await call('GET', '/api/trees?state=up')).body.total).toBe(0);
  expect(await (await fetch(`${url}/metrics`)).text()).toContain('pcep_trees{state="partial"} 1');

  await call('PATCH', PATH, { excludeNodes: null });
  expect((await call('POST', `${PATH}/reoptimise`)).status).toBe(200);
  expect(copies(tree)).toEqual(['abd']);

  expect((await call('DELETE', PATH)).status).toBe(204);
  expect(routers.flatMap(({ pcc }) => pcc.use(srP2mp).segments())).toEqual([]);
  expect((await call('GET', '/api/status')).body.trees).toBe(0);
});

test('its changes are in the stream of events, and patches that come together all count', async () => {
  const { call, url, ...running } = await start();
  await connectRouters(running);
  let events = '';
  const { body } = await fetch(`${url}/api/events?types=tree`);
  body
    .pipeThrough(new TextDecoderStream())
    .pipeTo(new WritableStream({ write: (text) => void (events += text) }))
    .catch(() => {});
  expect((await call('POST', '/api/trees?wait=20', TV)).body.state).toBe('up');
  await Promise.all([{ metric: 'delay' }, { leaves: ['c'] }].map((patch) => call('PATCH', PATH, patch)));
  expect((await call('GET', PATH)).body.policy).toMatchObject({ metric: 'delay', leaves: ['c'] });
  await call('DELETE', PATH);
  await eventually(() =>
    expect(events).toMatch(/event: tree\n.*"state":"up"[^]*"name":"tv 1\?","state":"deleted"/),
  );
});

test("a router's own tree is listed, and is not ours to change", async () => {
  const { call, ...running } = await start();
  const { routers } = await connectRouters(running);
  routers[0].pcc.use(srP2mp).add({ name: 'own', leaves: ['192.0.2.4'], treeId: 7 });
  const path = '/api/trees/192.0.2.1%237';
  await eventually(async () =>
    expect((await call('GET', path)).body).toMatchObject({ state: 'up', leaves: ['d'] }),
  );
  expect([(await call('PATCH', path, {})).status, (await call('DELETE', path)).status]).toEqual([409, 409]);
});

test('a bad request is refused with its cause, and changes nothing', async () => {
  const { call } = await start();
  const { body: before } = await call('POST', '/api/trees', TV);
  const other = (more) => ({ ...TV, name: 'other', ...more });
  for (const [method, path, body, status, words] of [
    ['POST', '/api/trees', TV, 409, 'already'],
    ['POST', '/api/trees', other({ leaves: ['q'] }), 400, '"q" is not a node'],
    ['POST', '/api/trees', other({ name: 'a/b' }), 400, 'without / or #'],
    ['POST', '/api/trees', other({ domains: 'north' }), 400, '"north"'],
    ['POST', '/api/trees', other({ candidates: [{ name: 'x', colour: 1 }] }), 400, 'candidates.0'],
    ['PATCH', PATH, { root: 'b' }, 400, '"root"'],
    ['PATCH', PATH, { leaves: null }, 400, 'leaves is missing'],
    ['PATCH', PATH, { bounds: { hops: 3, delay: 9 } }, 400, 'a limit on one of'],
    ['DELETE', '/api/trees/other', undefined, 404, 'no tree'],
    ['POST', '/api/trees/other/reoptimise', undefined, 404, 'no tree'],
  ])
    expect
      .soft(await call(method, path, body))
      .toMatchObject({ status, body: { message: expect.stringContaining(words) } });
  expect((await call('GET', '/api/trees')).body.items).toEqual([before]);
});
