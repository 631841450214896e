import {
  defineObject,
  definePlugin,
  extendGroup,
  findAll,
  u32,
  UnknownObject,
  UnknownSubobject,
} from 'pcepkit';
import { compute, unsupported } from 'pcepkit/compute';
import {
  addressHop,
  AsHop,
  Bandwidth,
  Ero,
  Iro,
  LoadBalancing,
  Lspa,
  Metric,
  noPath,
  paths,
  Request,
  Response,
  UnnumberedHop,
} from 'pcepkit/paths';
import { SR_MPLS, srMpls } from 'pcepkit/sr-mpls';
import { describe, expect, test } from 'vitest';
import { lines } from '../paths/support.js';
import { networkOf } from '../search/networks.js';
import { lab, labelsOf, optional, required } from './support.js';

/** By IGP the way is over b, by TE over c, and by delay over e. */
const threeWays = () =>
  networkOf('a-b:1 b-d:1 a-c:2 c-d:2 a-e:3 e-d:3 x-y', {
    '*': { teMetric: 5, delay: 500, bandwidth: 100e9 },
    'a-b': { bandwidth: 10e9, adminGroup: 1 },
    'a-c': { teMetric: 1 },
    'a-e': { delay: 100 },
    e: { as: 64500 },
  });
const iro = (...subobjects) => ({ objects: [Iro({ mandatory: true, subobjects })] });

describe('metrics', () => {
  test('the IGP metric is minimised unless the request or the option names another', async () => {
    const { ask } = await lab(threeWays());
    expect([await ask('a', 'd'), await ask('a', 'd', { metric: 'delay' })]).toEqual(['b d', 'e d']);
    expect(await (await lab(threeWays(), [compute({ metric: 'te' })])).ask('a', 'd')).toBe('c d');
  });

  test('each value that is asked for comes back once, with the B flag clear', async () => {
    const objects = [
      Metric({ type: 'te', computed: true }),
      Metric({ type: 'te', computed: true, bound: true, value: 50 }),
      Metric({ type: 'delay', computed: true, bound: true, value: 5000 }),
      Metric({ type: 'hops', bound: true, value: 9 }),
    ];
    const { paths } = await (await lab(threeWays())).request('a', 'd', { objects });
    expect(paths[0].attributes).toEqual([
      Metric({ type: 'te', value: 6 }),
      Metric({ type: 'delay', value: 1000 }),
    ]);
  });

  test('only the first bound of a type counts', async () => {
    const objects = [600, 1].map((value) => Metric({ mandatory: true, type: 'delay', bound: true, value }));
    expect(await (await lab(threeWays())).ask('a', 'd', { objects })).toBe('e d');
  });

  test('of two to minimise, the one with the P flag wins', async () => {
    const objects = [Metric({ type: 'te' }), Metric({ mandatory: true, type: 'delay' })];
    expect(await (await lab(threeWays())).ask('a', 'd', { objects })).toBe('e d');
  });

  test('a sum beyond 32 bits does not wrap', async () => {
    const { ask } = await lab(networkOf('a-b:4294967295 b-d:2 a-d:4294967295'));
    expect(await ask('a', 'd')).toBe('d');
  });

  test('100 Gb/s, which no float holds exactly, fits a link of 100 Gb/s', async () => {
    expect(await (await lab(threeWays())).ask('a', 'd', { bandwidth: 100e9 })).toBe('c d');
  });
});

