import { PathFinder } from 'pcepkit/search';
import { readTopology, topologyToJson } from 'pcepkit/topology';
import { expect, test } from 'vitest';
import { lab } from '../compute/support.js';
import { networkOf } from './networks.js';

const twoWays = (b) => networkOf('a-b b-z a-c:5 c-z:5', { b });
const ids = (path) => path.nodes?.map(({ id }) => id).join(' ');

test('no kind of search passes through an overloaded router', () => {
  const finder = new PathFinder(twoWays({ overloaded: true }));
  const spec = { from: 'a', to: 'z' };
  expect(finder.alternatives(spec, 3).paths.map(ids)).toEqual(['a c z']);
  expect(finder.path({ ...spec, bounds: { igp: 9 } }).found).toBe(false);
  expect(finder.path({ ...spec, via: [{ nodes: ['b'] }] }).found).toBe(false);
  expect(finder.together([spec, spec], [{ link: true }]).found).toBe(false);
});

test('an overloaded router is still a source and a destination, and one node SID goes round it', () => {
  const finder = new PathFinder(twoWays({ overloaded: true }));
  const paths = ['az', 'ab', 'bz'].map(([from, to]) => finder.path({ from, to, segments: { msd: 1 } }));
  expect(paths.map(ids)).toEqual(['a c z', 'a b', 'b z']);
  expect(paths.map(({ cost }) => cost)).toEqual([10, 1, 1]);
});

test('a delegated LSP leaves a router that becomes overloaded, and returns', async () => {
  const network = twoWays({});
  const { report, clock, routeOf } = await lab(network);
  const lsp = await report('one', 'a b z');
  for (const overloaded of [true, false]) {
    network.changeNode('b', { overloaded });
    await clock.advance(20_000);
    expect(routeOf(lsp.hops)).toBe(overloaded ? 'c z' : 'b z');
  }
});

test('a file can say that a router is overloaded', async () => {
  const network = await readTopology(topologyToJson(twoWays({ overloaded: true })));
  expect(network.node('b').overloaded).toBe(true);
});
