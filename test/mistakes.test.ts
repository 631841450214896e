// What a program gets for mistakes that the compiler does not see.
import { createCodec, createPcc, createPce, definePlugin, PcepError } from 'pcepkit';
import { setupTypes } from 'pcepkit/setup-types';
import { SrHop, srMpls } from 'pcepkit/sr-mpls';
import { association, associationObject } from 'pcepkit/association';
import { builtins } from 'pcepkit/builtins';
import { Recording } from 'pcepkit/capture';
import { colour, Colour } from 'pcepkit/colour';
import { compute } from 'pcepkit/compute';
import { p2mp } from 'pcepkit/p2mp';
import { addressHop, Ipv4Hop, Iro, paths, Request } from 'pcepkit/paths';
import { placement } from 'pcepkit/placement';
import { policies } from 'pcepkit/policies';
import { PathFinder } from 'pcepkit/search';
import { Report, stateful, StatefulErrors } from 'pcepkit/stateful';
import { connectPair, settle, testPlugin } from 'pcepkit/testing';
import { loadTopology, readTopology, Topology, topology } from 'pcepkit/topology';
import { describe, expect, onTestFinished, test } from 'vitest';
import { addressOf, networkOf } from './plugins/pcecc/lab.js';

const ENDS = { source: addressOf('a'), destination: addressOf('c') };

async function start(...plugins) {
  const pair = await connectPair({
    plugins: builtins,
    pce: { plugins: [topology({ network: networkOf('ab bc') }), ...plugins] },
    pcc: { plugins: [stateful({ forwarding: { install: () => 'up' } })] },
  });
  onTestFinished(pair.close);
  const errors = [];
  pair.pce.on('error', ({ message }) => void errors.push(message));
  pair.pcc.on('error', () => {});
  return { ...pair, errors };
}

const failureOf = (call) => (async () => call())().catch(({ code, message }) => `${code}: ${message}`);

describe('a key that does not exist is refused, and named', () => {
  test.each([
    ['keepAlive', () => createPce({ keepAlive: 5 })],
    ['plugin', () => createPcc({ plugin: builtins })],
    ['deadtimer', () => createPce({ acceptTimers: { deadtimer: [1, 2] } })],
    ['retain', () => stateful({ retain: 5 })],
    ['address', () => createPce().listen({ address: '::1' })],
    ['maxBytes', () => new Recording({ write() {} }, { maxBytes: 1 })],
    ['retry', () => createPcc().connect({ retry: 1 })],
    ['connect', () => createPce().on('connect', () => {})],
    ['codepoints', () => createCodec([], { codepoints: {} })],
    ['worklimit', () => new PathFinder(new Topology(), { worklimit: 1 })],
    ['asume', () => readTopology('{ "nodes": [] }', { asume: false })],
    ['assumed', () => loadTopology('no-such-file.json', { assumed: false })],
    ['adress', () => connectPair({ adress: '192.0.2.7' })],
    ['round', () => testPlugin(definePlugin({ name: 'empty' }), { round: 1 })],
  ])('%s, at the start', async (key, call) => {
    expect(await failureOf(call)).toMatch(new RegExp(`^bad-option: .* no (event )?"${key}"`));
  });

  test.each([
    ['a request', ({ pcc }) => pcc.use(paths).request({ ...ENDS, bandwith: 1 })],
    ['a set', ({ pcc }) => pcc.use(paths).requestSet([ENDS, { ...ENDS, bandwith: 1 }], {})],
    ['a tree', ({ pcc }) => pcc.use(p2mp).request({ source: ENDS.source, bandwith: 1 })],
    ['a route', ({ pce }) => pce.use(compute).route({ ...ENDS, bandwith: 1 })],
    ['a new LSP', ({ pcc }) => pcc.use(stateful).add({ ...ENDS, name: 'x', bandwith: 1 })],
    ['a change', ({ pcc }) => pcc.use(stateful).update(pcc.use(stateful).get('web'), { bandwith: 1 })],
    ['an update', ({ pce }) => pce.use(stateful).update(pce.use(stateful).all()[0], { bandwith: 1 })],
    [
      'a creation',
      ({ pce, pceSession }) =>
        pce.use(stateful).initiate(pceSession, { ...ENDS, name: 'x', hops: [], bandwith: 1 }),
    ],
  ])('in %s', async (_, call) => {
    const pair = await start();
    pair.pcc.use(stateful).add({ ...ENDS, name: 'web', delegate: true });
    await settle();
    expect(await failureOf(() => call(pair))).toMatch(
      /^bad-option: .* has no "bandwith"; it has .*bandwidth/,
    );
  });

  test('but a plugin that lists no options takes any', () => {
    const own = definePlugin({ name: 'own', pce: (_, options) => options });
    expect(createPce({ plugins: [own({ any: 1 })] }).use(own)).toEqual({ any: 1 });
  });
});

