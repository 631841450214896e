// Both sides against a peer that speaks hex written from the draft's figures.
import { createCodec, toHex } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { pcecc } from 'pcepkit/pcecc';
import { pceccSr } from 'pcepkit/pcecc-sr';
import { store } from 'pcepkit/store';
import { hex } from 'pcepkit/testing';
import { expect, test } from 'vitest';
import {
  createLab,
  END_OF_SYNC,
  errorsIn,
  KEEPALIVE,
  message,
  networkOf,
  object,
  open,
  srp,
  tlv,
} from '../pcecc/lab.js';

const codec = createCodec([...builtins, store, pcecc, pceccSr]);
const lab = () => createLab(() => networkOf('ab bc ac:30'));
const inHex = (messages) => messages.map((one) => toHex(codec.encode(one)));
const word = (value) => value.toString(16).padStart(8, '0');
const [B, P, G, C, N, E, V, L] = [0x80, 0x40, 0x20, 0x10, 8, 4, 2, 1];
const cci = (id, flags, sid) => object(44, 15, word(id) + word(flags) + (sid === undefined ? '' : word(sid)));
const node = (n) => object(249, 1, `c000020${n}`);
const adjacency = (n) => object(249, 3, `c0000201 c000020${n}`);
const download = (...objects) => message(12, srp(9, 252), ...objects);
const cleanUp = (...objects) => message(12, srp(9, 252, true), ...objects);
const [X, Y] = ['20010db8 00000000 00000000 00000001', '20010db8 00000000 00000000 00000002'];
const v4 = { local: '10.0.0.1', remote: '10.0.0.2' };
const v6 = { local: '2001:db8::1', remote: '2001:db8::2' };
const interfaces = { localInterface: 3, remoteInterface: 4 };

test.each([
  [1, 'c0000209', '192.0.2.9'],
  [2, X, '2001:db8::1'],
  [3, '0a000001 0a000002', v4],
  [4, X + Y, v6],
  [5, '0a000001 00000003 0a000002 00000004', { ...v4, ...interfaces }],
  [6, `${X} 00000003 ${Y} 00000004`, { ...v6, ...interfaces }],
])('FEC type %i is installed and reported', async (type, body, fec) => {
  const { peer, router } = await lab().scriptedPce('a', open(), { forwarding: { install() {} } });
  const objects = [object(249, type, body), cci(1, 0, 5)];
  expect(inHex(await peer.send(download(...objects)))).toEqual([message(10, srp(9, 252), ...objects)]);
  expect(router.pcc.use(pceccSr).instructions()[0].fec).toEqual(fec);
});

test.each(
  Object.entries({
    backup: B,
    persistent: P,
    group: G,
    byPcc: C,
    noPhp: N,
    explicitNull: E,
    absolute: V,
    local: L,
  }),
)('the CCI flag %s has its bit', (name, mask) => {
  const [read] = codec.decode(hex(message(10, cci(7, 0x02800000 + mask, 5)))).objects;
  expect(read).toMatchObject({ ccId: 7, mtId: 2, algorithm: 128, sid: 5 });
  expect(Object.keys(read).filter((key) => read[key] === true)).toEqual([name]);
});

test.each([
  ['without SR-MPLS', { types: [2], sr: false }],
  ['without the SR sub-TLV', { sr: false }],
])('the S flag %s ends the session with 19/254', async (_, offer) => {
  const { startPce, scriptedPcc } = lab();
  const peer = await scriptedPcc(await startPce());
  expect([errorsIn(await peer.send(open(offer))), peer.ended]).toEqual([['19/254'], true]);
});

test('a SID without the S flag ends the session with 19/16', async () => {
  const { peer } = await lab().scriptedPce('a', open({ flags: 1 }));
  expect([errorsIn(await peer.send(download(node(2), cci(1, 0, 5)))), peer.ended]).toEqual([['19/16'], true]);
});

