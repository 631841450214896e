import { createMirror, readTopology, Topology, topologyToJson } from 'pcepkit/topology';
import { expect, test } from 'vitest';

const version = (links, nodes = ['a', 'b', 'c']) =>
  readTopology(
    JSON.stringify({
      directed: true,
      nodes,
      links: links.map(([source, target, more]) => ({ source, target, ...more })),
    }),
    { assume: false },
  );

async function following(links, nodes) {
  const network = new Topology();
  const mirror = createMirror(network);
  mirror(await version(links, nodes));
  const events = [];
  network.watch(({ type }) => events.push(type));
  return { network, events, next: async (...given) => mirror(await version(...given)) };
}

test('the first version is copied whole, and the same again changes nothing', async () => {
  const links = [
    ['a', 'b', { te: 5, srlgs: [7], bandwidth: '1G' }],
    ['b', 'a', { igp: 3 }],
  ];
  const nodes = [{ id: 'a', routerId: '192.0.2.1', srgb: '16000-16999' }, { id: 'b' }];
  const { network, events, next } = await following(links, nodes);
  expect(topologyToJson(network)).toBe(topologyToJson(await version(links, nodes)));
  await next(links, nodes);
  expect(events).toEqual([]);
});

test('adds, changes and removes, and a link that stays keeps its bookings', async () => {
  const { network, next } = await following([
    ['a', 'b', { igp: 1, te: 9, bandwidth: '10G' }],
    ['b', 'c'],
  ]);
  const [kept] = network.links();
  network.book([kept], 4e9);
  expect(
    await next(
      [
        ['a', 'b', { igp: 2, bandwidth: '5G' }],
        ['b', 'd'],
      ],
      [{ id: 'a', as: 1 }, { id: 'b' }, { id: 'd' }],
    ),
  ).toEqual({
    nodes: { added: 1, changed: 1, removed: 1 },
    links: { added: 1, changed: 1, removed: 1 },
  });
  expect(network.nodes().map(({ id }) => id)).toEqual(['a', 'b', 'd']);
  expect([network.has(kept), kept.teMetric, network.available(kept)]).toEqual([true, 2, 1e9]);
});

test.each([
  ['attributes', [{ igp: 1 }, { igp: 2 }], { igp: 2 }],
  [
    'addresses',
    [{ sourceAddress: '10.0.0.1' }, { sourceAddress: '10.0.0.3' }],
    { sourceAddress: '10.0.0.3', igp: 5 },
  ],
  ['names', [{ name: 'north' }, { name: 'south' }], { name: 'south', igp: 5 }],
])('of parallel links, the one that stays is told by its %s', async (_, before, after) => {
  const { network, next } = await following(before.map((more) => ['a', 'b', more]));
  const second = network.links()[1];
  await next([['a', 'b', after]]);
  expect(network.links()).toHaveLength(1);
  expect(network.links()[0]).toBe(second);
});

test('what others added or changed stays, and their link is not added twice', async () => {
  const { network, next } = await following([['a', 'b']]);
  const [stated] = network.links();
  network.changeLink(stated, { delay: 70 });
  network.addNode('learned');
  const [theirs, shared] = [network.addLink('a', 'learned'), network.addLink('b', 'c', { delay: 30 })];
  await next([
    ['a', 'b', { igp: 4 }],
    ['b', 'c', { igp: 6 }],
  ]);
  expect(network.links()).toEqual([stated, theirs, shared]);
  expect([stated.delay, stated.igpMetric, shared.delay, shared.igpMetric]).toEqual([70, 4, 30, 6]);
});
