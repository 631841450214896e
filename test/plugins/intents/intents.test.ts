import { find, toHex } from 'pcepkit';
import { Bandwidth, Metric } from 'pcepkit/paths';
import { placement } from 'pcepkit/placement';
import { stateful } from 'pcepkit/stateful';
import { hex } from 'pcepkit/testing';
import { expect, test } from 'vitest';
import { site, via } from '../store/site.js';

const COMPUTED = { headEnd: 'a', name: 'web', destination: 'd' };
const EXPLICIT = { ...COMPUTED, hops: via('c', 'd') };
const labelsOn = (router) => router.lsps.get('web')?.hops.map(({ label }) => label);

async function running(intent, plugins = []) {
  const all = site();
  const pce = await all.pce(1, plugins);
  const a = await all.router([1]);
  await pce.intents.create(intent);
  await all.pass(1);
  return { ...all, start: all.pce, pce, a };
}

// RFC 8281 §5.1, RFC 8231 §7.3, RFC 5440 §7.6, §7.7 and §7.9.
const STORED = {
  headEnd: 'a',
  setupType: 0,
  message: toHex(
    hex(`
      200c003c                                     # PCInitiate
      20100010 00000008 00110003 77656200          # LSP, A flag, name "web"
      0410000c 00000000 c0000204                   # END-POINTS
      07100014 0108c00002032000 0108c00002042000   # ERO
      05100008 447a0000                            # BANDWIDTH, 1000 octets a second`),
  ),
};

test('an intent is stored as wire objects', async () => {
  const { pce } = await running({ ...EXPLICIT, bandwidth: 8000 });
  expect(pce.backing.entries()).toEqual([['intents/a/web', STORED]]);
});

test('a stored record is set up, and one that cannot be read is reported and kept', async () => {
  const { cluster, pce, router, pass } = site();
  const writer = cluster.open();
  await writer.commit({ 'intents/a/web': STORED });
  const { errors, backing } = await pce(1);
  await writer.commit({ 'intents/a/bad': { ...STORED, message: 'zz' } });
  await writer.close();
  const a = await router([1]);
  await pass(1);
  expect(a.lsps.all()).toMatchObject([{ name: 'web', hops: EXPLICIT.hops, initiated: true }]);
  expect([errors, backing.entries().length]).toEqual([
    [expect.stringContaining('"intents/a/bad" is ignored')],
    2,
  ]);
});

test('no router hears of an intent until it is durable, or of one that could not be stored', async () => {
  const { cluster, pce, router, pass } = site();
  const { intents, sent } = await pce(1);
  const a = await router([1]);
  cluster.beforeCommit = () => Promise.reject(new Error('disk full'));
  await expect(intents.create(COMPUTED)).rejects.toThrow('disk full');
  let release;
  cluster.beforeCommit = () => new Promise((resolve) => (release = resolve));
  const created = intents.create(COMPUTED);
  await pass(2);
  expect([sent, intents.all()]).toEqual([[], []]);
  release();
  await created;
  await pass(0);
  expect([labelsOn(a), intents.get('192.0.2.1', 'web').state]).toEqual([[16004], 'accepted']);
});

test('a change is an update of the same LSP, and a bandwidth that goes becomes 0', async () => {
  const { pce, a, pass } = await running(COMPUTED);
  const lsp = a.lsps.get('web');
  await pce.intents.replace({ ...pce.intents.get('a', 'web'), bandwidth: 40e9 });
  await pass(1);
  expect(labelsOn(a)).toEqual([16003, 16004]);
  await pce.intents.replace(COMPUTED);
  await pass(1);
  expect([labelsOn(a), find(lsp.attributes, Bandwidth).bytesPerSecond, pce.errors]).toEqual([[16004], 0, []]);
  expect(a.lsps.get('web')).toBe(lsp);
});

test('a change that no update can make sets the LSP up anew', async () => {
  const { pce, a, pass } = await running({ ...COMPUTED, bounds: { igp: 9 } });
  await pce.intents.replace(COMPUTED);
  await pass(1);
  expect([labelsOn(a), find(a.lsps.get('web').attributes, Metric)]).toEqual([[16004], undefined]);
  await pce.intents.replace({ ...COMPUTED, destination: 'b' });
  await pass(1);
  expect([labelsOn(a), pce.errors]).toEqual([[16002], []]);
});

test('a router that restarts, or drops the LSP, gets it again', async () => {
  const { a, router, pass } = await running(COMPUTED);
  await a.close();
  await pass(0);
  const again = await router([1]);
  await pass(0);
  expect(labelsOn(again)).toEqual([16004]);
  again.lsps.remove(again.lsps.get('web'));
  await pass(2);
  expect(labelsOn(again)).toEqual([16004]);
});

test.each([[COMPUTED], [{ ...EXPLICIT, bandwidth: 1e9, setupPriority: 3 }]])(
  'a PCE that restarts finds its LSP and sends nothing',
  async (intent) => {
    const { pce, start, pass } = await running(intent);
    await pce.stop();
    const next = await start(1);
    await pass(10);
    expect([next.intents.get('a', 'web').state, next.sent, next.errors]).toEqual(['accepted', [], []]);
  },
);

