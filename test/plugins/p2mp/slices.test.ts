// Requests for trees that take long.
import { findAll, Notification } from 'pcepkit';
import { compute } from 'pcepkit/compute';
import { NonBranchNodes, p2mp } from 'pcepkit/p2mp';
import { addressHop, Ero } from 'pcepkit/paths';
import { expect, test } from 'vitest';
import { busyClock, slowTrees } from '../../busy-clock.js';
import { addressOf, createLab, networkOf } from '../pcecc/lab.js';
import { ip, KEEPALIVE, message, object, word } from '../sr-p2mp/wire.js';

const mandatory = (text) => `${text.slice(0, 3)}2${text.slice(4)}`;
const rp = (id, flags = 0x1000) => mandatory(object(2, 1, word(flags) + word(id)));
const tree = (id) => message(3, rp(id), mandatory(object(4, 3, word(1) + ip('a') + ip('c') + ip('d'))));
const path = (id) => message(3, rp(id, 0), mandatory(object(4, 1, ip('a') + ip('d'))));
const cancel = (id) => message(5, rp(id), object(12, 1, '00000101'));

async function start() {
  const lab = createLab(() => networkOf('ab bc bd'));
  const clock = busyClock(lab.clock);
  const site = await lab.startPce({ clock });
  slowTrees(site.pce.use(compute).finder, clock, 25);
  const peer = await lab.scriptedPcc(site);
  await peer.send(message(1, object(1, 1, '20000000')), KEEPALIVE);
  site.sent.length = 0;
  const sent = () =>
    site.sent.map(({ kind, objects }) => `${kind} ${objects.find((one) => one.kind === 'rp').requestId}`);
  return { lab, site, peer, sent };
}

test('a path is answered while a tree is being computed', async () => {
  const { lab, peer, sent } = await start();
  await peer.send(tree(1), path(2));
  await lab.settle();
  expect(sent()).toEqual(['PCRep 2', 'PCRep 1']);
});

test('a tree that is cancelled gets no reply, and one that is asked for again gets one', async () => {
  const { lab, peer, sent } = await start();
  await peer.send(tree(1), tree(2), tree(3), cancel(1), cancel(3), tree(2));
  await lab.settle();
  expect(sent()).toEqual(['PCRep 2']);
});

test('a PCC with 256 trees waiting has the next one cancelled', async () => {
  const { lab, site, peer, sent } = await start();
  await peer.send(...Array.from({ length: 257 }, (_, i) => tree(i + 1)));
  await lab.clock.advance(0);
  const notice = site.sent.find(({ kind }) => kind === 'PCNtf');
  expect(notice.objects).toContainEqual(Notification({ type: 1, value: 2 }));
  expect(sent().filter((line) => !line.startsWith('PCRep'))).toEqual(['PCNtf 257']);
  expect(sent()).toHaveLength(257);
});

test('a PCE that closes in the middle of a tree reports no error', async () => {
  const { lab, site, peer } = await start();
  await peer.send(tree(1));
  await site.stop();
  await lab.settle();
  expect([site.sent.map(({ kind }) => kind), site.errors]).toEqual([['Close'], []]);
});

test('a router that may not branch does not, though one of its links goes meanwhile', async () => {
  const lab = createLab(() => networkOf('ab bc bd ad:50'));
  const clock = busyClock(lab.clock);
  const { pce, network } = await lab.startPce({ clock });
  const link = network.node('b').outgoing.find(({ target }) => target.id === 'd');
  network.removeLink(network.node('b').outgoing.find(({ target }) => target.id === 'a'));
  slowTrees(pce.use(compute).finder, clock, 25, () => network.has(link) && network.removeLink(link));
  const { pcc } = await lab.startRouter('a');
  const reply = pcc.use(p2mp).request({
    source: addressOf('a'),
    leaves: [addressOf('c'), addressOf('d')],
    objects: [NonBranchNodes({ subobjects: [addressHop(addressOf('b'))] })],
  });
  await lab.settle();
  const routes = findAll((await reply).objects, Ero).map(({ subobjects }) => subobjects);
  expect(routes).toEqual(['bc', 'd'].map((way) => [...way].map((id) => addressHop(addressOf(id)))));
});
