// Both sides against a peer that speaks hex written from the figures of RFC 9050.
import { createPcc, createPce, find, toHex } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { bindingLabel, pcecc } from 'pcepkit/pcecc';
import { pceccSr } from 'pcepkit/pcecc-sr';
import { SetupTypeCapability } from 'pcepkit/setup-types';
import { stateful } from 'pcepkit/stateful';
import { store } from 'pcepkit/store';
import { connectPair, hex } from 'pcepkit/testing';
import { describe, expect, test, vi } from 'vitest';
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
} from './lab.js';

const lab = () => createLab(() => networkOf('ab bc'));
const LSP = object(32, 1, `00007000 ${tlv(18, 'c0000201 0001 0007 c0000201 c0000203')}`); // PLSP-ID 7, a to c
const IDENTIFIERS = tlv(18, 'c0000201 0005 0063 0a0a0a0a c0000203'); // LSP ID 5, tunnel 99
const ERO = object(7, 1, '0108 c0000202 2000 0108 c0000203 2000');
const cci = (id, flags, label, tlvs = '') =>
  object(44, 1, `0000000${id} 0000 000${flags} ${label.toString(16).padStart(5, '0')}000 ${tlvs}`);
const IN = cci(1, 0, 24001);
const OUT = cci(2, 1, 30000, tlv(39, 'c0000203'));
const download = (...objects) => message(12, srp(9, 2), ...objects);
const cleanUp = (...objects) => message(12, srp(10, 2, true), ...objects);

describe('the capability', () => {
  test.each([
    ['19/17', 'no stateful capability', { stateful: null }],
    ['19/17', 'no I flag', { stateful: 1 }],
    ['10/33', 'setup type 2 without the sub-TLV', { flags: null }],
  ])('%s ends a session with %s', async (error, _, offer) => {
    const { startPce, scriptedPcc } = lab();
    const peer = await scriptedPcc(await startPce());
    expect(errorsIn(await peer.send(open(offer)))).toEqual([error]);
    expect(peer.ended).toBe(true);
  });

  test.each([
    ['the sub-TLV without setup type 2', { types: [1] }],
    ['no L flag', { flags: 8 }],
  ])('19/16 ends a session that sends labels with %s', async (_, offer) => {
    const { peer } = await lab().scriptedPce('b', open(offer));
    expect(errorsIn(await peer.send(download(LSP, IN, OUT)))).toEqual(['19/16']);
    expect(peer.ended).toBe(true);
  });

  test('19/16 ends a session that creates an LSP of setup type 2 without it', async () => {
    const { peer } = await lab().scriptedPce('a', open({ types: [1] }));
    const [lsp, ends] = [object(32, 1, `00000009 ${tlv(17, '77656221')}`), object(4, 1, 'c0000201 c0000203')];
    expect([errorsIn(await peer.send(download(lsp, ends, ERO))), peer.ended]).toEqual([['19/16'], true]);
  });

  test.each([
    ['a PCC with no forwarding interface', 'pccSession', {}],
    ['a PCE that does not initiate', 'pceSession', { pce: { plugins: [stateful({ initiate: false })] } }],
  ])('%s does not offer it', async (_, side, options) => {
    const pair = await connectPair({ plugins: [...builtins, store, pcecc, pceccSr], ...options });
    const offer = find(pair[side].localOpen, SetupTypeCapability);
    expect([offer.setupTypes, offer.tlvs.length]).toEqual(
      side === 'pceSession' ? [[0, 1, 3], 2] : [[0, 1], 1],
    );
    expect([pair.pceSession.state, pair.pceSession.negotiated(pcecc)]).toEqual(['up', false]);
    await pair.close();
  });
});