describe('an async hook that nothing waits for lets nothing through', () => {
  test('a check', async () => {
    const { pce, pcc, errors } = await start();
    pce.check(Report, async () => Promise.reject(new PcepError(StatefulErrors.ReportFailed)));
    pcc.use(stateful).add({ ...ENDS, name: 'web' });
    await settle();
    expect([pce.use(stateful).size, errors[0]]).toEqual([0, expect.stringContaining('must not be async')]);
  });

  test('a rule about paths', async () => {
    const { pce, pcc, errors } = await start();
    pce.use(compute).adjust(async () => {});
    expect((await pcc.use(paths).request(ENDS)).noPath).toMatchObject({ unavailable: true });
    expect(errors).toEqual([expect.stringContaining('adjust must not be async')]);
  });

  test('an edit of what is sent', async () => {
    const { pcc } = await start();
    pcc.beforeSend(Request, async () => {});
    expect(await failureOf(() => pcc.use(paths).request(ENDS))).toMatch(/beforeSend must not be async/);
  });

  const refusesAsync = (hook) => expect.stringContaining(`${hook} must not be async`);

  test('allows', async () => {
    const { pcc, errors } = await start(p2mp({ allows: async () => false }));
    const request = pcc.use(p2mp).request({ source: ENDS.source, leaves: [ENDS.destination] });
    request.catch(() => {});
    await settle();
    expect(errors).toEqual([refusesAsync('allows')]);
  });

  test('acceptDelegation', async () => {
    const { pcc, errors } = await start(stateful({ acceptDelegation: async () => false }));
    const lsp = pcc.use(stateful).add({ ...ENDS, name: 'web', delegate: true });
    await settle();
    expect([lsp.delegatedTo, errors]).toEqual([undefined, [refusesAsync('acceptDelegation')]]);
  });

  test('manages', async () => {
    const { pcc, clock, errors } = await start(placement({ manages: async () => false }));
    const lsp = pcc.use(stateful).add({ ...ENDS, name: 'web', delegate: true });
    await clock.advance(1000);
    expect([lsp.hops, errors]).toEqual([[], [refusesAsync('manages')]]);
  });

  test('accepts', async () => {
    const { pce, pcc, pceSession, close } = await connectPair({
      plugins: builtins,
      pcc: {
        plugins: [stateful({ forwarding: { install: () => 'up' } }), colour({ accepts: async () => false })],
      },
    });
    onTestFinished(close);
    for (const speaker of [pce, pcc]) speaker.on('error', () => {});
    const lsp = { ...ENDS, name: 'x', hops: [], tlvs: [Colour({ colour: 7 })] };
    pce
      .use(stateful)
      .initiate(pceSession, lsp)
      .catch(() => {});
    await settle();
    expect(pcc.use(stateful).all()).toEqual([]);
  });

  test('constrainHop', async () => {
    const { pce } = await start();
    pce.use(compute).constrainHop(Ipv4Hop, async () => {});
    const objects = [Iro({ subobjects: [addressHop(addressOf('b'))] })];
    expect(await failureOf(() => pce.use(compute).route({ ...ENDS, objects }))).toEqual(
      refusesAsync('constrainHop'),
    );
  });

  test('refine', async () => {
    const { pce } = await start();
    const demand = { ...ENDS, setupType: 0, objects: [], refine: async () => {} };
    expect(await failureOf(() => pce.use(compute).solve([demand]))).toEqual(refusesAsync('refine'));
  });

  test('the check of a setup type', async () => {
    const offer = { type: 200, plugin: { id: 'own' }, check: async () => {} };
    const own = definePlugin({ name: 'own', pce: (pce) => pce.use(setupTypes).offer(offer) });
    expect(await failureOf(() => start(own))).toEqual(expect.any(String));
  });

  test('the check of an association type', async () => {
    const define = (speaker) =>
      speaker.use(association).define({ type: 900, plugin: { id: 'own' }, check: async () => {} });
    const own = definePlugin({ name: 'own', pce: define, pcc: define });
    const { pce, pcc, close } = await connectPair({ plugins: [...builtins, own] });
    onTestFinished(close);
    const errors = [];
    for (const speaker of [pce, pcc]) speaker.on('error', ({ message }) => void errors.push(message));
    const objects = [associationObject({ type: 900, id: 1, source: ENDS.source })];
    errors.push(await failureOf(() => pcc.use(stateful).add({ ...ENDS, name: 'web', objects })));
    await settle();
    expect(errors).toContainEqual(refusesAsync('check'));
  });

  test('an exemption from the checks of a SID list', async () => {
    const { pce, pceSession } = await start();
    pce.use(srMpls).exempt(async () => false);
    const lsp = { ...ENDS, name: 'x', hops: [SrHop({ label: 16001 })] };
    expect(await failureOf(() => pce.use(stateful).initiate(pceSession, lsp))).toEqual(
      refusesAsync('exempt'),
    );
  });

  test('peer, whose rejection does not end the process', async () => {
    const { transport } = await start();
    const peer = () => Promise.reject(new Error('no such peer'));
    const pcc = createPcc({ peer, transport });
    pcc.on('error', () => {});
    expect(await failureOf(() => pcc.connect({ retries: 0 }))).toEqual(refusesAsync('peer'));
  });

  test.each(['screen', 'negotiate', 'advertise', 'identify', 'withhold'])('%s', async (hook) => {
    const own = definePlugin({ name: 'own', pce: (pce) => pce[hook](async () => false) });
    expect(await failureOf(() => start(own))).toEqual(expect.any(String));
  });
});

