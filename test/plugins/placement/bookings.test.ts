import { placement } from 'pcepkit/placement';
import { addressHop, ExistingBandwidth, RecordedIpv4, Rro } from 'pcepkit/paths';
import { SR_MPLS, SrHop } from 'pcepkit/sr-mpls';
import { Lsp } from 'pcepkit/stateful';
import { settle } from 'pcepkit/testing';
import { expect, test } from 'vitest';
import { lab } from '../compute/support.js';
import { networkOf } from '../search/networks.js';

const twoWays = () => networkOf('a-b b-d a-c:2 c-d:2', { '*': { bandwidth: 100 } });
const fixed = { bandwidth: 80, delegate: false };
const recorded = (...addresses) => addresses.map((address) => RecordedIpv4({ address }));

test('a report books its bandwidth, a change moves it, and a removal releases it', async () => {
  const { report, booked, router, ask, addressOf } = await lab(twoWays());
  const lsp = await report('one', 'a b d', fixed);
  const { lsps } = await router('a');
  expect(booked()).toEqual({ 'a>b': 80, 'b>d': 80 });
  expect([await ask('a', 'd', { bandwidth: 24 }), await ask('a', 'd', { bandwidth: 16 })]).toEqual([
    'c d',
    'b d',
  ]);

  lsps.update(lsp, { bandwidth: 40, hops: ['c', 'd'].map((id) => addressHop(addressOf(id))) });
  await settle();
  expect(booked()).toEqual({ 'a>c': 40, 'c>d': 40 });
  lsps.remove(lsp);
  await settle();
  expect(booked()).toEqual({});
});

test('a bare request books nothing', async () => {
  const { ask, booked } = await lab(twoWays());
  for (let n = 0; n < 3; n++) expect(await ask('a', 'd', { bandwidth: 80 })).toBe('b d');
  expect(booked()).toEqual({});
});

test('an SR path books every ECMP branch in full', async () => {
  const { report, booked } = await lab(networkOf('a-b b-d a-c c-d'));
  await report('one', 'a > d', { ...fixed, setupType: SR_MPLS, hops: [SrHop({ label: 16003 })] });
  expect(booked()).toEqual({ 'a>b': 80, 'b>d': 80, 'a>c': 80, 'c>d': 80 });
});

test('the recorded route counts before the intended one', async () => {
  const { report, booked, addressOf } = await lab(twoWays());
  await report('one', 'a b d', { ...fixed, recordedHops: recorded(addressOf('c'), addressOf('d')) });
  expect(booked()).toEqual({ 'a>c': 80, 'c>d': 80 });
});

test('an LSP that was reported before its links were known is booked once they are', async () => {
  const network = networkOf('a-b d-e');
  const { report, booked, clock } = await lab(network);
  await report('one', 'a b d', fixed);
  network.addLink('b', 'd');
  await clock.advance(100);
  expect(booked()).toEqual({ 'a>b': 80, 'b>d': 80 });
});

test('a request of a better priority may take what is booked', async () => {
  const { report, ask } = await lab(twoWays());
  await report('one', 'a b d', { ...fixed, setupPriority: 4 });
  expect(await ask('a', 'd', { bandwidth: 80, setupPriority: 4 })).toBe('c d');
  expect(await ask('a', 'd', { bandwidth: 80, setupPriority: 3 })).toBe('b d');
});

test('reoptimising an LSP does not count its own booking, whether it is named or only its route is', async () => {
  const { report, ask, addressOf } = await lab(twoWays());
  const { plspId } = await report('one', 'a b d', fixed);
  const rro = Rro({ subobjects: recorded(addressOf('b'), addressOf('d')) });
  const again = (...objects) => ask('a', 'd', { bandwidth: 96, rp: { reoptimisation: true }, objects });
  expect(await ask('a', 'd', { bandwidth: 96, objects: [Lsp({ plspId })] })).toBe('b d');
  expect(await again(rro, ExistingBandwidth({ bytesPerSecond: 10 }))).toBe('b d');
  expect(await again(rro, ExistingBandwidth({ bytesPerSecond: 9 }))).toBe('c d');
});

test('a router that comes back without its LSP, and asks again, gets its old path and books it once', async () => {
  const { router, routers, booked, database, addressOf } = await lab(twoWays());
  const config = { name: 'one', destination: addressOf('d'), bandwidth: 80 };
  for (let life = 0; life < 2; life++) {
    await (await router('a')).setUp(config);
    await settle();
    await routers.get('a').close();
    routers.delete('a');
    await settle();
    expect([booked(), database.size]).toEqual([{ 'a>b': 80, 'b>d': 80 }, 1]);
  }
});

test('bookings last while their router is away, until its LSPs are forgotten', async () => {
  const { report, router, booked, clock } = await lab(twoWays());
  await report('one', 'a b d', { ...fixed, source: '0.0.0.0' });
  await (await router('a')).close();
  await clock.advance(119_000);
  expect(booked()).toEqual({ 'a>b': 80, 'b>d': 80 });
  await clock.advance(1000);
  expect(booked()).toEqual({});
});

test('a PCE that closes leaves nothing booked in its topology', async () => {
  const { report, booked, pce } = await lab(twoWays());
  await report('one', 'a b d', fixed);
  await pce.close();
  expect(booked()).toEqual({});
});

test('a negative time is refused', async () => {
  await expect(lab(twoWays(), [placement({ dampingMs: -1 })])).rejects.toThrow('dampingMs must be 0 or more');
});