describe('routes', () => {
  const cables = () =>
    networkOf('a-b b-c c-d', {
      a: { addresses: ['2001:db8::a'] },
      d: { addresses: ['2001:db8::d'] },
    });
  function numbered() {
    const network = cables();
    const [ab, , bc] = network.links();
    network.changeLink(ab, {
      sourceAddresses: ['10.1.0.1', '2001:db8:1::1'],
      targetAddresses: ['10.1.0.2', '2001:db8:1::2'],
    });
    network.changeLink(bc, { sourceInterface: 7, targetInterface: 8 });
    network.addLink('a', 'b', {
      igpMetric: 5,
      teMetric: 0,
      sid: 24100,
      sourceAddresses: ['10.2.0.1'],
      targetAddresses: ['10.2.0.2'],
    });
    network.addLink('b', 'c', {
      igpMetric: 5,
      teMetric: 0,
      sid: 24200,
      sourceInterface: 17,
      targetInterface: 18,
    });
    return network;
  }
  const hopsOf = async (query) => (await (await lab(numbered())).request('a', 'd', query)).paths[0].hops;
  const unnumbered = (interfaceId) => UnnumberedHop({ routerId: '10.0.0.3', interfaceId });

  test('an RSVP-TE hop is the far interface, or else the far router', async () => {
    expect(await hopsOf({})).toEqual([addressHop('10.1.0.2'), unnumbered(8), addressHop('10.0.0.4')]);
  });

  test('the hops say which of parallel links is meant', async () => {
    expect(await hopsOf({ metric: 'te' })).toEqual([
      addressHop('10.2.0.2'),
      unnumbered(18),
      addressHop('10.0.0.4'),
    ]);
  });

  test('IPv6 end points get IPv6 hops', async () => {
    const hops = await hopsOf({ source: '2001:db8::a', destination: '2001:db8::d' });
    expect(hops).toEqual([addressHop('2001:db8:1::2'), unnumbered(8), addressHop('2001:db8::d')]);
  });

  test('a segment has its label, and the NAI of its link or node', async () => {
    expect(await hopsOf({ metric: 'te', setupType: SR_MPLS })).toMatchObject([
      { label: 24100, nai: { local: '10.2.0.1', remote: '10.2.0.2' } },
      {
        label: 24200,
        nai: { local: '10.0.0.2', remote: '10.0.0.3', localInterface: 17, remoteInterface: 18 },
      },
      { label: 16004, nai: '10.0.0.4' },
    ]);
  });

  test('an IRO may name an interface, a prefix or an AS', async () => {
    expect((await hopsOf(iro(addressHop('10.2.0.2'))))[0]).toEqual(addressHop('10.2.0.2'));
    expect((await hopsOf(iro({ ...unnumbered(18), loose: true })))[1]).toEqual(unnumbered(18));
    const { ask } = await lab(threeWays());
    expect(await ask('a', 'd', iro(AsHop({ as: 64500, loose: true })))).toBe('e d');
    expect(await ask('a', 'd', iro({ ...addressHop('10.0.0.4'), prefixLength: 31 }))).toBe('c d');
  });

  test('a PCC that gives no source means itself, in either family', async () => {
    const { ask, router } = await lab(cables());
    expect(await ask('b', 'd', { source: '0.0.0.0' })).toBe('c d');
    const { lsp } = await (await router('b')).setUp({ name: 'six', destination: '2001:db8::d' });
    expect([lsp.source, labelsOf(lsp.hops)]).toEqual(['::', [16004]]);
  });
});

describe('SID depth', () => {
  /** By TE the best way takes three SIDs, the next two, and the dearest one. */
  const ladder = (head) =>
    networkOf('a-d:1 a-b:9 b-c:9 c-d:9 a-e:9 e-d:9 b-d:9', {
      a: head,
      'a-d': { teMetric: 90 },
      'b-d': { teMetric: 90 },
      'b-c': { teMetric: 1 },
      'c-d': { teMetric: 1 },
    });
  async function depthOf({ head, own, ...query }) {
    const { router, request } = await lab(ladder(head));
    await router('a', own);
    return (await request('a', 'd', { setupType: SR_MPLS, metric: 'te', ...query })).paths[0].hops.length;
  }

  test.each([
    ['nothing', {}, 3],
    ['the Open', { own: [srMpls({ msd: 2 })] }, 2],
    ['the topology', { head: { msd: 2 }, own: [srMpls({ msd: 9 })] }, 2],
    ['a bound', { bounds: { sidDepth: 1 } }, 1],
    ['a request for the fewest', { objects: [Metric({ mandatory: true, type: 'sidDepth' })] }, 1],
  ])('limited by %s', async (_, query, depth) => {
    expect(await depthOf(query)).toBe(depth);
  });

  test("NO-PATH names the router's own MSD when that is to blame", async () => {
    const { request } = await lab(ladder({ msd: 1 }));
    const { noPath } = await request('a', 'd', { setupType: SR_MPLS, bounds: { te: 20 } });
    expect(noPath.unsatisfied).toEqual([
      Metric({ type: 'te', bound: true, value: 20 }),
      Metric({ type: 'sidDepth', bound: true, value: 1 }),
    ]);
  });
});

