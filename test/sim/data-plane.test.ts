import { DataPlane } from 'pcepkit/sim';
import { expect, test } from 'vitest';
import { addressOf, networkOf } from '../plugins/pcecc/lab.js';

const to = (id, ...push) => ({ push, via: [{ address: addressOf(id) }] });
const fates = (journeys) => journeys.map(({ nodes, copy, dropped }) => [nodes.join(''), copy, dropped]);

test('an entry with several outputs makes a copy for each', () => {
  const plane = new DataPlane(networkOf('ab bc bd'));
  plane.table('a').install({ match: 'tree', outputs: [to('b', 20)] });
  plane.table('b').install({ match: 20, outputs: [{ push: [] }, to('c'), to('d', 21)] });
  expect(fates(plane.trace('a', 'tree'))).toEqual([
    ['ab', '/0', undefined],
    ['abc', '/1', undefined],
    ['abd', '/2', 'no entry for 21'],
  ]);
});

test('a packet is dropped on a link that is down, and in a loop', () => {
  const plane = new DataPlane(networkOf('ab'));
  plane.table('a').install({ match: 20, outputs: [to('b', 20)] });
  plane.table('b').install({ match: 20, outputs: [to('a', 20)] });
  expect(plane.trace('a', [20])).toMatchObject([{ dropped: 'its TTL ran out' }]);
  plane.network.changeLink(plane.network.links()[1], { up: false });
  expect(fates(plane.trace('a', [20]))).toEqual([['ab', '', 'the link to 192.0.2.1 is down']]);
});

test('a loop that replicates ends with an error', () => {
  const plane = new DataPlane(networkOf('ab'));
  plane.table('a').install({ match: 20, outputs: [{ push: [20] }, { push: [20] }] });
  expect(() => plane.trace('a', [20])).toThrow('the packet multiplies without end');
});
