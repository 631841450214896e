import { areaOf, nodeLabel, prefixOf, sidIndexAt, Topology } from 'pcepkit/topology';
import { describe, expect, test } from 'vitest';
import { column } from './support.js';

function network(nodes = { a: {}, b: {} }) {
  const made = new Topology();
  for (const [id, attributes] of Object.entries(nodes)) made.addNode(id, attributes);
  return made;
}

function changesOf(watched) {
  const changes = [];
  watched.watch((change) => changes.push(change));
  return changes;
}

describe('finding a node', () => {
  const net = network({
    a: { name: 'b', routerId: '192.0.2.1', addresses: ['2001:DB8:0::1'], prefixes: ['10.0.0.0/8'] },
    b: { name: 'Bern', prefixes: ['10.1.2.3/16', '2001:db8:b::/48'] },
    c: { name: 'twin', as: 1, routerId: '10.1.0.1' },
    d: { name: 'twin', as: 2, routerId: '10.1.0.1', addresses: ['10.1.0.1'] },
  });
  net.addLink('a', 'b', { sourceAddresses: ['203.0.113.0'], targetAddresses: ['203.0.113.1'] });

  test.each([
    ['its id, before the name of another', 'b', 'b'],
    ['its router ID', '192.0.2.1', 'a'],
    ['any spelling of an address', '2001:0db8::0001', 'a'],
    ['the near end of a link', '203.0.113.0', 'a'],
    ['the far end of a link', '203.0.113.1', 'b'],
    ['its name', 'Bern', 'b'],
    ['a prefix', '10.2.0.9', 'a'],
    ['the longest prefix', '10.1.0.9', 'b'],
    ['an IPv6 prefix', '2001:db8:b::7', 'b'],
  ])('goes by %s', (_, key, id) => expect(net.find(key).id).toBe(id));

  test.each(['twin', '10.1.0.1'])('gives no one node for %s, which two have', (key) => {
    expect(net.find(key)).toBeUndefined();
    expect(column(net.findAll(key), 'id')).toEqual(['c', 'd']);
  });

  test.each(['11.0.0.1', 'nobody', '__proto__'])('gives nothing for %s', (key) => {
    expect(net.findAll(key)).toEqual([]);
  });

  test('follows changes and removals', () => {
    const changing = network({ a: { routerId: '192.0.2.1', sid: 16001 } });
    changing.changeNode('a', { routerId: '192.0.2.2', sid: 16002 });
    expect([changing.find('192.0.2.1'), changing.find('192.0.2.2').id]).toEqual([undefined, 'a']);
    expect([1, 2].map((index) => changing.withSidIndex(index).length)).toEqual([0, 1]);
    changing.removeNode('a');
    expect(changing.find('192.0.2.2')).toBeUndefined();
  });
});

test.each([
  ['198.51.100.77', 26, '198.51.100.64/26'],
  ['198.51.100.77', 0, '0.0.0.0/0'],
  ['2001:db8:ffff::1', 33, '2001:db8:8000::/33'],
  ['198.51.100.77', 33, undefined],
])('the prefix of %s with length %d is %s', (address, length, prefix) => {
  expect(prefixOf(address, length)).toBe(prefix);
});

describe('reverseOf', () => {
  const reversesOf = (...links) => {
    const net = network();
    for (const [[from, to], attributes] of links) net.addLink(from, to, attributes);
    return net.links().map((link) => net.reverseOf(link)?.index);
  };

  test('pairs parallel links in order, and leaves a spare one alone', () => {
    expect(reversesOf(['ab'], ['ab'], ['ab'], ['ba'], ['ba'])).toEqual([3, 4, undefined, 0, 1]);
  });

  test('pairs parallel links by address or interface ID before order', () => {
    expect(
      reversesOf(
        ['ab', { sourceAddresses: ['10.0.0.1'] }],
        ['ab', { targetInterface: 0 }],
        ['ba', { sourceInterface: 0 }],
        ['ba', { targetAddresses: ['10.0.0.1'] }],
      ),
    ).toEqual([3, 2, 1, 0]);
  });

  test('pairs the two directions of a self-loop', () => {
    expect(reversesOf(['aa'], ['aa'], ['aa'])).toEqual([1, 0, undefined]);
  });
});

