import { SR_MPLS, SrHop } from 'pcepkit/sr-mpls';
import { expect, test } from 'vitest';
import { lab } from '../compute/support.js';
import { linkBetween, networkOf } from '../search/networks.js';

test('a booking follows a LAN adjacency SID that comes to stand for another neighbour', async () => {
  const network = networkOf('a-lan lan-b lan-c b-d c-d', {
    lan: { pseudonode: true, routerId: undefined, sid: undefined },
  });
  const leadTo = (neighbour) =>
    network.changeLink(linkBetween(network, 'a', 'lan'), { lanSids: [{ neighbour, sid: 24100 }] });
  leadTo('b');
  const { report, clock, booked } = await lab(network);
  const hops = [24100, network.node('d').sid].map((label) => SrHop({ label }));
  await report('one', 'a b d', { setupType: SR_MPLS, hops, bandwidth: 8, delegate: false });
  await clock.advance(100);
  expect(booked()).toEqual({ 'a>lan': 8, 'lan>b': 8, 'b>d': 8 });
  leadTo('c');
  await clock.advance(100);
  expect(booked()).toEqual({ 'a>lan': 8, 'lan>c': 8, 'c>d': 8 });
});
