import { cisco } from 'pcepkit/cisco';
import { colour } from 'pcepkit/colour';
import { juniper } from 'pcepkit/juniper';
import { policies } from 'pcepkit/policies';
import { srPolicy } from 'pcepkit/sr-policy';
import { expect, test } from 'vitest';
import { site } from '../store/site.js';

const GOLD = { colour: 100, preference: 200, bindingSid: 1100 };
const intent = (policy = GOLD) => ({ headEnd: 'a', name: 'web', destination: 'd', policy });
const DIALECTS = { 'sr-policy': srPolicy, cisco, juniper };

/** Router a, which lets itself be known by one encoding. */
function speaking(router, encoding, ports = [1]) {
  return router(ports, [DIALECTS[encoding]({ headEnd: true })]);
}

const policyOn = (router) => router.pcc.use(policies).of(router.lsps.get('web'));

async function running(encoding) {
  const all = site();
  const pce = await all.pce(1);
  const a = await speaking(all.router, encoding);
  await pce.intents.create(intent());
  await all.pass(1);
  return { ...all, start: all.pce, pce, a };
}

test.each(Object.keys(DIALECTS))(
  'a policy that was stored first reaches a router as %s',
  async (encoding) => {
    const { pce, router, pass } = site();
    const { intents, backing, errors } = await pce(1);
    await intents.create(intent());
    expect(backing.entries()).toMatchObject([['intents/a/web', { policy: GOLD }]]);
    const a = await speaking(router, encoding);
    await pass(1);
    expect(policyOn(a)).toMatchObject({ ...GOLD, encoding, endpoint: '192.0.2.4', headEnd: '192.0.2.1' });
    expect([intents.get('a', 'web'), errors]).toMatchObject([{ state: 'accepted', policy: GOLD }, []]);
  },
);

test.each(Object.keys(DIALECTS))('a restarted PCE takes a %s policy over as it is', async (encoding) => {
  const { pce, a, start, pass } = await running(encoding);
  const lsp = a.lsps.get('web');
  await pce.stop();
  const next = await start(1);
  await pass(5);
  expect(a.lsps.get('web')).toBe(lsp);
  expect(next.intents.get('a', 'web')).toMatchObject({ state: 'accepted', policy: GOLD });
  expect([next.sent, next.errors]).toEqual([[], []]);
});

test('a router that restarts gets its policy again, in the encoding that it now speaks', async () => {
  const { a, router, pass } = await running('cisco');
  await a.close();
  const upgraded = await speaking(router, 'sr-policy');
  await pass(1);
  expect(policyOn(upgraded)).toMatchObject({ ...GOLD, encoding: 'sr-policy' });
});

test.each([
  ['sr-policy', { preference: 50, bindingSid: 1200 }, ['PCUpd']],
  ['sr-policy', { colour: 101 }, ['PCInitiate', 'PCInitiate']],
  ['sr-policy', { bindingSid: undefined }, ['PCInitiate', 'PCInitiate']],
  ['cisco', { bindingSid: 1200 }, ['PCInitiate', 'PCInitiate']],
  ['juniper', { preference: 50 }, ['PCInitiate', 'PCInitiate']],
])('with %s, the change %j takes %j', async (encoding, change, messages) => {
  const { pce, a, pass } = await running(encoding);
  pce.sent.length = 0;
  await pce.intents.replace(intent({ ...GOLD, ...change }));
  await pass(1);
  const { colour, preference, bindingSid } = policyOn(a);
  expect({ colour, preference, bindingSid }).toEqual({ ...GOLD, ...change });
  expect([pce.sent, pce.errors, pce.intents.get('a', 'web').state]).toEqual([messages, [], 'accepted']);
});

test.each(Object.keys(DIALECTS))('a %s policy keeps its colour when its path moves', async (encoding) => {
  const { pce, a, pass } = await running(encoding);
  const lsp = a.lsps.get('web');
  await pce.intents.replace({ ...pce.intents.get('a', 'web'), bandwidth: 20e9 });
  await pass(1);
  expect(lsp.hops.map(({ label }) => label)).toEqual([16003, 16004]);
  await pce.intents.replace(intent());
  await pass(1);
  expect(lsp.hops.map(({ label }) => label)).toEqual([16004]);
  expect([a.lsps.get('web') === lsp, policyOn(a), pce.errors]).toMatchObject([true, GOLD, []]);
});

test('a standby that takes over changes a candidate path under the identity that it was made with', async () => {
  const { pce, router, pass } = site();
  const [first, second] = [
    await pce(1, [policies({ asn: 64501 })]),
    await pce(2, [policies({ asn: 64502 })]),
  ];
  const a = await speaking(router, 'sr-policy', [1, 2]);
  await first.intents.create(intent());
  await pass(1);
  await first.stop();
  await pass(40);
  await second.intents.replace(intent({ ...GOLD, preference: 7 }));
  await pass(1);
  expect(policyOn(a)).toMatchObject({ preference: 7, originator: { asn: 64501 } });
  expect(second.intents.get('a', 'web').state).toBe('accepted');
});

test('deleting the intent deletes the policy', async () => {
  const { pce, a, pass } = await running('sr-policy');
  await pce.intents.remove('a', 'web');
  await pass(1);
  expect([a.lsps.all(), pce.backing.entries()]).toEqual([[], []]);
});

test('what the encoding cannot carry is refused if the router is there, and fails once it comes', async () => {
  const { pce, router, pass } = site();
  const { intents, sent } = await pce(1);
  await intents.create(intent());
  await router([1], [colour]);
  await pass(1);
  const refusal = /"colour", which 192.0.2.1 is given, cannot carry preference/;
  expect(intents.get('a', 'web')).toMatchObject({
    state: 'failed',
    error: { message: expect.stringMatching(refusal) },
  });
  await expect(intents.create({ ...intent(), name: 'other' })).rejects.toThrow(refusal);
  expect([sent, intents.all().length]).toEqual([[], 1]);
});

test.each([
  [{ color: 100 }, 'a policy has no "color"'],
  [{ ...GOLD, bandwidth: 1 }, 'a policy has no "bandwidth"'],
  [{ preference: 1 }, 'the colour of a policy must be'],
  [{ colour: 1, bindingSid: 3 }, 'the bindingSid of a policy must be'],
  [null, 'a policy is an object'],
])('the policy %j is not stored', async (policy, message) => {
  const { intents, backing } = await site().pce(1);
  await expect(intents.create(intent(policy))).rejects.toThrow(message);
  expect(backing.entries()).toEqual([]);
});
