import { find, Notification, UnknownTlv } from 'pcepkit';
import { Bandwidth, Ero, ExistingBandwidth, Metric, RecordedIpv4, Rro } from 'pcepkit/paths';
import { Ipv4LspIdentifiers, Ipv6LspIdentifiers, Lsp, Report, SpeakerEntityId, Srp } from 'pcepkit/stateful';
import { describe, expect, test } from 'vitest';
import {
  END_OF_SYNC,
  HEAD,
  labels,
  ourPce,
  pceWithLsp,
  pcrpt,
  report,
  summary,
  TAIL,
  track,
  via,
} from './support.js';

describe('a report', () => {
  test('becomes an LSP in the database', async () => {
    const rest = [Bandwidth({ bytesPerSecond: 12.5e9 })];
    const { lsp, peer, lsps } = await pceWithLsp({ rest, create: true });
    expect(lsp).toMatchObject({
      peer: HEAD,
      name: 'lsp1',
      plspId: 1,
      source: HEAD,
      destination: TAIL,
      setupType: 1,
      delegated: true,
      initiated: true,
      administrative: true,
      operational: 'up',
      hops: labels(16001),
      bandwidth: 100e9,
    });
    expect(lsps.byId(peer.session, 1)).toBe(lsp);
    expect(peer.answers).toEqual([]);
  });

  test('may have IPv6 ends and hops', async () => {
    const [sender, endpoint] = ['2001:db8::1', '2001:db8::9'];
    const identifiers = Ipv6LspIdentifiers({
      sender,
      lspId: 1,
      tunnelId: 1,
      extendedTunnelId: sender,
      endpoint,
    });
    const { lsps } = await pceWithLsp(
      { setupType: 0, identifiers, hops: via(endpoint) },
      {},
      { address: sender },
    );
    expect(lsps.get(sender, 'lsp1')).toMatchObject({
      source: sender,
      destination: endpoint,
      hops: via(endpoint),
    });
  });

  test('may omit the name, and an SR report its identifiers, once the LSP is known', async () => {
    const { peer, lsp, changes } = await pceWithLsp();
    await peer.send(
      pcrpt(report(1, { name: null, identifiers: null, operational: 'down', error: 'preempted' })),
    );
    expect(lsp).toMatchObject({ name: 'lsp1', destination: TAIL, operational: 'down', error: 'preempted' });
    expect(changes).toEqual(['changed lsp1']);
  });

  test('without an SRP object leaves an SR LSP an SR LSP', async () => {
    const { peer, lsp, get } = await pceWithLsp();
    const bare = { srpId: null, identifiers: null };
    expect(await peer.tell(pcrpt(report(1, { ...bare, hops: [] }), report(2, bare)))).toEqual([]);
    expect([lsp.setupType, get('lsp2').setupType]).toEqual([1, 1]);
  });

  test('with the R flag removes the LSP, and is ignored for an unknown one', async () => {
    const { peer, lsps, changes } = await pceWithLsp();
    expect(await peer.tell(pcrpt(report(1, { remove: true }), report(2, { remove: true })))).toEqual([]);
    expect(changes).toEqual(['removed lsp1']);
    expect(lsps.size).toBe(0);
  });

  test('gives the intended attributes in preference to the actual ones', async () => {
    const rro = Rro({ subobjects: [RecordedIpv4({ address: TAIL })] });
    const actual = [Bandwidth({ bytesPerSecond: 1 }), Metric({ type: 'te', computed: true, value: 30 })];
    const intended = [Bandwidth({ bytesPerSecond: 2 }), Metric({ type: 'igp' })];
    const { peer, lsp } = await pceWithLsp({ setupType: 0, rest: [...actual, rro, ...intended] });
    expect(lsp).toMatchObject({ attributes: intended, bandwidth: 16, recordedHops: rro.subobjects });
    await peer.send(
      pcrpt(report(1, { setupType: 0, rest: [ExistingBandwidth({ bytesPerSecond: 3 }), rro] })),
    );
    expect(lsp.bandwidth).toBe(24);
  });

  test('keeps thousands of hops and TLVs', async () => {
    const hops = labels(...Array.from({ length: 4000 }, (_, i) => 16 + i));
    const tlvs = Array.from({ length: 2000 }, (_, i) => UnknownTlv({ type: 1000 + i }));
    const { lsp } = await pceWithLsp({ hops, tlvs });
    expect(lsp.hops).toEqual(hops);
    expect(lsp.object.tlvs.slice(2)).toEqual(tlvs);
  });

  test('is handled on its own among others, with or without SRP objects', async () => {
    const { peer, changes } = await pceWithLsp();
    const bare = { srpId: null, setupType: 0 };
    const reports = [
      report(2, bare),
      report(3),
      report(4, { ...bare, name: null }),
      report(5, bare),
      report(6),
    ];
    expect(await peer.tell(pcrpt(...reports))).toEqual(['10/8']);
    expect(changes).toEqual(['added lsp2', 'added lsp3', 'added lsp5', 'added lsp6']);
  });

  test.each([
    ['no LSP object', '6/8', [Srp({ srpId: 0 }), Ero()]],
    ['no ERO', '6/9', report(2).slice(0, 2)],
    ['no name for a new LSP', '10/8', report(2, { name: null })],
    ['PLSP-ID 0 and a path', '20/1', report(0)],
    ['PLSP-ID 0 and the S flag', '20/1', report(0, { sync: true, hops: [] })],
    ['PLSP-ID 0xfffff', '20/1', report(0xfffff)],
    ['the name of another LSP', '23/1', report(2, { name: 'lsp1' })],
    ['a speaker identity but no C flag', '23/2', report(2, { tlvs: [SpeakerEntityId({ id: 'pce' })] })],
    ['a malformed TLV', '10/11', report(2, { tlvs: [UnknownTlv({ type: 20 })] })],
  ])('with %s gets %s, and the next one goes through', async (_, error, objects) => {
    const { peer, changes } = await pceWithLsp();
    expect(await peer.tell(pcrpt(objects, report(3)))).toEqual([error]);
    expect(changes).toEqual(['added lsp3']);
  });

  test('is refused with the notice first, then the SRP and the LSP', async () => {
    const { peer } = await pceWithLsp();
    const [{ objects }] = await peer.send(pcrpt(report(0xfffff)));
    expect(objects).toMatchObject([{ type: 20, value: 1 }, { kind: 'srp' }, Lsp({ plspId: 0xfffff })]);
  });

  test('of an RSVP-TE LSP without identifiers gets 6/11 and ends the session', async () => {
    const { peer } = await pceWithLsp();
    expect(await peer.tell(pcrpt(report(2, { setupType: 0, identifiers: null })))).toEqual(['6/11', 'Close']);
  });

  test('gets 20/1 if a handler throws', async () => {
    const { peer, pce } = await pceWithLsp();
    pce.on(Report, () => JSON.parse('{'));
    expect(await peer.tell(pcrpt(report(2)))).toEqual(['20/1']);
  });

  test('past maxLsps, in which absent PCCs count, ends the session; what is remembered may return', async () => {
    const { peer, sync, lsps } = await pceWithLsp({}, { maxLsps: 1 });
    await peer.drop();
    const newcomer = await sync([], { address: '192.0.2.77' });
    expect(summary(await newcomer.send(pcrpt(report(2))))).toEqual(['PCNtf', 'Close']);
    await sync([report(1)]);
    expect(lsps.all().map(({ session }) => session?.state)).toEqual(['up']);
  });

  test('past maxLspsPerPeer gets notification 4/1 and ends the session', async () => {
    const { peer } = await pceWithLsp({}, { maxLspsPerPeer: 2 });
    expect(await peer.tell(pcrpt(report(2), report(2)))).toEqual([]);
    const answers = await peer.send(pcrpt(report(3)));
    expect(summary(answers)).toEqual(['PCNtf', 'Close']);
    expect(find(answers[0], Notification)).toMatchObject({ type: 4, value: 1 });
  });
});

