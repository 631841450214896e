// Where a domain begins and ends, also in topologies that do not give every node an AS and an area.
import { domainsAlong, formatRoute, sequenceHops } from 'pcepkit/domain';
import { describe, expect, it } from 'vitest';
import { linkBetween } from '../search/networks.js';
import { domainNetwork } from './figures.js';
import { quad, scriptedRouter, wire } from './support.js';

const LAN = { lan: { pseudonode: true } };

describe('a LAN', () => {
  it('inside a domain does not leave it', async () => {
    const { route } = await scriptedRouter(
      domainNetwork('a-b b-lan lan-c c-z', { '1/0': 'a', '2/0': 'b c', '3/0': 'z' }, LAN),
    );
    expect(await route('a', 'z', wire.iro(wire.as(2), wire.area(0), wire.as(3)))).toBe('b c z');
  });

  it('between ASes joins any two of them, whichever is excluded', async () => {
    const { route } = await scriptedRouter(
      domainNetwork('x-lan a-lan z-lan', { 1: 'a', 2: 'z', 3: 'x' }, LAN),
    );
    expect(await route('a', 'z', wire.iro(wire.as(2)), wire.xro(wire.as(3)))).toBe('z');
  });

  it('goes with its area when that is excluded', async () => {
    const network = domainNetwork('a-lan lan-z lan-s a-o:5 o-z', { '1/0': 'a z o', '1/7': 'a z s' }, LAN);
    const { route } = await scriptedRouter(network);
    expect([await route('a', 'z'), await route('a', 'z', wire.xro(wire.area(7)))]).toEqual(['z', 'o z']);
  });

  it('is no domain in the sequence of a path', () => {
    const network = domainNetwork('a-lan lan-b b-z', { 1: 'a b', 2: 'z' }, LAN);
    const links = [
      ['a', 'lan'],
      ['lan', 'b'],
      ['b', 'z'],
    ].map((ends) => linkBetween(network, ...ends));
    expect(formatRoute(sequenceHops(domainsAlong(network.node('a'), links)))).toBe('AS1 AS2');
  });
});

describe('a router that states no area', () => {
  it('is in area 0 and no other', async () => {
    const { route } = await scriptedRouter(domainNetwork('a-b b-c c-z', { 1: 'a b', 2: 'c z' }));
    expect(await route('a', 'z', wire.iro(wire.as(1), wire.area(0), wire.as(2), wire.area(0)))).toBe('b c z');
    expect(await route('a', 'z', wire.iro(wire.as(2), wire.area(1)))).toBe('no-path iro');
  });

  it('is in the areas of its links', async () => {
    const network = domainNetwork('a-b b-z a-z', { 1: 'a b z' });
    for (const link of network.links())
      network.changeLink(link, {
        area: [link.source.id, link.target.id].includes('b') ? '0.0.0.1' : '0.0.0.2',
      });
    expect(await (await scriptedRouter(network)).route('a', 'z', wire.iro(wire.area(1)))).toBe('b z');
  });
});

describe('an EXRS holds from the first router', () => {
  const without = (network, id) => wire.exrs(`01 08 ${quad(network.node(id).routerId)} 20 01`); // Attribute 1: the node.

  it('of an area that is entered at a border router', async () => {
    const network = domainNetwork('a-b b-x x-z b-z:5', { '1/0': 'a b', '1/4': 'b x z' });
    const { route } = await scriptedRouter(network);
    expect(await route('a', 'z', wire.iro(wire.area(4), without(network, 'x')))).toBe('b z');
  });

  it('of a loose domain', async () => {
    const network = domainNetwork('a-b b-x x-c b-c:5 c-z', { 1: 'a', 2: 'b x c', 3: 'z' });
    const { route } = await scriptedRouter(network);
    expect(await route('a', 'z', wire.iro(wire.as(2, true), without(network, 'x'), wire.as(3)))).toBe(
      'b c z',
    );
  });
});