describe('a router', () => {
  test('ends the session with 21/1 for labels of a setup type that it lacks', async () => {
    const { peer } = await lab().scriptedPce('c', open());
    expect([errorsIn(await peer.send(message(12, srp(9, 77), LSP, IN))), peer.ended]).toEqual([
      ['21/1'],
      true,
    ]);
  });

  test('installs a swap, reports it octet for octet, and cleans it up', async () => {
    const { scriptedPce, plane } = lab();
    const { peer, router } = await scriptedPce('b', open());
    const answer = async (request) => toHex(router.pcc.codec.encode((await peer.send(request))[0]));
    expect(await answer(download(LSP, IN, OUT))).toBe(message(10, srp(9, 2), LSP, IN, OUT));
    expect(plane.table('b').entries.get(24001).outputs).toEqual([
      { push: [30000], via: [{ address: '192.0.2.3' }] },
    ]);
    expect(await answer(cleanUp(LSP, IN, OUT))).toBe(message(10, srp(10, 2, true), LSP, IN, OUT));
    expect(plane.table('b').entries.size).toBe(0);
  });

  test.each([
    ['6/10', 'no SRP', 'b', message(12, LSP, IN, OUT)],
    ['6/8', 'no LSP', 'b', download(IN, OUT)],
    ['6/17', 'no CCI', 'b', download(LSP)],
    ['31/1', 'a label out of range', 'b', download(LSP, cci(1, 0, 500), OUT)],
    ['31/3', 'one label at a transit router', 'b', download(LSP, IN)],
    ['31/3', 'an in-label at the ingress', 'a', download(LSP, IN)],
    ['31/3', 'an out-label at the egress', 'c', download(LSP, OUT)],
    ['31/3', 'a request to choose an out-label', 'b', download(LSP, IN, cci(2, 3, 0, tlv(39, 'c0000203')))],
    ['31/3', 'one CC-ID for two labels', 'b', download(LSP, cci(2, 0, 24001), OUT)],
    ['31/3', 'CC-ID 0', 'c', download(LSP, cci(0, 0, 24001))],
    ['31/3', "a request for a label outside the router's own", 'c', download(LSP, cci(1, 2, 24001))],
    ['31/5', 'no next hop', 'b', download(LSP, IN, cci(2, 1, 30000))],
    [
      '31/5',
      'a next hop that is no neighbour',
      'b',
      download(LSP, IN, cci(2, 1, 30000, tlv(39, '0a000001'))),
    ],
    ['19/18', 'the clean-up of an unknown label', 'b', cleanUp(LSP, IN, OUT)],
  ])('answers %s to %s', async (error, _, id, request) => {
    const { scriptedPce, labels } = lab();
    const { peer } = await scriptedPce(id, open());
    const answers = await peer.send(request);
    expect([errorsIn(answers), labels(id), peer.ended]).toEqual([[error], [], false]);
    expect(answers[0].objects.some(({ kind }) => kind === 'srp')).toBe(error !== '6/10');
  });

  test.each([
    ['a', [OUT], cci(0, 0, 24002)],
    ['b', [IN, OUT], cci(0, 0, 24002)],
    ['c', [IN], cci(0, 3, 0)],
  ])('at %s ignores a further CCI object, even a bad one', async (id, wanted, further) => {
    const { peer, router } = await lab().scriptedPce(id, open());
    const [answer] = await peer.send(download(LSP, ...wanted, further));
    expect(toHex(router.pcc.codec.encode(answer))).toBe(message(10, srp(9, 2), LSP, ...wanted));
  });

  test('reports the LSP identifiers that it was given', async () => {
    const { peer, router } = await lab().scriptedPce('c', open());
    const objects = [object(32, 1, `00007000 ${IDENTIFIERS}`), IN];
    const [answer] = await peer.send(download(...objects));
    expect(toHex(router.pcc.codec.encode(answer))).toBe(message(10, srp(9, 2), ...objects));
  });

  test('answers 6/17 to a clean-up with no CCI, and keeps its own LSP of that PLSP-ID', async () => {
    const { peer, router } = await lab().scriptedPce('b', open());
    const hop = object(7, 1, '0108 c0000203 2000');
    await peer.send(download(object(32, 1, `00000009 ${tlv(17, '77656231')}`), hop));
    const from = (source) => object(32, 1, `00001000 ${tlv(18, `${source} 0001 0001 ${source} c0000203`)}`);
    expect([errorsIn(await peer.send(cleanUp(from('c0000201')))), router.lsps.all().length]).toEqual([
      ['6/17'],
      1,
    ]);
    expect([errorsIn(await peer.send(cleanUp(from('c0000202')))), router.lsps.all().length]).toEqual([[], 0]);
  });

  test('takes a clean-up by the value that a withdrawn label had', async () => {
    const { peer, router } = await lab().scriptedPce('c', open());
    await peer.send(download(LSP, cci(1, 2, 0)));
    await router.pcc.use(pcecc).relabel(100000);
    const answers = await peer.send(cleanUp(LSP, cci(1, 2, 100000)));
    expect([errorsIn(answers), router.pcc.use(pcecc).instructions()]).toEqual([[], []]);
  });

  test('at the ingress answers 31/5 to the PCUpd that would use a next hop that is no neighbour', async () => {
    const { peer, router } = await lab().scriptedPce('a', open());
    await peer.send(download(object(32, 1, `00000009 ${tlv(17, '77656231')}`), ERO));
    await peer.send(
      download(object(32, 1, `00001000 ${IDENTIFIERS}`), cci(2, 1, 30000, tlv(39, '0a000001'))),
    );
    const answers = await peer.send(message(11, srp(11, 2), object(32, 1, '00001009'), ERO));
    expect([errorsIn(answers), router.lsps.get('web1').operational]).toEqual([['31/5'], 'going-up']);
  });

  test('refuses a label that is in use: 31/2 for the PCE’s, 31/4 for its own', async () => {
    const { peer } = await lab().scriptedPce('c', open());
    const [, chosen] = await peer.send(download(LSP, IN), download(LSP, cci(2, 2, 0)));
    expect(chosen.objects[2]).toMatchObject({ byPcc: true, label: 100000 });
    const answers = await peer.send(download(LSP, cci(3, 0, 24001)), download(LSP, cci(4, 2, 100000)));
    expect(errorsIn(answers)).toEqual(['31/2', '31/4']);
  });

  test('answers 31/2 when its forwarding throws', async () => {
    const forwarding = { install: () => Promise.reject(new Error('full')), remove() {} };
    const { peer, router } = await lab().scriptedPce('c', open(), { forwarding });
    expect(errorsIn(await peer.send(download(LSP, IN)))).toEqual(['31/2']);
    expect(router.pcc.use(pcecc).instructions()).toEqual([]);
  });

  test('refuses instructions beyond its rate and its limit', async () => {
    const { scriptedPce, clock } = lab();
    const onRateLimit = vi.fn();
    const { peer } = await scriptedPce('c', open(), { maxPerSecond: 1, maxInstructions: 2, onRateLimit });
    const send = async (id) => errorsIn(await peer.send(download(LSP, cci(id, 0, 24000 + id))));
    expect([await send(1), await send(2), await send(2)]).toEqual([[], ['19/10'], ['19/10']]);
    expect(onRateLimit).toHaveBeenCalledTimes(1);
    await clock.advance(1000);
    expect(await send(2)).toEqual([]);
    await clock.advance(1000);
    expect(await send(3)).toEqual(['19/6']);
  });

  test('answers 32/1 to a binding SID outside the range', async () => {
    const { peer } = await lab().scriptedPce('a', open());
    const lsp = object(32, 1, `00001801 0037 0007 00000000 001f40 00`); // P and D; label 500
    expect(errorsIn(await peer.send(message(11, srp(1, 1), lsp, object(7, 1, ''))))).toEqual(['32/1']);
  });
});

