import fc from 'fast-check';
import { loadTopology, readTopology, Topology, topologyToJson } from 'pcepkit/topology';
import { describe, expect, test } from 'vitest';
import { column, contentsOf, endsOf, fixture, fixturePath, jsonOf, native, pair } from './support.js';

describe('the native format', () => {
  test('gives every attribute of a node', async () => {
    const topology = await loadTopology(fixturePath('native.json'));
    expect(topology).toBeInstanceOf(Topology);
    expect(topology.format).toBe('json');
    expect(topology.node('zrh')).toMatchObject({
      name: 'Zürich',
      routerId: '192.0.2.1',
      addresses: ['127.0.0.2', '2001:db8::1'],
      prefixes: ['198.51.100.0/24'],
      as: 65546,
      areas: ['0.0.0.0', '49.0010'],
      sid: 16001,
      srgb: [{ start: 16000, size: 8000 }],
      msd: 10,
      latitude: 47.37,
      longitude: 8.54,
    });
  });

  test('a two-way link shares its metrics, swaps its interfaces and has a SID each way', async () => {
    const shared = {
      igpMetric: 10,
      teMetric: 20,
      delay: 3500,
      bandwidth: 1e11,
      adminGroup: 17,
      srlgs: [7, 8],
    };
    expect((await readTopology(fixture('native.json'))).links()).toMatchObject([
      { ...shared, sourceAddresses: ['203.0.113.0'], targetAddresses: ['203.0.113.1'], sid: 24001 },
      { ...shared, sourceAddresses: ['203.0.113.1'], targetAddresses: ['203.0.113.0'], sid: 24002 },
      { up: false, teMetric: 5, sourceInterface: 3, targetInterface: 4 },
      { up: false, teMetric: 5, sourceInterface: 4, targetInterface: 3 },
    ]);
  });

  test('the SID of a two-way link is not lent to the way back', async () => {
    const topology = await readTopology(pair({ sid: 24001 }));
    expect(column(topology.links(), 'sid')).toEqual([24001, undefined]);
    expect(topology.assumptions).toContain('Used the "sid" of 1 two-way link from source to target only.');
  });

  test.each([
    [{}, {}, ['a>b', 'b>a']],
    [{ directed: true }, {}, ['a>b']],
    [{}, { directed: true }, ['a>b']],
    [{ directed: true }, { directed: false }, ['a>b', 'b>a']],
  ])('a file with %j and a link with %j give %j', async (file, link, ends) => {
    expect(endsOf(await readTopology(pair(link, file)))).toEqual(ends);
  });

  test('keeps parallel links, self-loops and nodes without links', async () => {
    const links = ['ab', 'ba', 'aa'].map(([source, target]) => ({ source, target }));
    const topology = await readTopology(native(['a', 'b', 'c'], links));
    expect(column(topology.nodes(), 'id')).toEqual(['a', 'b', 'c']);
    expect(endsOf(topology)).toEqual(['a>b', 'b>a', 'b>a', 'a>b', 'a>a', 'a>a']);
    expect(topology.assumptions).toContain('Kept 1 two-way link in parallel with an earlier one.');
  });

  test('names that objects inherit are ordinary ids and keys', async () => {
    const topology =
      await readTopology(`{"nodes": {"__proto__": {"__proto__": {"sid": 99}}, "constructor": {}},
      "links": [{"source": "__proto__", "target": "constructor", "toString": 1}], "directed": true}`);
    expect(endsOf(topology)).toEqual(['__proto__>constructor']);
    expect(topology.node('__proto__').sid).toBe(16001);
  });

  test('lists foreign keys once each, and takes a key that starts with _ or x- as foreign', async () => {
    const nodes = [
      { id: 'a', vendor: 'x', altitude: 3, _sid: 5 },
      { id: 'b', vendor: 'y', 'x-as': 1 },
    ];
    const { assumptions } = await readTopology(native(nodes, [], { notes: '' }), { assume: false });
    expect(assumptions).toEqual([
      'Ignored in the file: "notes".',
      'Ignored on nodes: "_sid", "altitude", "vendor", "x-as".',
    ]);
  });

  test.each([
    [{ weight: 'heavy', igpMetric: 5 }, { igpMetric: 5 }],
    [{ cost: 2, metric: 3 }, { igpMetric: 3 }],
    [{ latency_ms: 1.1 }, { delay: 1100 }],
    [{ capacity_gbps: '2.5' }, { bandwidth: 2.5e9 }],
    [{ srlg: 7 }, { srlgs: [7] }],
    [{ srlgs: '7, 8 9' }, { srlgs: [7, 8, 9] }],
    [{ area: 258 }, { area: '0.0.1.2' }],
    [{ teMetric: '', igpMetric: 4 }, { teMetric: 4 }],
  ])('a link with %j has %j', async (written, attributes) => {
    expect((await readTopology(pair(written))).links()[0]).toMatchObject(attributes);
  });

  test.each([['100-199, 300 - 309'], [[{ start: 100, end: 199 }, '300..309']]])(
    'reads the SRGB %j',
    async (srgb) => {
      expect((await readTopology(native([{ id: 'a', srgb }]))).node('a').srgb).toEqual([
        { start: 100, size: 100 },
        { start: 300, size: 10 },
      ]);
    },
  );

  test.each([
    ['1.10', 65546],
    ['"1.0"', 65536],
    ['64500.0', 64500],
    ['"65546.0"', 65546],
  ])('the AS %s in JSON is %d', async (written, as) => {
    expect((await readTopology(`{"nodes": [{"id": 1, "as": ${written}}]}`)).node('1').as).toBe(as);
  });
});

