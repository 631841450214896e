import { pceccSr } from 'pcepkit/pcecc-sr';
import { describe, expect, test, vi } from 'vitest';
import { addressOf, createLab, networkOf } from '../pcecc/lab.js';

const SQUARE = 'ab bd ac cd';

async function running(
  options = {},
  { links = SQUARE, nodes = {}, ids, build = () => networkOf(links, nodes) } = {},
) {
  const lab = createLab(build);
  const pce = await lab.startPce(options);
  await lab.startRouters(ids);
  const sidOf = (id) => pce.network.node(id).sid;
  const tables = () => lab.plane.network.nodes().map(({ id }) => new Map(lab.plane.table(id).entries));
  return { ...lab, ...pce, sidOf, tables, follow: (...query) => lab.trace(query[0], pce.route(...query)) };
}

const downloads = (sent) => sent.filter(({ kind }) => kind === 'PCInitiate');

describe('allocation', () => {
  test('every router gets every node SID, and its own adjacency SIDs', async () => {
    const { labels, follow, trace, network, errors, status } = await running();
    for (const id of 'abcd') expect(labels(id)).toEqual([16001, 16002, 16003, 16004, 24000, 24001]);
    expect(follow('a', 'd')).toEqual(['abd', 'acd']);
    for (const { source, target, sid } of network.links())
      expect(trace(source.id, [sid])).toEqual([source.id + target.id]);
    expect([errors, status().filter(({ usable, missingAt }) => !usable || missingAt.length)]).toEqual([
      [],
      [],
    ]);
  });

  test('the stored format is as documented', async () => {
    const { backing } = await running({}, { links: 'ab', ids: ['a'] });
    const fec = { local: '192.0.2.1', remote: '192.0.2.2' };
    expect([...backing.entries('labels/'), ...backing.entries('sids/')]).toEqual([
      ['labels/a/adjacency/192.0.2.1-192.0.2.2', 24000],
      ['sids/adjacency/a/192.0.2.1-192.0.2.2', { router: 'a', fec, sid: 24000, by: 'pce' }],
      ['sids/node/a', { router: 'a', fec: '192.0.2.1', sid: 1, by: 'pce' }],
    ]);
  });

  test('no router hears of a SID before it is committed', async () => {
    const { cluster, startRouters, sent, clock, follow, errors } = await running({}, { ids: [] });
    cluster.beforeCommit = () => Promise.reject(new Error('disk full'));
    await startRouters();
    expect([downloads(sent), errors[0].code]).toEqual([[], 'store-failed']);
    cluster.beforeCommit = undefined;
    await clock.advance(6000);
    expect(follow('a', 'b')).toEqual(['ab']);
  });

  test('an index becomes a label of each SRGB, and the last hop does as told', async () => {
    const nodes = { b: { srgb: [{ start: 800, size: 100 }] } };
    for (const [lastHop, last] of [
      ['pop', []],
      ['swap', [16003]],
      ['explicit-null', [0]],
    ]) {
      const { plane } = await running({ sids: { lastHop } }, { links: 'ab bc', nodes });
      expect(plane.trace('a', [16003])).toMatchObject([{ stacks: [[16003], [803], last] }]);
    }
  });

  test('SIDs of the topology are respected, even one that comes later and collides', async () => {
    const { sidOf, network, settle, trace, backing } = await running({}, { nodes: { c: { sid: 16001 } } });
    expect([...'abdc'].map(sidOf)).toEqual([16002, 16003, 16004, 16001]);
    network.changeNode('d', { sid: 16002 });
    network.changeLink(network.node('a').outgoing[1], { sid: 24000 });
    await settle();
    expect([trace('b', [16002]), trace('b', [sidOf('a')]), trace('a', [24000])]).toEqual([
      ['bd'],
      ['ba'],
      ['ac'],
    ]);
    expect(trace('a', [network.node('a').outgoing[0].sid])).toEqual(['ab']);
    expect(backing.get('sids/node/d').by).toBe('topology');
  });

  test('a full SRGB is reported once, in words', async () => {
    const { errors, pce, sidOf, clock } = await running({ sids: { srgbSize: 4 } });
    await clock.advance(20_000);
    expect(errors.map(({ message }) => message)).toEqual([
      expect.stringContaining('"c" gets no node SID: the smallest SRGB, of 4 labels, is full'),
    ]);
    expect([sidOf('c'), pce.use(pceccSr).problems()]).toEqual([undefined, errors]);
  });

  test('a LAN gets a SID for each neighbour, and parallel links one each if they can be told apart', async () => {
    function build() {
      const network = networkOf('ab ab');
      network.addNode('c', { routerId: addressOf('c') });
      network.addNode('lan', { pseudonode: true });
      for (const id of 'abc')
        [
          [id, 'lan'],
          ['lan', id],
        ].forEach((ends) => network.addLink(...ends));
      for (const n of [1, 2]) network.addLink('a', 'b', { sourceInterface: n, targetInterface: n });
      return network;
    }
    const { network, trace, plane } = await running({}, { build, ids: [...'abc'] });
    const [one, other, lan, ...unnumbered] = network.node('a').outgoing;
    expect([one.sid, other.sid]).toEqual([undefined, undefined]);
    expect(trace('a', [lan.lanSids.find(({ neighbour }) => neighbour === 'c').sid])).toEqual(['ac']);
    const taken = unnumbered.map(({ sid }) =>
      plane.trace('a', [sid]).map(({ links }) => links[0].sourceInterface),
    );
    expect(taken).toEqual([[1], [2]]);
  });

  test('the rate limit spreads the download', async () => {
    const onRateLimit = vi.fn();
    const { sent, clock, follow } = await running({ labels: { maxPerSecond: 2, onRateLimit } });
    expect([downloads(sent).length, onRateLimit.mock.calls.length]).toEqual([8, 4]);
    await clock.advance(2000);
    expect([downloads(sent).length, follow('a', 'b')]).toEqual([24, ['ab']]);
  });

  test('the switch turns it off', async () => {
    const { sent, backing } = await running({ enable: { 'pcecc-sr': false } });
    expect([downloads(sent), backing.entries('sids/')]).toEqual([[], []]);
  });
});

