import { readTopology } from 'pcepkit/topology';
import { describe, expect, test } from 'vitest';
import { column, endsOf, fixture, jsonOf, native } from './support.js';

const graphml = (body, keys = '', edgedefault = 'undirected') =>
  `<graphml>${keys}<graph edgedefault="${edgedefault}">${body}</graph></graphml>`;

test.each([
  ['networkx.json', 'json'],
  ['lakes.graphml', 'graphml'],
  ['lakes.gml', 'gml'],
  ['lakes.sndlib.txt', 'sndlib'],
  ['lakes.sndlib.xml', 'sndlib-xml'],
  ['lakes.rocketfuel.txt', 'rocketfuel'],
  ['lakes.repetita.txt', 'repetita'],
])('%s is known as %s by its content, whatever its name', async (file, format) => {
  expect((await readTopology(fixture(file), { name: 'network.yaml' })).format).toBe(format);
});

describe('node-link data', () => {
  test('from NetworkX goes by numeric ids, keeps each key of a multigraph and says what it borrowed', async () => {
    const topology = await readTopology(fixture('networkx.json'));
    expect(endsOf(topology)).toEqual(['2>0', '0>2', '2>0', '0>2', '0>1', '1>0']);
    expect(column(topology.links(), 'igpMetric')).toEqual([2.5, 2.5, 4, 4, 7, 7]);
    expect(column(topology.links(), 'bandwidth')).toEqual([1e10, 1e10, 1e9, 1e9, 1e9, 1e9]);
    expect(topology.find('Genève')).toMatchObject({ id: '2', longitude: 6.14, latitude: 46.2 });
    expect(topology.assumptions).toContain('Read "weight" as the igpMetric of 3 links.');
  });

  test.each([
    ['ids', [{ id: 'x' }, { id: 'y' }], 'y>x'],
    ['names', [{ name: 'x' }, { name: 'y' }], 'y>x'],
    ['names that are numbers', [{ name: '1' }, { name: '0' }], '0>1'],
    ['equal names', [{ name: 'x' }, { name: 'x' }], '1>0'],
  ])('from D3 counts nodes with %s by position', async (_, nodes, ends) => {
    const topology = await readTopology(native(nodes, [{ source: 1, target: 0 }], { directed: true }));
    expect(endsOf(topology)).toEqual([ends]);
    expect(topology.assumptions).toContain('Read the ends of 1 link as positions among the nodes.');
  });

  test('saved from a D3 simulation has whole nodes as the ends of a link', async () => {
    const [source, target] = [{ id: 'x' }, { id: 'y' }];
    expect(endsOf(await readTopology(native([source, target], [{ source, target }])))).toEqual([
      'x>y',
      'y>x',
    ]);
  });
});

describe('GraphML', () => {
  test('with Topology Zoo keys and key defaults equals the node-link file', async () => {
    expect(await jsonOf(fixture('lakes.graphml'))).toBe(await jsonOf(fixture('networkx.json')));
  });

  test.each([
    ['directed', '', 1],
    ['directed', 'directed="false"', 2],
    ['undirected', 'directed="true"', 1],
  ])('with edgedefault %s, an edge with %j has %d directions', async (edgedefault, own, directions) => {
    const body = `<edge source="a" target="b" ${own}/><node id="a"/><node id="b"/>`;
    expect((await readTopology(graphml(body, '', edgedefault))).links()).toHaveLength(directions);
  });

  test('decodes references once, and leaves CDATA as it is', async () => {
    const body = '<node id="&#x41;&#66;&amp;lt;"><data key="name"><![CDATA[<&amp;>]]></data></node>';
    const topology = await readTopology(graphml(body, '<key id="name"/>'));
    expect(topology.nodes()).toMatchObject([{ id: 'AB&lt;', name: '<&amp;>' }]);
  });

  test('flattens nested graphs', async () => {
    const inner = '<graph edgedefault="directed"><node id="a"/><edge source="a" target="b"/></graph>';
    const topology = await readTopology(graphml(`<node id="site">${inner}</node><node id="b"/>`));
    expect(column(topology.nodes(), 'id')).toEqual(['site', 'a', 'b']);
    expect(endsOf(topology)).toEqual(['a>b']);
    expect(topology.assumptions).toContain('Flattened 1 nested graph; each group stays a node.');
  });

  test('from yEd has its drawn labels as names', async () => {
    const body =
      '<node id="n0"><data key="g"><y:ShapeNode><y:NodeLabel>PE1</y:NodeLabel></y:ShapeNode></data></node>';
    const topology = await readTopology(graphml(body, '<key id="g" for="node" yfiles.type="nodegraphics"/>'));
    expect(topology.node('n0').name).toBe('PE1');
  });
});

