// What FRR 8.4.4 does and what it cannot bear, played by a scripted PCC.
import { ErrorObject, PCErr, UnknownTlv } from 'pcepkit';
import { Bandwidth, endPoints, Ero, paths, PCReq, Rp } from 'pcepkit/paths';
import { setupTypeTlvs } from 'pcepkit/setup-types';
import { Srp } from 'pcepkit/stateful';
import { expect, test } from 'vitest';
import { HEAD, labels, ourPce, pceWithLsp, pcrpt, report, TAIL, track } from './support.js';

const FRR = { types: [1], msd: 4 };
const NEW = { name: 'new', destination: TAIL, hops: labels(17001) };
const touched = (plspId, more) =>
  pcrpt(report(plspId, { create: true, lspId: 0, operational: 'going-up', ...more }));
const frr = (lsp, options) => pceWithLsp({ lspId: 0, ...lsp }, options, FRR);

test('its end-of-synchronisation marker needs no SRP, though it has no RSVP-TE', async () => {
  const { join, lsps } = await ourPce();
  const peer = await join(FRR);
  const marker = `
    20 0a 0024
    20 10 001c  00000 000                             # LSP 0
      0012 0010 00000000 00000000 00000000 00000000   # all-zero identifiers
    07 10 0004                                        # empty ERO`;
  expect(await peer.tell(marker)).toEqual([]);
  expect(lsps.isSynchronised(peer.session)).toBe(true);
});

test('three reports with one SRP-ID accept one update, and no later one', async () => {
  const { lsps, lsp, peer } = await frr();
  const first = track(lsps.update(lsp, {}));
  await peer.send(touched(1, { srpId: 1, operational: 'down' }));
  const [up, second] = [track(lsps.whenUp(lsp)), track(lsps.update(lsp, {}))];
  await peer.send(touched(1, { srpId: 1 }), touched(1, { srpId: 1 }));
  expect([first.state, up.state, second.state]).toEqual(['resolved', 'pending', 'pending']);
  expect([lsp.initiated, lsps.size]).toEqual([true, 1]);
});

test('SRP-IDs from its last session are not used again, in or after the synchronisation', async () => {
  const { lsps, lsp, peer } = await frr({ srpId: 5 });
  track(lsps.update(lsp, {}));
  expect(await peer.ask(touched(2, { srpId: 9 }))).toMatchObject([{ srpId: 6 }]);
  track(lsps.update(lsp, {}));
  expect(await peer.ask()).toMatchObject([{ srpId: 10 }]);
});

test('a PCErr with the SRP last rejects its request', async () => {
  const { lsps, lsp, peer } = await frr();
  const done = track(lsps.remove(lsp));
  await peer.send(PCErr({ objects: [ErrorObject({ type: 19, value: 9 }), Srp({ srpId: 1 })] }));
  expect(done.code).toBe('not-initiated');
});

test('a creation that it answers with an old LSP is rejected', async () => {
  const { lsps, peer } = await frr();
  const done = track(lsps.initiate(peer.session, NEW));
  await peer.send(touched(1, { srpId: 1 }));
  expect(done.code).toBe('name-in-use');
});

test.each([
  ['cuts short', 'n'.repeat(70), 'n'.repeat(63)],
  ['adds a character to', 'n'.repeat(56), `${'n'.repeat(56)}!`],
])('a creation whose name it %s is accepted', async (_, name, reported) => {
  const { lsps, peer } = await frr();
  const done = track(lsps.initiate(peer.session, { ...NEW, name }));
  await peer.send(touched(2, { srpId: 1, name: reported }));
  expect(done.value.name).toBe(reported);
});

test('a returned or declined delegation carries the path, which an empty ERO would clear', async () => {
  const rest = [Bandwidth({ bytesPerSecond: 1 })];
  const { lsps, lsp, peer } = await frr({ rest }, { acceptDelegation: ({ plspId }) => plspId === 1 });
  const done = track(lsps.returnDelegation(lsp));
  const kept = { delegate: false, hops: labels(16001), rest };
  expect(await peer.ask(touched(2, { rest }))).toMatchObject([kept, kept]);
  expect(await peer.tell(touched(1, { srpId: 1 }), touched(2, { srpId: 2 }))).toEqual([]);
  expect([done.state, lsps.all({ delegated: true })]).toEqual(['resolved', []]);
});

test('each request has a message of its own, and a creation has its name first and END-POINTS', async () => {
  const { lsps, lsp, peer } = await frr();
  track(lsps.update(lsp, {}));
  track(lsps.update(lsp, {}));
  track(lsps.initiate(peer.session, { ...NEW, tlvs: [UnknownTlv({ type: 65505 })] }));
  const messages = await peer.send();
  expect(messages.map(({ objects }) => objects.map(({ kind }) => kind).join())).toEqual([
    'srp,lsp,ero',
    'srp,lsp,ero',
    'srp,lsp,ipv4-end-points,ero',
  ]);
  expect(messages[2].objects[1].tlvs).toMatchObject([{ name: 'new' }, { type: 65505 }]);
});

test('no update names a PLSP-ID that this session has not reported', async () => {
  const { lsps, lsp, peer, sync } = await frr();
  await peer.drop();
  const next = await sync([], FRR);
  await expect(lsps.update(lsp, {})).rejects.toMatchObject({ code: 'bad-state' });
  expect(await next.tell()).toEqual([]);
});

test('a path that it asks for again after a reconnection is one LSP', async () => {
  const { lsps, peer, sync, pce } = await frr();
  pce.use(paths).answer(() => [Ero({ subobjects: labels(17001) })]);
  await peer.drop();
  const next = await sync([], FRR);
  const rp = Rp({ mandatory: true, requestId: 1, tlvs: setupTypeTlvs(1) });
  expect(await next.tell(PCReq({ objects: [rp, endPoints(HEAD, TAIL, true)] }))).toEqual(['PCRep']);
  await next.send(touched(4, { name: 'lsp1', hops: labels(17001) }));
  expect(lsps.all()).toMatchObject([{ name: 'lsp1', plspId: 4, hops: labels(17001) }]);
});