describe('change', () => {
  test('a late router gets the whole map, and a waiting LSP its path', async () => {
    const { routers, startRouters, labels, trace } = await running({}, { ids: [...'abc'] });
    const lsp = routers.a.lsps.add({
      name: 'web',
      source: addressOf('a'),
      destination: addressOf('d'),
      setupType: 1,
      delegate: true,
    });
    await startRouters(['d']);
    expect([labels('d').length, trace('a', lsp)]).toEqual([6, ['abd', 'acd']]);
  });

  test('a node that leaves keeps its SIDs for a while, and then they are cleaned up', async () => {
    const { network, clock, labels, backing, errors } = await running();
    network.removeNode('d');
    await clock.advance(119_000);
    expect(labels('b')).toHaveLength(6);
    await clock.advance(2000);
    expect([labels('b'), errors]).toEqual([[16001, 16002, 16004, 24000], []]);
    expect([...backing.entries('sids/'), ...backing.entries('labels/')]).toHaveLength(3 + 4 + 4);
  });

  test('a SID that PCEP-LS lays over ours stays when it is withdrawn', async () => {
    const { network, settle, sidOf, trace } = await running();
    for (const sid of [16900, sidOf('b')]) {
      network.changeNode('b', { sid });
      await settle();
      expect([sidOf('b'), trace('a', [16900])]).toEqual([16900, ['ab']]);
    }
  });

  test('an LSP may have the setup type of the draft', async () => {
    const { routers, trace } = await running();
    const { lsp } = await routers.a.setUp({ name: 'web', destination: addressOf('d'), setupType: 252 });
    expect(trace('a', lsp)).toEqual(['abd', 'acd']);
  });

  test('a new link gets a SID', async () => {
    const { network, plane, settle, trace } = await running();
    const [link] = [network, plane.network].map((one) => one.addLink('a', 'd'));
    await settle();
    expect(trace('a', [link.sid])).toEqual(['ad']);
  });

  test('after a reconnection only what is missing is sent, and what is stale removed', async () => {
    const lab = await running({ sids: { holdMs: 0 } }, { links: `${SQUARE} de`, ids: [...'abcd'] });
    lab.sessionOf('a').close();
    for (const network of [lab.network, lab.plane.network]) network.removeNode('c');
    await lab.startRouters(['e']);
    lab.sent.length = 0;
    await lab.clock.advance(2000);
    const told = downloads(lab.sent).map(
      ({ objects: [srp, fec] }) => `${srp.remove ? '-' : '+'}${fec.address ?? fec.remote}`,
    );
    expect(told.sort()).toEqual(['+192.0.2.5', '-192.0.2.3', '-192.0.2.3']);
    expect(lab.trace('a', [lab.sidOf('e')])).toEqual(['abde']);
  });

  test('a router that is away keeps its SID usable until the state timeout, and gets the same one back', async () => {
    const { routers, clock, sidOf, startRouters, labels } = await running();
    const before = [sidOf('b'), labels('b')];
    await routers.b.close();
    await clock.advance(59_000);
    expect(sidOf('b')).toBe(before[0]);
    await clock.advance(2000);
    expect(sidOf('b')).toBeUndefined();
    await startRouters(['b']);
    expect([sidOf('b'), labels('b')]).toEqual(before);
  });
});

