import { readFileSync } from 'node:fs';
import { loadTopology, readTopology, topologyToJson } from 'pcepkit/topology';
import { expect, test } from 'vitest';
import { column, contentsOf, endsOf } from '../plugins/topology/support.js';
import { describeWith, sharedFile, sharedPath } from './support.js';

const load = (file) => loadTopology(sharedPath('corpus', 'topologies', file));

/** File, format, nodes, links as published, and directions to a link. */
const PUBLISHED = [
  ['Abilene.graphml', 'graphml', 11, 14, 2],
  ['Geant2012.gml', 'gml', 40, 61, 2],
  ['Kdl.graphml', 'graphml', 754, 899, 2],
  ['germany50.txt', 'sndlib', 50, 88, 2],
  ['geant.xml', 'sndlib-xml', 22, 36, 2],
  ['rocketfuel-1239.weights.intra', 'rocketfuel', 315, 1944, 1],
  ['rocketfuel-1239.latencies.intra', 'rocketfuel', 315, 1944, 1],
  ['rf1239_real_hard.graph', 'repetita', 315, 1944, 1],
  ['rf1755_real_hard.graph', 'repetita', 87, 322, 1],
  ['cost266.json', 'json', 37, 57, 2],
];

describeWith('published topologies', [sharedFile('corpus', 'topologies')], () => {
  test.each(PUBLISHED)(
    '%s is %s with %d nodes and %d links',
    async (file, format, nodes, links, directions) => {
      const topology = await load(file);
      expect(topology.format).toBe(format);
      expect(topology.nodes()).toHaveLength(nodes);
      expect(topology.links()).toHaveLength(links * directions);
    },
  );

  test.each(PUBLISHED)('%s reads back from the native form, with no assumption', async (file) => {
    const topology = await load(file);
    const again = await readTopology(topologyToJson(topology));
    expect(contentsOf(again)).toEqual(contentsOf(topology));
    expect(again.assumptions).toEqual([]);
  });

  test('the demands of REPETITA are refused as such', async () => {
    await expect(load('rf1755_real_hard.demands')).rejects.toThrow('REPETITA demands file');
  });

  test('Kdl keeps its 4 parallel links, and no link without coordinates is free', async () => {
    const topology = await load('Kdl.graphml');
    expect(new Set(endsOf(topology)).size).toBe(2 * (899 - 4));
    expect(topology.nodes().some(({ latitude }) => latitude === undefined)).toBe(true);
    expect(column(topology.links(), 'delay')).not.toContain(0);
  });

  test('Sprint from REPETITA has the links and latencies of Rocketfuel, and 100 times its weights', async () => {
    const sprint = await load('rf1239_real_hard.graph');
    const weights = await load('rocketfuel-1239.weights.intra');
    const latencies = await load('rocketfuel-1239.latencies.intra');
    const table = (topology, valueOf) => {
      const values = topology.links().map(valueOf);
      return new Map(endsOf(topology).map((ends, i) => [ends, values[i]]));
    };
    const delay = (link) => link.delay;
    expect(table(sprint, delay)).toEqual(table(latencies, delay));
    expect(table(sprint, (link) => link.igpMetric)).toEqual(table(weights, (link) => 100 * link.igpMetric));
  });

  test('delays from the coordinates of cost266 match the distances that TopoHub worked out', async () => {
    const { edges } = JSON.parse(readFileSync(sharedPath('corpus', 'topologies', 'cost266.json'), 'utf8'));
    const links = (await load('cost266.json')).links();
    edges.forEach(({ dist }, i) => expect(links[2 * i].delay / (5 * dist)).toBeCloseTo(1, 2));
  });
});
