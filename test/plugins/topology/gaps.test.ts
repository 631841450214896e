import { readTopology } from 'pcepkit/topology';
import { describe, expect, test } from 'vitest';
import { column, native } from './support.js';

const linksOf = (...pairs) => pairs.map(([source, target]) => ({ source, target }));
const oneWay = (nodes, links) => readTopology(native(nodes, links, { directed: true }));

describe('delay', () => {
  const at = (id, latitude, longitude) => ({ id, latitude, longitude });

  test.each([
    ['a quarter of a meridian', at('a', 0, 0), at('b', 90, 0), 50038],
    ['one degree across the date line', at('a', 0, 179.5), at('b', 0, -179.5), 556],
    ['a sixth of the globe over the pole', at('a', 60, 0), at('b', 60, 180), 33358],
    ['no distance', at('a', 5, 5), at('b', 5, 5), 1],
  ])('over %s is that of fibre', async (_, a, b, delay) => {
    expect((await oneWay([a, b], linksOf('ab'))).links()[0].delay).toBe(delay);
  });

  test('is the mean of the other links where an end has no coordinates', async () => {
    const nodes = [at('a', 0, 0), at('b', 0, 1), { id: 'c', latitude: 3 }];
    const topology = await oneWay(nodes, [{ source: 'b', target: 'a', delay: 44 }, ...linksOf('ab', 'bc')]);
    expect(column(topology.links(), 'delay')).toEqual([44, 556, 300]);
    expect(topology.assumptions).toContain(
      'Gave 1 link without coordinates at both ends the mean delay of the others, 300 microseconds.',
    );
  });

  test.each([
    ['a layout', [0.5, -1]],
    ['pixels', [640, 80]],
  ])('does not come from positions in %s', async (_, pos) => {
    const topology = await oneWay(
      [
        { id: 'a', pos },
        { id: 'b', pos: [1, 0] },
      ],
      linksOf('ab'),
    );
    expect(topology.links()[0].delay).toBe(0);
    expect(topology.assumptions).toContain('Ignored the positions of 2 nodes: not degrees.');
  });
});

describe('router IDs', () => {
  test('go in file order, past every address in use and nodes that opt out', async () => {
    const nodes = [
      'z',
      { id: 'y', routerId: null },
      'x',
      { id: 'w', routerId: '10.0.0.2', address: '10.0.0.3' },
    ];
    const topology = await oneWay(nodes, [{ source: 'z', target: 'w', targetAddress: '10.0.0.4' }]);
    expect(column(topology.nodes(), 'routerId')).toEqual(['10.0.0.1', undefined, '10.0.0.5', '10.0.0.2']);
  });

  test('are the ids themselves where those are IPv4 addresses', async () => {
    expect(column((await oneWay(['a', '10.0.0.1'])).nodes(), 'routerId')).toEqual(['10.0.0.2', '10.0.0.1']);
  });
});

describe('node SIDs', () => {
  test('go in file order, past labels in use and nodes that opt out', async () => {
    const nodes = ['a', { id: 'b', sid: null }, 'c', { id: 'd', sid: 16002 }];
    const topology = await oneWay(nodes, [{ source: 'd', target: 'a', sid: 16003 }]);
    expect(column(topology.nodes(), 'sid')).toEqual([16001, undefined, 16004, 16002]);
  });

  test('are labels of the SRGB of each node, if that has room', async () => {
    const topology = await oneWay(['a', { id: 'b', srgb: '800-899' }, { id: 'c', srgb: '800-801' }, 'd']);
    expect(column(topology.nodes(), 'sid')).toEqual([16001, 802, undefined, 16003]);
    expect(topology.assumptions).toContain('Gave 1 node no SID: the SRGB is full.');
  });
});

describe('adjacency SIDs', () => {
  test('count from 24000 at each node', async () => {
    const topology = await readTopology(native(['a', 'b', 'c'], linksOf('ab', 'ac')));
    expect(column(topology.links(), 'sid')).toEqual([24000, 24000, 24001, 24000]);
  });

  test('are not made up in a file that has any SID', async () => {
    const topology = await oneWay([{ id: 'a', sid: 16001 }, 'b'], linksOf('ab', 'ba'));
    expect(column(topology.links(), 'sid')).toEqual([undefined, undefined]);
  });

  test('are left off a link or a node that opts out', async () => {
    const links = [{ source: 'b', target: 'a', sid: null }, ...linksOf('ab', 'ba')];
    const topology = await oneWay([{ id: 'a', sid: null }, 'b'], links);
    expect(column(topology.links(), 'sid')).toEqual([undefined, undefined, 24000]);
  });

  test('stay out of every SRGB', async () => {
    const topology = await oneWay(['a', { id: 'b', srgb: '24001-24999' }], linksOf('ab', 'ab'));
    expect(column(topology.links(), 'sid')).toEqual([24000, 25000]);
  });

  test('start after the node SIDs of a network that has more than 8000', async () => {
    const ids = Array.from({ length: 8100 }, (_, i) => `n${i}`);
    const topology = await oneWay(ids, linksOf(['n0', 'n1']));
    expect(topology.node('n8099').sid).toBe(24100);
    expect(topology.links()[0].sid).toBe(24101);
  });
});

describe('assumptions', () => {
  const nodes = [0, 1, 2].map((longitude) => ({ id: `n${longitude}`, latitude: 0, longitude }));
  const text = native(nodes, [{ source: 'n0', target: 'n1', bandwidth: '1G' }, ...linksOf(['n1', 'n2'])]);

  test('have one sentence for each rule, with a count', async () => {
    expect((await readTopology(text)).assumptions).toEqual([
      'Gave 2 links the IGP metric 1.',
      'Put no limit on the bandwidth of 1 link.',
      'Gave 2 links the delay of fibre along the great circle.',
      'Gave 3 nodes a router ID, from 10.0.0.1 in file order.',
      'Gave 3 nodes a node SID, from 16001 in file order.',
      'Gave 4 link directions an adjacency SID, from 24000 at each node.',
    ]);
  });

  test('can be turned off', async () => {
    const topology = await readTopology(text, { assume: false });
    expect(topology.assumptions).toEqual([]);
    expect(topology.node('n0')).toMatchObject({ routerId: undefined, sid: undefined });
    expect(topology.links()[0]).toMatchObject({ delay: 0, sid: undefined });
  });
});