describe('a path never relies on a router for a SID that it lacks', () => {
  const links = 'ab bd ac:20 cd de';

  test('because it was away', async () => {
    const { sessionOf, startRouters, follow, clock, status } = await running({}, { links, ids: [...'abcd'] });
    sessionOf('b').close();
    await startRouters(['e']);
    expect([follow('a', 'e'), follow('a', 'd')]).toEqual([['acde'], ['abd']]);
    expect(status().find(({ fec }) => fec === addressOf('e')).missingAt).toEqual(['b']);
    await clock.advance(2000);
    expect(follow('a', 'e')).toEqual(['abde']);
  });

  test('because it refused, which is tried again', async () => {
    const { plane, startRouters, follow, clock } = await running({}, { links, ids: [...'abcd'] });
    const refusal = vi.spyOn(plane.table('b'), 'install').mockRejectedValue(new Error('full'));
    await startRouters(['e']);
    expect([follow('a', 'e'), refusal.mock.calls.length]).toEqual([['acde'], 1]);
    refusal.mockRestore();
    await clock.advance(5000);
    expect(follow('a', 'e')).toEqual(['abde']);
  });

  test('because it does not speak PCECC; it keeps its own SID', async () => {
    const lab = await running({}, { links, nodes: { b: { sid: 16500 } }, ids: [...'acde'] });
    await lab.startRouter('b', { plain: true });
    await lab.settle();
    expect([lab.follow('a', 'e'), lab.sidOf('b'), lab.trace('d', [16500])]).toEqual([
      ['acde'],
      16500,
      ['db'],
    ]);
    expect(lab.route('b', 'e').found).toBe(false);
    expect(downloads(lab.sent).filter(({ to }) => to === addressOf('b'))).toEqual([]);
  });
});