test.each([
  [
    'expected a session',
    ({ pce }) => pce.use(stateful).initiate(undefined, { ...ENDS, name: 'x', hops: [] }),
  ],
  ['expected a session', ({ pce }) => pce.use(policies).create(undefined, {})],
  ['expected an LSP', ({ pce }) => pce.use(stateful).update(undefined, {})],
  ['expected an LSP', ({ pce }) => pce.use(policies).update(undefined, {})],
  ['expected an LSP', ({ pcc }) => pcc.use(stateful).remove(undefined)],
  ['a promise of one', () => createPce({ plugins: [topology({ network: Promise.resolve() })] })],
  ['not "latency"', () => createPce({ plugins: [...builtins, compute({ metric: 'latency' })] })],
  ['requires "paths" and "setup-types" and "topology"', () => createPce({ plugins: [compute] })],
])('the error says: %s', async (words, call) => {
  const pair = await start();
  expect(await failureOf(() => call(pair))).toContain(words);
});

test('an update of a policy may leave out all that stays', async () => {
  const { pce, pceSession } = await start();
  const own = pce.use(policies);
  const hops = (label) => [SrHop({ label })];
  const lsp = await own.create(pceSession, {
    name: 'gold',
    colour: 7,
    endpoint: ENDS.destination,
    hops: hops(16001),
  });
  await own.update(lsp, { hops: hops(16002) });
  expect([lsp.hops, own.of(lsp).colour]).toEqual([hops(16002), 7]);
});
