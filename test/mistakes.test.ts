// What a program gets for mistakes that the compiler does not see.
import { createCodec, createPcc, createPce, definePlugin, PcepError } from 'pcepkit';
import { Recording } from 'pcepkit/capture';
import { SrHop } from 'pcepkit/sr-mpls';
import { builtins } from 'pcepkit/builtins';
import { compute } from 'pcepkit/compute';
import { p2mp } from 'pcepkit/p2mp';
import { paths, Request } from 'pcepkit/paths';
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