describe('PCC allocation', () => {
  test('an async pccAllocates is not taken for a yes', async () => {
    const { errors } = await running({ sids: { pccAllocates: async () => false } });
    expect(errors[0]?.message).toContain('pccAllocates must not be async');
  });

  test('routers that choose alike end with different SIDs, which are spread', async () => {
    const { sidOf, follow, labels, status } = await running({ sids: { pccAllocates: () => true } });
    expect(new Set([...'abcd'].map(sidOf)).size).toBe(4);
    expect([follow('a', 'd'), labels('a').slice(0, 2)]).toEqual([
      ['abd', 'acd'],
      [100000, 100001],
    ]);
    expect(status().map(({ by, usable }) => [by, usable])).toEqual(Array(12).fill(['pcc', true]));
  });

  test('a given value is asked for, and the router may change and withdraw it', async () => {
    const pccAllocates = (_, fec) => fec === addressOf('d') && 77;
    const { sidOf, routers, settle, trace, labels, errors } = await running({ sids: { pccAllocates } });
    expect([sidOf('d'), trace('b', [16077])]).toEqual([16077, ['bd']]);
    await routers.d.pcc.use(pceccSr).update(addressOf('d'), 88);
    await settle();
    expect([sidOf('d'), trace('b', [16088]), labels('b').length]).toEqual([16088, ['bd'], 6]);
    await routers.d.pcc.use(pceccSr).update(addressOf('d'));
    await settle();
    expect([sidOf('d'), labels('b').length, labels('d').length, errors]).toEqual([undefined, 5, 5, []]);
    expect(routers.d.pcc.use(pceccSr).instructions()).toHaveLength(5);
  });

  test('a router that restarts is asked for what it chose before', async () => {
    const { routers, startRouters, tables } = await running({ sids: { pccAllocates: () => true } });
    const before = tables();
    await routers.c.close();
    await startRouters(['c']);
    expect(tables()).toEqual(before);
  });
});

describe('several PCEs', () => {
  test('a restarted PCE changes nothing, even while its topology is still empty', async () => {
    const { stop, startPce, clock, tables, network } = await running();
    const before = tables();
    await stop();
    expect(network.nodes().filter(({ sid }) => sid)).toEqual([]);
    const nodesOnly = networkOf(SQUARE);
    nodesOnly.links().forEach((link) => nodesOnly.removeLink(link));
    nodesOnly.removeNode('d');
    const next = await startPce({ network: nodesOnly });
    await clock.advance(100_000);
    expect([tables(), next.errors]).toEqual([before, []]);
  });

  test('without a PCE the SIDs last until the state timeout', async () => {
    const { stop, clock, labels } = await running();
    await stop();
    await clock.advance(59_000);
    expect(labels('a')).toHaveLength(6);
    await clock.advance(2000);
    expect(labels('a')).toEqual([]);
  });

  test('SIDs time out although their PCE comes back, if it no longer speaks PCECC-SR', async () => {
    const { stop, startPce, clock, labels, routers } = await running();
    await stop();
    await startPce({ enable: { 'pcecc-sr': false } });
    await clock.advance(30_000);
    routers.a.pcc.sessions[0].close();
    await clock.advance(31_000);
    expect([labels('a'), labels('b')]).toEqual([[], []]);
  });

  test('a standby has the same view and sends nothing, then takes control', async () => {
    const lab = await running({}, { ids: [] });
    const standby = await lab.startPce({ port: 4190 });
    await lab.startRouters([...'abc'], { ports: [4189, 4190] });
    expect([standby.status(), downloads(standby.sent)]).toEqual([lab.status(), []]);
    const before = standby.status();
    await lab.stop();
    await lab.startRouters(['d'], { ports: [4190] });
    const removals = vi.spyOn(lab.plane.table('a'), 'remove');
    await lab.clock.advance(200_000);
    expect(standby.status()).toEqual(expect.arrayContaining(before));
    expect([lab.trace('a', standby.route('a', 'd')), removals.mock.calls]).toEqual([['abd', 'acd'], []]);
  });

  test('a PCE that loses the lead stops in the middle of a download', async () => {
    const lab = await running({ labels: { maxPerSecond: 2 } });
    lab.cluster.open();
    lab.cluster.depose();
    await lab.clock.advance(20_000);
    expect([downloads(lab.sent).length, lab.errors]).toEqual([8, []]);
  });
});