describe('NO-PATH', () => {
  const NONE = { unknownSource: false, unknownDestination: false, unavailable: false, unsatisfied: [] };
  const nowhere = addressHop('203.0.113.1', { loose: true });

  test.each([
    ['an unknown source', 'd', { source: '203.0.113.1' }, { unknownSource: true }],
    ['an unknown destination', '203.0.113.1', {}, { unknownDestination: true }],
    ['no constraint when the network is cut', 'x', { bandwidth: 1e15 }, {}],
    ['nothing for a path to itself', 'a', {}, {}],
    [
      'the bandwidth alone',
      'd',
      { bandwidth: 2 ** 40, excludeAny: 1 },
      { unsatisfied: [Bandwidth({ bytesPerSecond: 2 ** 37 })] },
    ],
    ['the LSPA', 'd', { bandwidth: 8, includeAll: 2 }, { unsatisfied: [Lspa({ includeAll: 2 })] }],
    ['the IRO', 'd', iro(nowhere), { unsatisfied: [Iro({ subobjects: [nowhere] })] }],
    [
      'two bounds that only together leave nothing',
      'd',
      { bounds: { te: 6, delay: 600, hops: 2 } },
      {
        unsatisfied: [
          Metric({ type: 'te', bound: true, value: 6 }),
          Metric({ type: 'delay', bound: true, value: 600 }),
        ],
      },
    ],
  ])('names %s', async (_, to, query, reason) => {
    expect((await (await lab(threeWays())).request('a', to, query)).noPath).toEqual({ ...NONE, ...reason });
  });

  test('is never the answer of a search that gave up', async () => {
    const { ask, askSet } = await lab(threeWays(), [compute({ workLimit: 1 })]);
    expect(await ask('a', 'd', { bounds: { delay: 600 } })).toBe('PCErr 2/0');
    expect(
      await askSet(
        [
          ['a', 'd'],
          ['a', 'd'],
        ],
        { srlgDiverse: true },
      ),
    ).toBe('PCErr 2/0');
  });
});

describe('what cannot be honoured', () => {
  test.each([
    ['local protection', Lspa({ localProtection: true }), '4/4'],
    ['a priority above 7', Lspa({ setupPriority: 8 }), '4/4'],
    ['LOAD-BALANCING', LoadBalancing({ maxLsps: 2, minBytesPerSecond: 1 }), '4/1'],
    ['an unknown metric', Metric({ type: 200 }), '4/4'],
    ['a bound on an unknown metric', Metric({ type: 200, bound: true, value: 1 }), '4/4'],
    ['a bound that is not a number', Metric({ type: 'te', bound: true, value: NaN }), '4/4'],
    ['a SID depth for RSVP-TE', Metric({ type: 'sidDepth', bound: true, value: 1 }), '4/4'],
    ['a negative bandwidth', Bandwidth({ bytesPerSecond: -1 }), '4/4'],
    ['an unknown object', UnknownObject({ class: 200, type: 1 }), '3/1'],
  ])('%s is an error with the P flag, and passed over without', async (_, object, error) => {
    const { ask } = await lab(threeWays());
    expect(await ask('a', 'd', { objects: [required(object)] })).toBe(`PCErr ${error}`);
    expect(await ask('a', 'd', { objects: [optional(object)] })).toBe('b d');
  });

  test('a bidirectional path, a second metric to minimise and an unknown hop in the IRO are errors', async () => {
    const { ask } = await lab(threeWays());
    const objects = ['te', 'delay'].map((type) => Metric({ mandatory: true, type }));
    expect(await ask('a', 'd', { rp: { bidirectional: true } })).toBe('PCErr 4/4');
    expect(await ask('a', 'd', { objects })).toBe('PCErr 4/4');
    expect(await ask('a', 'd', iro(UnknownSubobject({ type: 99, body: new Uint8Array(2) })))).toBe(
      'PCErr 10/11',
    );
  });

  test('the affinities of an optional LSPA still count when its local protection is passed over', async () => {
    const objects = [Lspa({ localProtection: true, excludeAny: 1 })];
    expect(await (await lab(threeWays())).ask('a', 'd', { objects })).toBe('c d');
  });
});