describe('a PCE', () => {
  test.each([
    ['6/8', message(10, srp(0, 2), IN)],
    ['6/17', message(10, srp(0, 2), LSP)],
  ])('answers %s to a report that lacks an object', async (error, report) => {
    const { startPce, scriptedPcc } = lab();
    const peer = await scriptedPcc(await startPce());
    expect(errorsIn(await peer.send(open(), KEEPALIVE, report))).toEqual([error]);
  });

  const NAME = tlv(17, '77656231');

  test('answers 6/11 to a PCECC LSP without identifiers', async () => {
    const { startPce, scriptedPcc } = lab();
    const peer = await scriptedPcc(await startPce());
    const report = message(10, srp(0, 2), object(32, 1, `00007009 ${NAME}`), ERO);
    expect(errorsIn(await peer.send(open(), KEEPALIVE, report))).toEqual(['6/11']);
  });

  test('puts the identifiers that the ingress gave into each download, the PCUpd and the deletion', async () => {
    const { startPce, scriptedPcc, startRouters, settle } = lab();
    const started = await startPce({ enable: { 'pcecc-sr': false } });
    await startRouters([...'bc']);
    const peer = await scriptedPcc(started);
    const lsp = object(32, 1, `000070c9 ${NAME}${IDENTIFIERS}`); // C, going up, A and D
    await peer.send(open(), KEEPALIVE, END_OF_SYNC, message(10, srp(0, 2), lsp, ERO));
    await settle();
    await peer.send({ kind: 'PCRpt', objects: peer.take().at(-1).objects });
    await settle();
    started.database.remove(started.database.all()[0]).catch(() => {});
    const sent = started.sent.filter(({ kind }) => kind !== 'Open');
    expect(sent.map((one) => [one.kind, toHex(started.pce.codec.encode(one)).includes(IDENTIFIERS)])).toEqual(
      ['PCInitiate', 'PCInitiate', 'PCInitiate', 'PCUpd', 'PCInitiate'].map((kind) => [kind, true]),
    );
  });

  test('cleans up a label that it does not know, after the synchronisation', async () => {
    const { startPce, scriptedPcc, settle } = lab();
    const started = await startPce();
    const peer = await scriptedPcc(started, 'b');
    await peer.send(open({ flags: 1 }), KEEPALIVE, message(10, srp(0, 2), LSP, IN, OUT));
    await settle();
    expect(peer.take()).toEqual([]);
    await peer.send(END_OF_SYNC);
    await settle();
    const sent = peer.take().map((one) => toHex(started.pce.codec.encode(one)));
    expect(sent).toEqual([message(12, srp(1, 2, true), LSP, IN, OUT)]);
  });

  test('ends the session of a router that reports too many instructions', async () => {
    const { startPce, scriptedPcc } = lab();
    const peer = await scriptedPcc(await startPce({ labels: { maxInstructions: 1 } }));
    const reports = [1, 2].map((id) => message(10, srp(0, 2), LSP, cci(id, 0, 24000 + id)));
    const answers = await peer.send(open(), KEEPALIVE, ...reports);
    expect(answers.at(-2).objects).toMatchObject([{ kind: 'notification', type: 4, value: 1 }]);
    expect(peer.ended).toBe(true);
  });
});