test('a router offers S, the setup type and its router ID', async () => {
  const [sent] = inHex((await lab().scriptedPce('a', open())).greeting);
  expect(sent).toContain('00000004000102fc');
  expect(sent).toContain(tlv(1, '0000000d')); // with the S flag of SR-P2MP
  expect(sent).toContain(tlv(65516, tlv(1028, 'c0000201')));
});

test.each([
  ['6/10', 'no SRP', message(12, node(2), cci(1, 0, 5))],
  ['6/253', 'no FEC', download(cci(1, 0, 5))],
  ['6/17', 'no CCI', download(node(2))],
  ['31/1', 'an index beyond the SRGB', download(node(2), cci(1, 0, 8000))],
  ['31/1', 'a label outside the SRGB', download(node(2), cci(1, V, 24000))],
  ['31/1', 'an adjacency label out of range', download(adjacency(2), cci(1, V | L, 16001))],
  ['31/2', 'an algorithm that it lacks', download(node(2), cci(1, 0x800000, 5))],
  ['31/3', 'no SID', download(node(2), cci(1, 0))],
  ['31/3', 'a request for an invalid SID', download(node(1), cci(1, C, 9000))],
  ['31/5', 'an adjacency that it lacks', download(adjacency(9), cci(1, V | L, 24000))],
  ['19/18', 'the clean-up of an unknown SID', cleanUp(node(2), cci(1, 0, 5))],
])('a router answers %s to %s', async (error, _, request) => {
  const { scriptedPce, labels } = lab();
  const { peer } = await scriptedPce('a', open());
  expect([errorsIn(await peer.send(request)), labels('a'), peer.ended]).toEqual([[error], [], false]);
});

test('a router answers 31/4 to a request for a SID that is in use', async () => {
  const { peer } = await lab().scriptedPce('a', open());
  const answers = await peer.send(download(node(2), cci(1, 0, 5)), download(node(1), cci(2, C, 5)));
  expect(errorsIn(answers)).toEqual(['31/4']);
});

test('a router accepts setup type 2, an LSP object, and several SIDs in one message', async () => {
  const { scriptedPce, labels } = lab();
  const { peer } = await scriptedPce('a', open());
  const later = [srp(1, 2), object(32, 1, '00000000'), node(2), cci(1, V, 16005)];
  await peer.send(message(12, ...later, srp(2, 252), node(3), cci(2, 0, 6)));
  expect(labels('a')).toEqual([16005, 16006]);
});

test('a router reports a withdrawal with no SID, and takes a clean-up by the value that it had', async () => {
  const { peer, router } = await lab().scriptedPce('a', open());
  await peer.send(download(node(1), cci(1, C, 5)));
  await router.pcc.use(pceccSr).update('192.0.2.1');
  expect(inHex(await peer.send(cleanUp(node(1), cci(1, C, 5))))).toEqual([
    message(10, srp(0, 252), node(1), cci(1, C)),
    message(10, srp(9, 252, true), node(1), cci(1, C)),
  ]);
});

test('a router answers with the setup type of the request', async () => {
  const { peer } = await lab().scriptedPce('a', open());
  const objects = [srp(1, 2), node(2), cci(1, 0, 5)];
  expect(inHex(await peer.send(message(12, ...objects)))).toEqual([message(10, ...objects)]);
});

test('adjacencies with the G flag share a label', async () => {
  const { scriptedPce, trace } = lab();
  const { peer } = await scriptedPce('a', open());
  const member = (n) => [adjacency(n), cci(n, G | V | L, 24000)];
  await peer.send(download(...member(2)), download(...member(3)));
  expect(trace('a', [24000])).toEqual(['ab', 'ac']);
  await peer.send(cleanUp(...member(2)));
  expect(trace('a', [24000])).toEqual(['ac']);
});

test.each([
  ['6/253', [cci(1, 0, 5)]],
  ['6/17', [node(1)]],
])('a PCE answers %s to a report that lacks an object', async (error, objects) => {
  const { startPce, scriptedPcc } = lab();
  const peer = await scriptedPcc(await startPce());
  expect(errorsIn(await peer.send(open(), KEEPALIVE, message(10, srp(0, 252), ...objects)))).toEqual([error]);
});