describe('a synchronised set', () => {
  const pair = (more) => [
    ['s', 't', more],
    ['s', 't', more],
  ];
  const sorted = (text) => text.split(', ').sort();

  test('finds the diverse pair that the shortest path would block', async () => {
    const { ask, askSet } = await lab(networkOf('s-a a-b b-t s-b:3 a-t:3'));
    expect(await ask('s', 't')).toBe('a b t');
    expect(sorted(await askSet(pair(), { linkDiverse: true }))).toEqual(['a t', 'b t']);
  });

  test.each([
    [{}, 'm t'],
    [{ linkDiverse: true }, 'a m b t'],
    [{ nodeDiverse: true }, 'c t'],
    [{ srlgDiverse: true }, 'd t'],
  ])('with %o has its second path over %s', async (flags, second) => {
    const risky = { srlgs: [7] };
    const network = networkOf('s-m m-t s-a a-m m-b b-t s-c:3 c-t:3 s-d:4 d-t:4', {
      's-m': risky,
      's-a': risky,
      's-c': risky,
    });
    const routes = await (
      await lab(network)
    ).askSet(
      [
        ['s', 't', { bounds: { hops: 2, igp: 2 } }],
        ['s', 't'],
      ],
      flags,
    );
    expect(routes).toBe(`m t, ${second}`);
  });

  test('fits the links together, not only one by one', async () => {
    const { askSet, requestSet } = await lab(networkOf('s-t s-a a-t', { '*': { bandwidth: 100 } }));
    expect(sorted(await askSet(pair({ bandwidth: 64 }), {}))).toEqual(['a t', 't']);
    const replies = await requestSet([...pair({ bandwidth: 64 }), ['s', 't', { bandwidth: 64 }]], {});
    expect(replies.map(({ noPath }) => noPath.unsatisfied)).toEqual(
      Array(3).fill([Bandwidth({ bytesPerSecond: 8 })]),
    );
  });

  test('has no path at all if it cannot be diverse, or if one member has none', async () => {
    const { askSet, requestSet } = await lab(networkOf('s-a a-t'));
    expect(await askSet(pair(), { linkDiverse: true })).toBe('no path, no path');
    const replies = await requestSet(
      [
        ['s', 't'],
        ['s', '203.0.113.1'],
      ],
      {},
    );
    expect(replies.map(({ noPath }) => noPath.unknownDestination)).toEqual([false, true]);
  });

  test('is refused in the name of the request that cannot be honoured', async () => {
    const { askSet, takeSent } = await lab(networkOf('s-t'));
    await askSet(
      [
        ['s', 't'],
        ['s', 't', { rp: { bidirectional: true } }],
      ],
      {},
    );
    expect(lines(takeSent('PCErr'))).toEqual(['PCErr 4/4 for 2', 'PCErr 7/0 missing 2 for 1']);
  });

  test('is refused for a mandatory METRIC that concerns the whole set', async () => {
    const objects = [Metric({ mandatory: true, type: 7 })];
    expect(await (await lab(networkOf('s-t'))).askSet(pair(), { objects })).toBe('PCErr 4/1');
  });
});

describe('an application', () => {
  test('wraps the computation, or replaces it', async () => {
    const { pce, ask } = await lab(threeWays());
    pce
      .use(paths)
      .answer((request, _, next) =>
        next({ ...request, objects: [...request.objects, Metric({ type: 'delay' })] }),
      );
    expect(await ask('a', 'd')).toBe('e d');
    pce
      .use(paths)
      .answer(({ bandwidth }) => (bandwidth ? noPath() : [Ero({ subobjects: [addressHop('10.0.0.3')] })]));
    expect([await ask('a', 'd'), await ask('a', 'd', { bandwidth: 8 })]).toEqual(['d', 'no path']);
  });

  test('applies its policy to every search', async () => {
    const { pce, ask } = await lab(threeWays());
    pce
      .use(compute)
      .adjust(({ members }) => members.forEach(({ spec }) => (spec.exclude = [{ nodes: ['b'] }])));
    expect(await ask('a', 'd')).toBe('c d');
  });

  test('adds a constraint of its own, which NO-PATH can name', async () => {
    const Budget = defineObject('budget', { class: 250, type: 1, fields: { micros: u32 } });
    const budget = definePlugin({
      name: 'budget',
      requires: [compute],
      codecs: [Budget, extendGroup(Request, Budget), extendGroup(Response, Budget, { among: 'paths' })],
      pce: (pce) =>
        pce.use(compute).constrain(Budget, (object, { spec, citations }) => {
          if (!object.micros) throw unsupported('no time at all');
          spec.bounds = { ...spec.bounds, delay: object.micros };
          citations.push(['bounds.delay', object]);
        }),
    });
    const { ask, request, router } = await lab(threeWays(), [budget]);
    await router('a', [budget]);
    const within = (micros) => ({ objects: [Budget({ mandatory: true, micros })] });
    expect([await ask('a', 'd', within(600)), await ask('a', 'd', within(0))]).toEqual(['e d', 'PCErr 4/4']);
    expect((await request('a', 'd', within(5))).noPath.unsatisfied).toEqual([Budget({ micros: 5 })]);
  });

  test('asks for a route with no PCC, and is told why there is none', async () => {
    const computer = (await lab(threeWays())).pce.use(compute);
    const route = computer.route({ source: 'a', destination: 'd', metric: 'te' });
    expect([labelsOf(route.hops), findAll(route.objects, Metric)]).toEqual([
      [16004, 16003],
      [Metric({ type: 'te', value: 6 })],
    ]);
    expect(computer.route({ source: 'a', destination: 'x' })).toMatchObject({
      found: false,
      cause: 'disconnected',
    });
    expect(() => computer.route({ destination: 'd' })).toThrow('a path needs a source or a session');
  });
});