test('the address TLVs and the binding TLV are read as drawn', () => {
  const { codec } = createPce({ plugins: [...builtins, store, pcecc] });
  const v6 = tlv(40, '20010db8 00000000 00000000 00000001');
  const lsp = object(32, 1, '00001000 0037 0007 00000000 05dc10 00'); // label 24001 in the first 20 of 24 bits
  const { objects } = codec.decode(
    hex(message(10, lsp, cci(1, 3, 24001, v6 + tlv(41, 'c0000201 00000005')))),
  );
  expect(bindingLabel(objects[0].tlvs)).toBe(24001);
  expect(objects[1]).toMatchObject({
    ccId: 1,
    byPcc: true,
    outgoing: true,
    label: 24001,
    tlvs: [{ address: '2001:db8::1' }, { routerId: '192.0.2.1', interfaceId: 5 }],
  });
});

test.each([
  [{ range: { start: 3, size: 10 } }, /range needs a start and a size within 16 to 1048575/],
  [{ range: { start: 20000, size: 10 } }, /srgb \(16000 to 23999\) overlaps range/],
  [{ addresses: ['ams'] }, /"ams", which is no IP address/],
  [{ maxPerSecond: 0 }, /maxPerSecond must be 1 or more/],
])('the option %j is refused', (options, text) => {
  expect(() => createPcc({ plugins: [...builtins, store, pcecc(options), pceccSr] })).toThrow(text);
});