describe('YAML', () => {
  test('with short forms, and with 1.10, 49.0010, no and 010 unquoted, equals the JSON', async () => {
    expect((await readTopology(fixture('native.yaml'))).format).toBe('yaml');
    expect(await jsonOf(fixture('native.yaml'))).toBe(await jsonOf(fixture('native.json')));
  });

  test('follows anchors and merge keys, where the own key wins', async () => {
    const topology = await readTopology(
      [
        '_core: &core { igp_metric: 7, delay: 9 }',
        'nodes: [&a a, b]',
        'links:',
        '  - { igpMetric: 3, <<: *core, source: *a, target: b }',
      ].join('\n'),
    );
    expect(topology.links()[0]).toMatchObject({ igpMetric: 3, delay: 9, source: { id: 'a' } });
  });

  test('may be one flow record, and takes ~ as null', async () => {
    expect((await readTopology('{nodes: {a: {sid: ~}, b: }}')).nodes()).toMatchObject([
      { id: 'a', sid: undefined },
      { id: 'b', sid: 16001 },
    ]);
  });
});

describe('topologyToJson', () => {
  test('writes one-way links, and null where a rule would otherwise apply', async () => {
    const topology = new Topology();
    topology.addNode('a', { sid: 16005 });
    topology.addNode('b', { routerId: '192.0.2.2' });
    topology.addLink('a', 'b', { bandwidth: 1e9, teMetric: 1 });
    topology.addLink('b', 'a');
    expect(JSON.parse(topologyToJson(topology))).toEqual({
      directed: true,
      nodes: [
        { id: 'a', routerId: null, sid: 16005 },
        { id: 'b', routerId: '192.0.2.2', sid: null },
      ],
      links: [
        { source: 'a', target: 'b', igpMetric: 1, teMetric: 1, delay: 0, bandwidth: 1e9 },
        { source: 'b', target: 'a', igpMetric: 1, delay: 0, bandwidth: null },
      ],
    });
  });

  test('escapes characters that could drive a terminal', () => {
    const topology = new Topology();
    topology.addNode('\u009b\u202e');
    expect(topologyToJson(topology)).toContain('"\\u009b\\u202e"');
  });

  test('reads back as an equal topology with no assumption', async () => {
    const some = (fields) => fc.record(fields, { requiredKeys: [] });
    const between = (min, max) => fc.double({ min, max, noNaN: true }).map((number) => number + 0);
    const area = fc.constantFrom('0.0.0.49', '49', '49.0010', '4a.00');
    const rate = fc.oneof(between(0, 1e22), fc.constant(Infinity));
    const node = some({
      name: fc.string({ unit: 'binary' }),
      addresses: fc.array(fc.ipV4(), { maxLength: 2 }),
      as: fc.nat(),
      areas: fc.array(area),
      srgb: fc.constantFrom([], [{ start: 100, size: 50 }]),
      latitude: between(-90, 90),
      longitude: between(-180, 180),
    });
    const link = some({
      up: fc.boolean(),
      igpMetric: between(0, 1e9),
      teMetric: fc.nat(2),
      delay: between(0, 1e6),
      loss: between(0, 100),
      bandwidth: rate,
      unreserved: fc.array(rate, { minLength: 8, maxLength: 8 }),
      sourceInterface: fc.nat(1),
      area,
    });
    const ids = ['1', '0', '__proto__', 'null'];
    const end = fc.constantFrom(...ids);
    const property = fc.asyncProperty(
      fc.tuple(...ids.map(() => node)),
      fc.array(fc.tuple(end, end, link)),
      async (nodes, links) => {
        const topology = new Topology();
        nodes.forEach((attributes, i) => topology.addNode(ids[i], attributes));
        for (const one of links) topology.addLink(...one);
        const again = await readTopology(topologyToJson(topology));
        expect(contentsOf(again)).toEqual(contentsOf(topology));
        expect(again.assumptions).toEqual([]);
      },
    );
    await fc.assert(property, { seed: 5440 });
  });
});
