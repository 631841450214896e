import { readdirSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { loadTopology, readTopology } from 'pcepkit/topology';
import { describe, expect, test } from 'vitest';
import { fixture, fixturePath, native, pair, refusal } from './support.js';

describe('one slip in a good file is refused with its place', () => {
  test.each([
    ['native.json', '"target": "no"', '"target": "NO"', 'no node "NO"; did you mean "no"? (at f:11:34)'],
    ['native.json', '"bandwidth"', '"bandwith"', 'key "bandwith"; did you mean "bandwidth"? (at f:12:43)'],
    ['native.json', '"links"', '"lnks"', 'did you mean "links"? (at f:10:3)'],
    ['native.json', '"sid": 16002', '"sdi": 16002', 'did you mean "sid"? (at f:7:'],
    ['native.json', '"id": "010"', '"id": "no"', 'there is already a node "no" (at f:8:13)'],
    ['native.json', '"id": "010",', '', 'this node has no "id" (at f:8:5)'],
    ['native.json', '"target": "010",', '', 'this link has no "target" (at f:14:5)'],
    ['native.json', '"msd": 10', '"sid": 16001', 'the key "sid" is given twice (at f:6:'],
    [
      'native.json',
      '"msd": 10',
      '"router_id": "192.0.2.9"',
      'says the same as "routerId"; keep one (at f:6:',
    ],
    ['native.json', '"directed": false', '"edges": []', '"links" says the same as "edges"'],
    ['native.json', '"directed": false', '"directed": "maybe"', 'true or false, not "maybe" (at f:2:15)'],
    ['native.json', '"directed": false', '"directed": true', 'a one-way link has no "reverseSid"'],
    ['native.json', '"north",', '"north"', 'expected "," or "}", not "\\"igpMetric\\":" (at f:11:'],
    ['native.json', '192.0.2.2', '192.0.2.1', '"zrh" and "no" both have the routerId 192.0.2.1 (at f:7:'],
    ['native.json', '16002', '16001', '"zrh" and "no" both have the sid 16001 (at f:7:'],
    ['native.json', '16001', '30000', 'the sid 30000 of node "zrh" is outside its srgb (at f:5:'],
    [
      'native.json',
      '24002',
      '16001',
      '"no" already uses the label 16001 for the node SID of "zrh" (at f:13:',
    ],
    ['native.json', '"up": false', '"sid": 24002', '"no" already uses the label 24002 for another link'],
    ['native.yaml', 'igpMetric: 5', 'igpMetric: -5', 'from 0 to 4294967295, not "-5" (at f:36:16)'],
    ['native.yaml', '100 Gbps', '100 GB/s', '"bandwidth" of the link from "zrh" to "no" must be bits per'],
    ['native.yaml', '3.5 ms', '3,5 ms', 'not "3,5 ms" (at f:24:12)'],
    ['native.yaml', '192.0.2.1', '192.0.2.256', '"routerId" of node "zrh" must be an IP address'],
    ['native.yaml', 'msd: 010', 'sid: 16001', 'the key "sid" is given twice (at f:13:5)'],
    ['native.yaml', '    msd', '   msd', /^bad YAML: .* \(at f:13:/],
    ['native.yaml', 'links:', '---\nlinks:', 'a second YAML document'],
    ['networkx.json', '"target": 1', '"target": "Chur"', 'links go by id, so did you mean "1"? (at f:13:'],
    ['lakes.graphml', 'target="1"', 'target="7"', 'there is no node "7" (at f:14:5)'],
    ['lakes.graphml', '>4<', '>-4<', 'not "-4" (at f:13:33)'],
    ['lakes.graphml', 'key="w">4', 'key="v">4', 'no key "v" is declared for this edge (at f:13:33)'],
    ['lakes.graphml', '"Latitude"', '"Latitute"', 'did you mean "latitude"? (at f:9:'],
    ['lakes.graphml', '<edge source="0"', '<hyperedge source="0"', 'but not "hyperedge" (at f:14:5)'],
    ['lakes.graphml', '</graph>', '</graph><node id="9"/>', 'but not "node" (at f:15:11)'],
    ['lakes.graphml', '</graph>', '</graph><graph/>', 'a second graph'],
    ['lakes.graphml', '"undirected"', '"both"', 'edgedefault must be'],
    ['lakes.graphml', 'Bern</data>', 'Bern</date>', /^bad XML: .* \(at f:10:/],
    ['lakes.gml', 'node [ id 1', 'nod [ id 1', 'node and edge records, not "nod" (at f:6:3)'],
    ['lakes.gml', 'weight 4', 'weight 4 weight 5', 'the key "weight" is given twice (at f:8:'],
    ['lakes.gml', 'multigraph 1', ']', '"node" is outside the graph (at f:4:3)'],
    ['lakes.sndlib.txt', '( Bern Chur', '( Bern Chru', 'did you mean "Chur"? (at f:11:15)'],
    ['lakes.sndlib.txt', '2500.00', '-2500', 'not negative, not "-2500" (at f:10:24)'],
    ['lakes.sndlib.txt', 'DEMANDS', 'LINKS', 'repeated section "LINKS" (at f:14:1)'],
    ['lakes.sndlib.txt', 'type: network', 'type: solution', 'an SNDlib "solution", not a network'],
    ['lakes.sndlib.xml', /routingCost/g, 'routeCost', 'but not "routecost" (at f:11:'],
    [
      'lakes.rocketfuel.txt',
      ' 7',
      '',
      'expected 3 columns (source, target, number), but this line has 2 (at f:3:1)',
    ],
    ['lakes.repetita.txt', 'NODES 3', 'NODES 4', 'NODES announces "4" but has 3 rows (at f:1:7)'],
    ['lakes.repetita.txt', 'EDGES 3', 'EDGES 2', 'EDGES announces "2" but has 3 rows (at f:7:7)'],
    ['lakes.repetita.txt', 'east 1 2', 'east 1 3', 'no node "3": they count from 0 to 2 (at f:11:8)'],
  ])('%s with %s as %j', async (file, good, bad, message) => {
    expect(await refusal(fixture(file).replace(good, bad))).toMatch(message);
  });
});

test('two ASes may use the same router ID and SID', async () => {
  const nodes = [1, 2].map((as) => ({ id: `n${as}`, as, routerId: '10.0.0.1', sid: 16001 }));
  expect((await readTopology(native(nodes))).owners('10.0.0.1')).toHaveLength(2);
});

test('different labels for one SID index are a clash', async () => {
  const nodes = [
    { id: 'a', sid: 16001 },
    { id: 'b', sid: 801, srgb: '800-899' },
  ];
  expect(await refusal(native(nodes))).toMatch('nodes "a" and "b" both have the SID index 1');
});

test.each([
  ['native.json', '"links"'],
  ['native.json', 'rich'],
  ['lakes.graphml', '<edge'],
  ['lakes.graphml', 'target="1"'],
  ['lakes.gml', 'edge'],
  ['lakes.sndlib.txt', 'LINKS'],
  ['lakes.sndlib.txt', 'east'],
  ['lakes.sndlib.xml', '<links>'],
  ['lakes.repetita.txt', 'EDGES'],
])('%s is known to be cut short before %s', async (file, word) => {
  expect(await refusal(fixture(file).split(word)[0])).toMatch(/^the file is cut short.* \(at f:\d+:\d+\)$/);
});

test.each([
  ['nothing', ' \n# soon\n', 'the file is empty (at f)'],
  ['prose', 'Dear all, here it is.', 'not a topology in JSON, YAML,'],
  ['other JSON', '[1, 2]', 'this has no "nodes"'],
  ['other XML', '<html/>', 'neither GraphML nor an SNDlib network'],
  ['adjacency data', '{"nodes": [], "adjacency": []}', 'save it as node-link data'],
  ['demands', 'DEMANDS 1\nlabel src dest bw\nd 0 1 5\n', 'a REPETITA demands file'],
  ['an archive', gzipSync('nodes: [a]'), 'a gzip file; unpack it first'],
  ['binary data', Uint8Array.of(1, 2, 0, 0, 200), 'this is not text'],
])('%s is refused in words', async (_, content, message) => {
  expect(await refusal(content)).toMatch(message);
});

describe('limits', () => {
  const laughs = Array.from({ length: 30 }, (_, i) => `_${i + 1}: &a${i + 1} [*a${i}, *a${i}]`);
  const defaults = `<key id="name"><default>${'x'.repeat(40_000)}</default></key>`;

  test.each([
    [
      'XML entities',
      '<!DOCTYPE g [<!ENTITY a "aa">]><graphml>&a;</graphml>',
      'entity declarations are not read',
    ],
    ['YAML aliases', `_0: &a0 [x]\n${laughs.join('\n')}`, 'the aliases stand for too much text'],
    ['an alias inside its anchor', 'nodes: &a [*a]', 'no anchor "a" is complete'],
    [
      'GraphML defaults',
      `<graphml>${defaults}<graph>${'<node/>'.repeat(1000)}</graph></graphml>`,
      'too much text',
    ],
    ['deep JSON', '['.repeat(1e5), 'nested more than 64 deep'],
    ['deep YAML', `nodes: ${'['.repeat(100)}${']'.repeat(100)}`, 'nested more than 64 deep'],
    ['deep GML', 'graph [ '.repeat(1e5), 'nested more than 64 deep'],
    ['deep XML', '<a>'.repeat(1e4) + '</a>'.repeat(1e4), 'nested'],
    ['a long list', `[${'0,'.repeat(1e6 + 1)}]`, 'more than 1000000 entries'],
    ['large YAML', `nodes: [${'a'.repeat(2 ** 23)}]`, 'YAML is limited to 8 MiB'],
    ['a large file', new Uint8Array(2 ** 26 + 1), 'larger than 64 MiB'],
  ])('stop %s', async (_, content, message) => {
    expect(await refusal(content)).toMatch(message);
  });
});

describe('text from a file', () => {
  test('is escaped in a message, as is the name of the file', async () => {
    await expect(readTopology(pair({ target: '\x1b[2J\n' }), { name: '\x07' })).rejects.toThrow(
      'there is no node "\\u001b[2J\\n" (at \\u0007:1:',
    );
  });

  test('is escaped in an assumption', async () => {
    expect((await readTopology(pair({ '\u202e': 1 }))).assumptions).toContain('Ignored on links: "\\u202e".');
  });
});

test('without a name, the place is a line and a column', async () => {
  await expect(readTopology('{\n  nodes: [a, a] }')).rejects.toMatchObject({ path: 'line 2, column 14' });
});

test.each([
  ['absent.json', 'there is no such file'],
  ['', 'this is a folder, not a file'],
])('loading %j says that %s', async (file, reason) => {
  const path = fixturePath(file);
  await expect(loadTopology(path)).rejects.toMatchObject({
    code: 'bad-topology',
    reason,
    path: String(path),
  });
});

test.each(readdirSync(fixturePath('')))(
  'damage to %s gives a topology or one printable refusal',
  async (file) => {
    const text = fixture(file);
    const junk = fc.string({ unit: fc.constantFrom(...'<>[]{}()"\'&*#:-/\\\n\x1b 0a'), maxLength: 3 });
    const property = fc.asyncProperty(fc.nat(text.length), fc.nat(30), junk, async (at, cut, put) => {
      await readTopology(text.slice(0, at) + put + text.slice(at + cut)).catch((error) => {
        expect(error.code).toBe('bad-topology');
        expect(error.message).not.toMatch(/\p{Cc}|undefined/u);
      });
    });
    await fc.assert(property, { seed: 5440, numRuns: 50 });
  },
);

test.each(['{ "nodes": ["a"] }', 'nodes: [a]'])('a Markdown code fence around %s is named', async (text) => {
  await expect(readTopology(`\`\`\`text\n${text}\n\`\`\`\n`)).rejects.toThrow('Markdown code fence');
});