describe('make-before-break', () => {
  const path = (lspId, operational, more) =>
    report(1, { setupType: 0, lspId, operational, hops: via(`10.0.0.${lspId}`), ...more });
  const gone = (lspId, more) => path(lspId, 'down', { remove: true, ...more });
  const ZEROS = Ipv4LspIdentifiers({
    sender: '0.0.0.0',
    lspId: 0,
    tunnelId: 0,
    extendedTunnelId: '0.0.0.0',
    endpoint: '0.0.0.0',
  });

  async function after(...reports) {
    const side = await ourPce();
    const peer = await side.sync([path(1, 'active')]);
    expect(await peer.tell(pcrpt(...reports))).toEqual([]);
    return { ...side, peer, lsp: side.get('lsp1') };
  }

  test.each([
    [15, 1],
    [16, 0],
  ])('keeps 16 paths: after %i newer ones have come and gone, %i LSPs are left', async (length, left) => {
    const ids = Array.from({ length }, (_, i) => i + 2);
    const { lsps } = await after(...ids.map((id) => path(id, 'up')), ...ids.map((id) => gone(id)));
    expect(lsps.size).toBe(left);
  });

  test.each([
    ['the old path while the new one is signalled', [path(2, 'going-up')], 1],
    ['the old path while the new one has no LSP ID', [path(0, 'going-up')], 1],
    ['the new path once it is up', [path(2, 'going-up'), path(2, 'up')], 2],
    ['the new path though the old is reported later', [path(2, 'up'), path(1, 'up')], 2],
    ['the new path after the old is removed', [path(2, 'active'), gone(1)], 2],
    ['the old path after the new is removed', [path(2, 'going-up'), gone(2)], 1],
    ['the old path after one with no LSP ID is removed', [path(0, 'going-up'), gone(0)], 1],
    ['an unsignalled path after the old is removed', [path(0, 'going-up'), gone(1)], 0],
    [
      'the new path after a failed one is reported late',
      [path(1, 'down'), path(2, 'going-up'), path(1, 'down'), gone(1)],
      2,
    ],
    [
      'the first of three paths after the others are removed',
      [path(2, 'up'), path(3, 'up'), gone(2), gone(3)],
      1,
    ],
  ])('shows %s', async (_, reports, lspId) => {
    expect((await after(...reports)).lsp.hops).toEqual(via(`10.0.0.${lspId}`));
  });

  test.each([
    ['its last path', [path(2, 'up'), gone(1), gone(2)]],
    ['the path that followed a failed one', [path(1, 'down'), path(2, 'up'), gone(2)]],
    ['a path that got its LSP ID late', [path(0, 'going-up'), path(2, 'up'), gone(1), gone(2)]],
    ['all-zero identifiers', [path(0, 'going-up'), gone(0, { identifiers: ZEROS })]],
    ['an R flag in the SRP object too', [path(2, 'up'), gone(1, { deleted: true })]],
  ])('removes the LSP with %s', async (_, reports) => {
    expect((await after(...reports)).lsps.size).toBe(0);
  });

  test('is up only when the new path is', async () => {
    const { lsps, lsp, peer } = await after(path(2, 'going-up'));
    const up = track(lsps.whenUp(lsp));
    await peer.send(pcrpt(path(1, 'active')));
    expect(up.state).toBe('pending');
    await peer.send(pcrpt(path(2, 'up')));
    expect(up.state).toBe('resolved');
  });

  test('fails if the new path does, though the old one stays up', async () => {
    const { lsps, lsp, peer } = await after(path(2, 'going-up'));
    const up = track(lsps.whenUp(lsp));
    await peer.send(pcrpt(gone(2, { error: 'rsvp-signalling' })));
    expect([up.code, lsp.operational]).toEqual(['peer-error', 'active']);
  });

  test('is not undone by an update of the bandwidth', async () => {
    const { lsps, lsp, peer } = await after(path(2, 'going-up'));
    track(lsps.update(lsp, { bandwidth: 8 }));
    expect(await peer.ask()).toMatchObject([{ hops: via('10.0.0.2') }]);
  });
});

test('a second end-of-synchronisation marker changes nothing', async () => {
  const { peer, changes } = await pceWithLsp();
  expect(await peer.tell(END_OF_SYNC)).toEqual([]);
  expect(changes).toEqual([]);
});