test('a PCE takes an LSP and a SID from one report, where the SID has no SRP object', async () => {
  const { startPce, scriptedPcc } = lab();
  const site = await startPce();
  const peer = await scriptedPcc(site);
  const lsp = object(
    32,
    1,
    `00007012 ${tlv(17, '77656221')} ${tlv(18, 'c0000201 0001 0007 c0000201 c0000203')}`,
  );
  const report = message(10, srp(0, 0), lsp, object(7, 1, '0108 c0000203 2000'), node(2), cci(1, 0, 5));
  expect(errorsIn(await peer.send(open(), KEEPALIVE, report))).toEqual([]);
  expect(site.database.all().map(({ name }) => name)).toEqual(['web!']);
});

test.each([0, 0xffffffff])('a PCE refuses a report with CC-ID %i, and never sends that', async (ccId) => {
  const { startPce, scriptedPcc, settle } = lab();
  const peer = await scriptedPcc(await startPce());
  const report = message(10, srp(0, 252), node(2), cci(ccId, 0, 5));
  expect(errorsIn(await peer.send(open(), KEEPALIVE, report, END_OF_SYNC))).toEqual(['31/3']);
  await settle();
  expect(peer.take().map(({ objects }) => objects.at(-1).ccId)).not.toContain(ccId);
});

test('a PCE finds the router by the ID in its Open, and sends what the figures show', async () => {
  const { startPce, scriptedPcc, settle } = lab();
  const peer = await scriptedPcc(await startPce(), 'z');
  await peer.send(open({ more: tlv(65516, tlv(1028, 'c0000201')) }), KEEPALIVE, END_OF_SYNC);
  await settle();
  expect(
    inHex(peer.take())
      .map((sent) => sent.slice(48))
      .sort(),
  ).toEqual([
    node(1) + cci(3, 0, 1),
    adjacency(2) + cci(1, P | V | L, 24000),
    adjacency(3) + cci(2, P | V | L, 24001),
  ]);
});

test('a PCE falls back on the session address and setup type 2, and uses no SID before its answer', async () => {
  const { startPce, scriptedPcc, settle } = lab();
  const pce = await startPce({ network: networkOf('ab', { b: { routerId: undefined } }) });
  const peer = await scriptedPcc(pce);
  await peer.send(open({ types: [1, 2] }), KEEPALIVE, END_OF_SYNC);
  await settle();
  expect(inHex(peer.take())).toEqual([message(12, srp(1, 2), node(1), cci(1, 0, 1))]);
  expect(pce.network.node('a').sid).toBeUndefined();
  await peer.send(message(10, srp(1, 2), node(1), cci(1, 0, 1)));
  await settle();
  expect(pce.network.node('a').sid).toBe(16001);
});

test('a PCE speaks with the numbers that it is given', async () => {
  const { startPce, scriptedPcc, settle } = lab();
  const codePoints = {
    'pcecc-sr': 0x10,
    'sr-cci': [44, 9],
    'ipv4-node-fec': [250, 1],
    'fec-missing': [253, 1],
  };
  const network = networkOf('ab', { b: { routerId: undefined } });
  const { pce } = await startPce({ network, sids: { setupType: 200, codePoints } });
  const peer = await scriptedPcc({ pce });
  await peer.send(open({ types: [1, 2, 200], flags: 0x11 }), KEEPALIVE, END_OF_SYNC);
  await settle();
  const sid = object(44, 9, '00000001 00000000 00000001');
  expect(peer.take().map((one) => toHex(pce.codec.encode(one)))).toEqual([
    message(12, srp(1, 200), object(250, 1, 'c0000201'), sid),
  ]);
  expect(errorsIn(await peer.send(message(10, srp(1, 200), sid)))).toEqual(['253/1']);
});
