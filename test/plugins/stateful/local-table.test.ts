import { find } from 'pcepkit';
import { Bandwidth, paths, RecordedIpv4, Rro } from 'pcepkit/paths';
import { Ipv4LspIdentifiers, Ipv6LspIdentifiers, Lsp, Report } from 'pcepkit/stateful';
import { hex } from 'pcepkit/testing';
import { describe, expect, test } from 'vitest';
import { codec, HEAD, labels, ourPcc, pccWithLsp, summary, TAIL, track, via } from './support.js';

describe('synchronisation', () => {
  test('sends each LSP with the S flag, then the marker', async () => {
    const { add, join } = ourPcc();
    add('a', { hops: via(TAIL), delegate: true });
    const peer = await join({ paused: true });
    peer.connection.resume();
    expect(codec.encodeAll((await peer.send()).slice(2))).toEqual(
      hex(`
      20 0a 0040                                          # PCRpt
      21 10 000c  00000000 00000000                       # SRP 0
      20 10 0024  00001 01b                               # LSP 1: up, A, S, D
        0011 0001 61 000000                               # "a"
        0012 0010 c0000201 0001 0001 c0000201 c0000209    # identifiers
      07 10 000c  01 08 c0000209 20 00                    # ERO
      20 0a 0024                                          # PCRpt
      20 10 001c  00000 000                               # LSP 0
        0012 0010 00000000 0000 0000 00000000 00000000    # all-zero identifiers
      07 10 0004                                          # empty ERO`),
    );
  });

  test('leaves out LSPs of a setup type that the PCE lacks', async () => {
    const { add, join } = ourPcc();
    const sr = add('sr', { delegate: true });
    add('rsvp', { hops: via(TAIL) });
    expect((await join({ types: [0] })).synced).toMatchObject([{ name: 'rsvp' }, { plspId: 0 }]);
    expect(sr.delegatedTo).toBeUndefined();
  });

  async function stalled() {
    const side = ourPcc({ settings: { maxQueuedBytes: 128 * 1024 } });
    const all = Array.from({ length: 400 }, (_, i) => side.add(`${i}`.padEnd(1000, '.')));
    const peer = await side.join({ paused: true });
    expect(peer.session.congested).toBe(true);
    return { ...side, all, peer };
  }

  test('waits for a slow PCE, and takes in what changes meanwhile', async () => {
    const { lsps, add, all, peer } = await stalled();
    lsps.update(all[0], { operational: 'down' });
    lsps.remove(all[1]);
    lsps.update(all[398], { operational: 'down' });
    lsps.remove(all[399]);
    add('late');
    peer.connection.resume();
    const reports = (await peer.ask()).slice(2);
    expect(reports.pop()).toMatchObject({ plspId: 0, sync: false });
    expect(reports.filter(({ sync }) => !sync)).toEqual([]);
    const latest = [...new Map(reports.map((parts) => [parts.plspId, parts])).values()];
    const digest = (list) => list.map(({ plspId, operational }) => `${plspId} ${operational}`).sort();
    expect(digest(latest.filter(({ remove }) => !remove))).toEqual(digest(lsps.all()));
    expect(reports).toHaveLength(402);
  });

  test('that is cut short starts again on the next session', async () => {
    const { peer, join, errors } = await stalled();
    peer.session.close();
    expect((await join()).synced).toHaveLength(401);
    expect(errors).toEqual([]);
  });

  test('that cannot be completed ends with 20/5 and Close', async () => {
    const { pcc, add, join } = ourPcc();
    add('a');
    pcc.beforeSend(Report, () => JSON.parse('{'));
    const peer = await join({ paused: true });
    peer.connection.resume();
    expect(summary(await peer.send()).slice(2)).toEqual(['20/5', 'Close']);
  });
});

describe('the table', () => {
  test('reports an addition, a change and a removal to every PCE', async () => {
    const { lsps, add, join } = ourPcc();
    const peers = [await join(), await join({ host: '127.0.0.2' })];
    const lsp = add('a');
    lsps.update(lsp, { operational: 'down', error: 'preempted' });
    lsps.update(lsp, { operational: 'up' });
    lsps.remove(lsp);
    for (const peer of peers) {
      expect(await peer.ask()).toMatchObject([
        { plspId: 1, srpId: 0, sync: false, operational: 'up' },
        { operational: 'down', error: 'preempted' },
        { operational: 'up', error: undefined },
        { remove: true },
      ]);
    }
    expect([lsps.get('a'), lsps.all()]).toEqual([undefined, []]);
  });

  test('reports the actual path before the intended attributes', async () => {
    const recordedHops = [RecordedIpv4({ address: TAIL })];
    const { peer } = await pccWithLsp({ hops: via(TAIL), recordedHops, bandwidth: 8 });
    expect(peer.synced[0].rest).toEqual([
      Rro({ subobjects: recordedHops }),
      Bandwidth({ bytesPerSecond: 1 }),
    ]);
  });

  test('gives an IPv6 LSP IPv6 identifiers', async () => {
    const { peer } = await pccWithLsp({ source: '2001:db8::1', destination: '2001:db8::9' });
    expect(find(peer.synced[0], Ipv6LspIdentifiers)).toMatchObject({
      sender: '2001:db8::1',
      endpoint: '2001:db8::9',
    });
  });

  test('uses LSP ID 0 until the LSP is first signalled', async () => {
    const { peer, lsps, lsp } = await pccWithLsp({ hops: [], operational: 'down' });
    lsps.update(lsp, { hops: via(TAIL), operational: 'going-up' });
    lsps.remove(lsp);
    const reports = [peer.synced[0], ...(await peer.ask())];
    expect(reports.map((parts) => find(parts, Ipv4LspIdentifiers).lspId)).toEqual([0, 1, 1]);
  });

  test.each([
    ['a name in use', 'lsp1', {}],
    ['no name', '', {}],
    ['no destination', 'b', { destination: undefined }],
    ['ends of two families', 'b', { source: '2001:db8::1' }],
    ['an unknown state', 'b', { operational: 'sideways' }],
    ['labels under RSVP-TE', 'b', { setupType: 0 }],
    ['a report too long for a message', 'b', { hops: labels(...Array(9000).fill(16)) }],
  ])('refuses an LSP with %s', async (_, name, config) => {
    const { add, lsps, peer } = await pccWithLsp();
    expect(() => add(name, config)).toThrow(expect.objectContaining({ name: 'PcepError' }));
    expect([lsps.all().length, await peer.tell()]).toEqual([1, []]);
  });

  test('refuses a bad change whole, and any change to a removed LSP', async () => {
    const { lsps, lsp } = await pccWithLsp();
    expect(() => lsps.update(lsp, { operational: 'down', hops: labels(2 ** 20) })).toThrow();
    expect(lsp).toMatchObject({ operational: 'up', hops: labels(16001) });
    lsps.remove(lsp);
    expect(() => lsps.update(lsp, {})).toThrow(/not an LSP of this PCC/);
  });
});

test('a path request may name an LSP only while it is not delegated', async () => {
  const { pcc, lsps, lsp, peer } = await pccWithLsp();
  const query = { source: HEAD, destination: TAIL, bandwidth: 8, objects: [Lsp({ plspId: 1 })] };
  const refused = track(pcc.use(paths).request(query));
  lsps.revoke(lsp);
  track(pcc.use(paths).request(query));
  const [, request] = await peer.send();
  expect(refused.code).toBe('bad-state');
  expect(request.objects.map(({ kind }) => kind)).toEqual(['rp', 'ipv4-end-points', 'lsp', 'bandwidth']);
});