describe('GML', () => {
  test('with each Topology Zoo form of link speed equals the node-link file', async () => {
    expect(await jsonOf(fixture('lakes.gml'))).toBe(await jsonOf(fixture('networkx.json')));
  });

  test.each([
    ['OC-48c', 2_488_320_000],
    ['STM-1', 155_520_000],
    ['dark fibre', Infinity],
    ['7', Infinity],
  ])('the link label %j gives the bandwidth %d', async (label, bandwidth) => {
    const topology = await readTopology(
      `graph [ node [ id 0 ] edge [ source 0 target 0 LinkLabel "${label}" ] ]`,
    );
    expect(topology.links()[0].bandwidth).toBe(bandwidth);
  });

  test('has lists as repeated keys, accents as references and one-way links if directed', async () => {
    const topology = await readTopology(`graph [ directed 1
      node [ id 0 label "Z&uuml;rich &#38; #1" areas "_networkx_list_start" areas 0 graphics [ x 1 ] ]
      edge [ source 0 target 0 srlgs 7 srlgs 8 ] ]`);
    expect(topology.nodes()).toMatchObject([{ name: 'Zürich & #1', areas: ['0.0.0.0'] }]);
    expect(topology.links()).toMatchObject([{ srlgs: [7, 8] }]);
  });
});

describe('SNDlib', () => {
  test('has the installed capacity, else the largest module, as bandwidth', async () => {
    const topology = await readTopology(fixture('lakes.sndlib.txt'));
    const [west, east] = [
      { name: 'west', bandwidth: 2.5e9, igpMetric: 3 },
      { name: 'east', bandwidth: 622e6, igpMetric: 1 },
    ];
    expect(topology.links()).toMatchObject([west, west, east, east]);
    expect(topology.node('Chur')).toMatchObject({ longitude: 9.53, latitude: 46.85 });
    expect(topology.assumptions).toContain('Ignored in the file: "demands".');
  });

  test('gives the same from XML', async () => {
    expect(await jsonOf(fixture('lakes.sndlib.xml'))).toBe(await jsonOf(fixture('lakes.sndlib.txt')));
  });

  test.each([
    ['lakes.sndlib.txt', 'NODES', 'META (\n unit = GBITPERSEC\n origin = a lab (ours)\n)\n', 2.5e12],
    ['lakes.sndlib.txt', 'NODES', 'META (\n unit =\n origin = a lab\n)\n', 2.5e9],
    ['lakes.sndlib.xml', '<networkStructure>', '<meta><unit>KBITPERSEC</unit></meta>', 2.5e6],
  ])('%s follows the unit that it states', async (file, before, meta, bandwidth) => {
    const topology = await readTopology(fixture(file).replace(before, meta + before));
    expect(topology.links()[0].bandwidth).toBe(bandwidth);
  });

  test('does not take pixels for degrees', async () => {
    const topology = await readTopology(fixture('lakes.sndlib.xml').replace('geographical', 'pixel'));
    expect(topology.node('Chur').latitude).toBeUndefined();
  });
});

describe('Rocketfuel', () => {
  test('numbers with a fraction are the weights of one-way links', async () => {
    const topology = await readTopology('b a 2.5\na b 3\n');
    expect(endsOf(topology)).toEqual(['b>a', 'a>b']);
    expect(topology.links()).toMatchObject([
      { igpMetric: 2.5, delay: 0 },
      { igpMetric: 3, delay: 0 },
    ]);
  });

  test('whole numbers are milliseconds and metrics', async () => {
    expect((await readTopology('a b 4')).links()).toMatchObject([{ igpMetric: 4, delay: 4000 }]);
  });

  test('reports names that differ only in letter case', async () => {
    expect((await readTopology('a b 4\nB a 4')).assumptions).toContain(
      'Kept 1 node apart from another whose name differs only in letter case.',
    );
  });
});

describe('REPETITA', () => {
  const text = fixture('lakes.repetita.txt');

  test('has one-way links between positions in the node table, in kbit/s and milliseconds', async () => {
    const topology = await readTopology(text);
    expect(endsOf(topology)).toEqual(['Genève>Bern', 'Bern>Genève', 'Bern>Chur']);
    expect(topology.links()[2]).toMatchObject({ name: 'east', igpMetric: 70, bandwidth: 622e6, delay: 3000 });
  });

  test('has microseconds when its nodes have coordinates', async () => {
    const topology = await readTopology(text.replace('Bern 0.0 0.0', 'Bern 7.45 46.95'));
    expect(column(topology.links(), 'delay')).toEqual([2, 2, 3]);
    expect(column(topology.nodes(), 'latitude')).toEqual([undefined, 46.95, undefined]);
  });

  test('follows the order of its headings', async () => {
    expect(endsOf(await readTopology(text.replace('src dest', 'dest src')))[2]).toBe('Chur>Bern');
  });
});