test('a deletion and a change that the router missed are made up for after a restart', async () => {
  const { pce, a, start, pass } = await running(EXPLICIT);
  await pce.intents.create({ ...COMPUTED, name: 'old' });
  await pass(0);
  await pce.stop();
  const away = await start(9);
  await away.intents.remove('a', 'old');
  await away.intents.replace({ ...EXPLICIT, hops: via('b', 'd') });
  expect(away.intents.all().map(({ state }) => state)).toEqual(['deleting', 'waiting']);
  await away.stop();
  const next = await start(1);
  await pass(10);
  expect(a.lsps.all()).toMatchObject([{ name: 'web', hops: via('b', 'd') }]);
  expect(next.backing.entries().map(([key]) => key)).toEqual(['intents/a/web']);
});

test('the LSP follows the lead back and forth, and outlives a leader that dies, with no session dropped', async () => {
  const { pce: first, start, a, cluster, pass } = await running(COMPUTED);
  const second = await start(2);
  await a.connect({ port: 2, localAddress: '192.0.2.1' });
  await expect(second.intents.remove('a', 'web')).rejects.toMatchObject({ code: 'not-leader' });
  const lsp = a.lsps.get('web');
  const states = () => [first, second].map(({ intents }) => intents.get('a', 'web').state);
  cluster.depose();
  await pass(5);
  expect(states()).toEqual(['waiting', 'accepted']);
  cluster.depose();
  await pass(40);
  expect([states(), first.downs]).toEqual([['accepted', 'waiting'], []]);
  await first.stop();
  await pass(100);
  expect([second.intents.get('a', 'web').state, second.downs]).toEqual(['accepted', []]);
  expect(a.lsps.get('web')).toBe(lsp);
});

test('an intent with no path says why once, and is set up when there is one', async () => {
  const { pce, a, pass } = await running({ ...COMPUTED, bandwidth: 200e9 });
  await pass(10);
  expect([pce.intents.get('a', 'web').state, pce.errors]).toEqual([
    'failed',
    [expect.stringContaining('no path')],
  ]);
  for (const link of pce.network.links()) pce.network.changeLink(link, { bandwidth: 400e9 });
  await pass(10);
  expect([pce.intents.get('a', 'web').state, labelsOn(a)]).toEqual(['accepted', [16004]]);
});

test('a router that refuses is asked less and less often', async () => {
  const { pce, router, pass } = site();
  const { intents, sent } = await pce(1);
  await router([1], [stateful({ forwarding: { install: () => 'up' }, maxInitiated: 0 })]);
  await intents.create(EXPLICIT);
  await pass(32);
  expect([sent.length, intents.get('a', 'web').state]).toEqual([6, 'failed']);
});

test('a link that fails moves a computed path, and never an explicit one', async () => {
  const { pce, a, pass } = await running(EXPLICIT, [placement({ dampingMs: 0 })]);
  await pce.intents.create({ ...COMPUTED, name: 'free', setupType: 0 });
  await pass(1);
  pce.speaker.use(placement).reoptimise();
  for (const link of pce.network.node('b').incoming) pce.network.changeLink(link, { up: false });
  await pass(1);
  expect(a.lsps.get('free').hops).toEqual(via('c', 'd'));
  for (const link of pce.network.links()) pce.network.changeLink(link, { up: link.target.id !== 'c' });
  await pass(20);
  expect(a.lsps.all().map(({ hops }) => hops)).toEqual([via('c', 'd'), via('b', 'd')]);
  expect(pce.lsps.all().map(pce.intents.pins)).toEqual([true, false]);
});

test("an LSP of the same name that the router's operator configured is left alone", async () => {
  const { pce, router, pass } = site();
  const { intents, sent } = await pce(1);
  const a = await router([1]);
  a.lsps.add({ name: 'web', source: '192.0.2.1', destination: '192.0.2.4', hops: via('b', 'd') });
  await pass(0);
  const states = [];
  intents.watch(({ state }) => states.push(state));
  await intents.create(EXPLICIT);
  await pass(0);
  await intents.remove('a', 'web');
  await pass(0);
  expect([states, sent]).toEqual([['waiting', 'failed', 'deleting', 'deleted'], []]);
});

test('bad, doubled and unknown intents are refused, and force forgets one whose router is gone', async () => {
  const { intents, backing } = await site().pce(1);
  for (const bad of [
    { name: '' },
    { destination: 'nowhere' },
    { hops: [] },
    { bandwidth: -1 },
    { setupType: 'sr' },
  ])
    await expect(intents.create({ ...COMPUTED, ...bad })).rejects.toMatchObject({ code: 'bad-value' });
  await expect(intents.replace(COMPUTED)).rejects.toThrow('has no intent');
  const odd = { ...COMPUTED, name: 'a/b%\n\udc80' };
  const [, twin] = await Promise.allSettled([
    intents.create(odd),
    intents.create({ ...odd, headEnd: '192.0.2.1' }),
  ]);
  expect(twin.reason.message).toContain('already has');
  expect(backing.entries().map(([key]) => key)).toEqual(['intents/a/a%002fb%0025%000a%dc80']);
  await intents.remove('a', odd.name, { force: true });
  expect(backing.entries()).toEqual([]);
});