describe('changes', () => {
  test('are announced with the earlier values, and only if something differs', () => {
    const net = network();
    const link = net.addLink('a', 'b', { srlgs: [1], delay: 5 });
    const changes = changesOf(net);
    net.changeLink(link, { srlgs: [1], delay: 5 });
    net.changeLink(link, { up: false, delay: undefined, srlgs: [1] });
    expect(changes).toEqual([{ type: 'link-changed', link, before: { up: true, delay: 5 } }]);
    expect(link.delay).toBe(0);
  });

  test('of the IGP metric carry the TE metric along, unless that was given', () => {
    const net = network();
    const link = net.addLink('a', 'b');
    const steps = [{ igpMetric: 7 }, { teMetric: 2 }, { igpMetric: 9 }, { teMetric: undefined }];
    expect(steps.map((step) => (net.changeLink(link, step), link.teMetric))).toEqual([7, 2, 2, 9]);
  });

  test('remove the links of a node before the node, and free its index', () => {
    const net = network();
    const [link] = ['ab', 'ba', 'aa'].map(([from, to]) => net.addLink(from, to));
    const changes = changesOf(net);
    net.removeNode('a');
    expect(column(changes, 'type')).toEqual(['link-removed', 'link-removed', 'link-removed', 'node-removed']);
    expect(net.node('b')).toMatchObject({ outgoing: [], incoming: [] });
    expect(net.has(link)).toBe(false);
    expect(net.addNode('c').index).toBe(0);
  });

  test('reach every watcher even if one throws, and none that has stopped', () => {
    const net = network();
    const stop = net.watch(() => {
      throw new Error('broken watcher');
    });
    const changes = changesOf(net);
    expect(() => net.addNode('c')).toThrow('broken watcher');
    stop();
    net.addNode('d');
    expect(changes.map(({ node }) => node.id)).toEqual(['c', 'd']);
  });

  test.each([
    [(net) => net.addNode('a'), 'there is already a node "a"'],
    [(net) => net.addLink('a', 'z'), 'there is no node "z"'],
    [(net) => net.addLink('a', 'b', { igpMetric: -1 }), 'igpMetric of the link from "a" to "b" must be'],
    [(net) => net.changeNode('a', { name: 'x', sid: 3 }), 'sid of node "a" must be'],
    [(net) => net.changeNode('a', { colour: 1 }), 'has no attribute "colour"'],
    [(net) => net.removeLink(network().addLink('a', 'b')), 'not part of the topology'],
  ])('that are wrong are refused whole (%#)', (change, message) => {
    const net = network();
    const changes = changesOf(net);
    expect(() => change(net)).toThrow(message);
    expect([changes, net.links(), net.node('a').name]).toEqual([[], [], undefined]);
  });
});

describe('booking', () => {
  test('counts against setup priorities that cannot preempt it', () => {
    const net = network();
    const link = net.addLink('a', 'b', { bandwidth: 100 });
    net.book([link], 30, 2);
    net.book([link], 90, 5);
    expect([1, 2, 4, 5].map((priority) => net.available(link, priority))).toEqual([100, 70, 70, -20]);
  });

  test('is released once and exactly', () => {
    const net = network();
    const link = net.addLink('a', 'b');
    const releases = [0.1, 1e9 + 0.2, 7.3].map((rate) => net.book([link], rate));
    for (const release of [...releases, ...releases]) release();
    expect(net.booked(link)).toBe(0);
  });

  test('is not taken off what the router reports as unreserved', () => {
    const net = network();
    const link = net.addLink('a', 'b', { bandwidth: 100, unreserved: [90, 90, 90, 90, 60, 60, 60, 60] });
    net.book([link], 20);
    expect([net.available(link, 0), net.available(link)]).toEqual([80, 60]);
  });

  test('is announced while the link exists', () => {
    const net = network();
    const link = net.addLink('a', 'b');
    const changes = changesOf(net);
    const release = net.book([link], 1);
    net.removeLink(link);
    release();
    expect(column(changes, 'type')).toEqual(['link-booked', 'link-removed']);
  });

  test.each([
    [-1, 0],
    [NaN, 0],
    [1, 8],
  ])('of %d at priority %d is refused', (rate, priority) => {
    expect(() => network().book([], rate, priority)).toThrow('cannot book');
  });
});

describe('a node SID', () => {
  const split = {
    srgb: [
      { start: 1000, size: 10 },
      { start: 500, size: 10 },
    ],
  };

  test('is an index that runs through the ranges of an SRGB in order', () => {
    expect([1009, 500, 510].map((label) => sidIndexAt(split, label))).toEqual([9, 10, undefined]);
  });

  test('has the label of the node that reads it, if that SRGB is large enough', () => {
    expect(nodeLabel(split, { sid: 16012 })).toBe(502);
    expect(nodeLabel({}, { ...split, sid: 502 })).toBe(16012);
    expect(nodeLabel(split, { sid: 16020 })).toBeUndefined();
  });
});

test('a link is in its own area, else in one that both ends share, and in none between ASes', () => {
  const net = network({
    a: { areas: ['0.0.0.1', '0.0.0.2'] },
    b: { areas: ['0.0.0.2'] },
    c: { as: 9, areas: ['0.0.0.2'] },
  });
  const links = [net.addLink('a', 'b', { area: '490001' }), net.addLink('a', 'b'), net.addLink('a', 'c')];
  expect(links.map(areaOf)).toEqual(['49.0001', '0.0.0.2', undefined]);
});
