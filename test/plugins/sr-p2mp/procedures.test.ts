// The life of a tree, between our PCE and our routers. The packet is forwarded by the label tables alone.
import { srP2mp } from 'pcepkit/sr-p2mp';
import { describe, expect, test } from 'vitest';
import { addressOf, startLab } from './lab.js';

const tv = (leaves, more) => ({ name: 'tv', root: 'a', leaves: [...leaves], ...more });
const addresses = (ids) => [...ids].map(addressOf);
const tables = (lab) => lab.ids.map((id) => [...lab.plane.table(id).entries.values()]);
const pathIds = (lab, router) =>
  Object.fromEntries(
    lab.trees
      .get('tv')
      .candidates[0].segments.find((one) => one.router === router)
      .branches.map(({ to, pathId }) => [to, pathId]),
  );
const states = (lab) =>
  lab
    .root('a')
    .candidates()
    .map(({ name, state }) => `${name} ${state}`);
const isTree = ({ outputs }) => !outputs.some((output) => 'toward' in output);
/** Two ways from a to the leaves d and e: by b, or dearer by c. */
const DIAMOND = 'ab bd be ac:20 cd:20 ce:20';

/** Gives every outcome that a packet had after any change to any table. */
function outcomes(lab, root = 'a', treeId = lab.trees.get('tv').treeId) {
  const seen = new Set();
  lab.atEveryStep(() => seen.add(lab.delivered(root, treeId)));
  return () => [...seen];
}

describe('set-up', () => {
  test('a PCE-initiated tree is downloaded from the leaves up, and activated last', async () => {
    const lab = await startLab('ab bc');
    await lab.trees.set(tv('c'));
    expect(lab.sentSince()).toEqual([
      'PCInitiate policy a',
      'PCInitiate segment c',
      'PCInitiate segment b',
      'PCInitiate segment a',
      'PCUpd policy a',
    ]);
    expect(states(lab)).toEqual(['tv/default active']);
  });

  test("a PCC-initiated tree follows its root's leaves and constraints, until the root deletes it", async () => {
    const lab = await startLab(DIAMOND);
    lab.changeLink('bd', { adminGroup: 1 });
    const { treeId } = lab
      .root('a')
      .add({ name: 'mvpn', leaves: addresses('d'), excludeAny: 1, protect: true });
    await lab.settle();
    expect(lab.sentSince()).toEqual([
      'PCUpd policy a',
      'PCInitiate segment d',
      'PCInitiate segment c',
      'PCInitiate segment a',
      'PCUpd policy a',
    ]);
    const name = `${addressOf('a')}#${treeId}`;
    expect(lab.ways(name)).toEqual(['acd']);
    expect(lab.trees.get(name).candidates[0].segments[0].branches[0].backup).toHaveLength(3);
    lab.root('a').join(treeId, addresses('e'));
    lab.root('a').leave(treeId, addresses('d'));
    await lab.settle();
    expect(lab.served(name)).toBe('e');
    await expect(lab.trees.remove(name)).rejects.toThrow(/for its root to change/);
    await lab.root('a').remove(treeId);
    await lab.settle();
    lab.expectNothingLeft();
    expect([lab.trees.all(), lab.site.errors]).toEqual([[], []]);
  });

  test("a root may add leaves of its own to a PCE's tree", async () => {
    const lab = await startLab(DIAMOND);
    const { treeId } = await lab.trees.set(tv('d'));
    lab.root('a').join(treeId, addresses('de'));
    await lab.settle();
    await lab.trees.leave('tv', ['d']);
    expect(lab.served()).toBe('de');
    lab.root('a').leave(treeId, addresses('d'));
    await lab.settle();
    expect(lab.served()).toBe('e');
  });

  test("the limit on leaves counts the root's and the PCE's together", async () => {
    const more = [srP2mp({ maxLeaves: 2 })];
    const lab = await startLab(DIAMOND, { plugins: more, routers: { a: { more } } });
    const { treeId } = await lab.trees.set(tv('d'));
    expect(() => lab.root('a').join(treeId, addresses('bc'))).toThrow(/3 leaves are more than 2/);
    lab.root('a').join(treeId, addresses('b'));
    await expect(lab.trees.join('tv', ['e'])).rejects.toThrow(/unacceptable/);
    await lab.settle();
    expect(lab.served()).toBe('bd');
  });

  test('a tree whose root is away waits for it', async () => {
    const lab = await startLab('ab', { routers: { a: false } });
    const heard = [];
    lab.trees.watch((_, status) => heard.push(status?.state));
    expect(await lab.trees.set(tv('b'))).toMatchObject({
      problem: 'the root "a" has no session with SR-P2MP',
    });
    await lab.startRouter('a');
    await lab.settle();
    expect(lab.served()).toBe('b');
    await lab.trees.remove('tv');
    expect(heard).toEqual(['waiting', 'up', undefined]);
  });
});

test('a join or a leave touches only the routers that change, and keeps the Path IDs', async () => {
  const lab = await startLab('ab bc bd be ef');
  await lab.trees.set(tv('cd'));
  lab.sentSince();
  await lab.trees.join('tv', ['f']);
  expect(lab.sentSince()).toEqual([
    'PCUpd policy a',
    'PCInitiate segment f',
    'PCInitiate segment e',
    'PCUpd segment b',
  ]);
  expect(pathIds(lab, 'b')).toEqual({ c: 1, d: 2, e: 3 });
  await lab.trees.leave('tv', [addressOf('c')]);
  expect(lab.sentSince()).toEqual(['PCUpd policy a', 'PCUpd segment b', 'remove segment c']);
  expect(pathIds(lab, 'b')).toEqual({ d: 2, e: 3 });
  await lab.trees.join('tv', ['e']);
  expect(lab.sentSince()).toEqual(['PCUpd policy a', 'PCUpd segment e']);
  expect(lab.served()).toBe('def');
  await lab.trees.leave('tv', [...'def']);
  expect(lab.root('a').segments()).toEqual([]);
  expect((await lab.trees.join('tv', ['c'])).state).toBe('up');
});

describe('make-before-break', () => {
  test('at every step, every leaf gets exactly one copy', async () => {
    const lab = await startLab(DIAMOND);
    const before = await lab.trees.set(tv('de'));
    lab.changeLink('ab', { teMetric: 100 });
    await lab.settle();
    expect(lab.ways()).toEqual(['abd', 'abe']);
    lab.sentSince();
    const seen = outcomes(lab);
    const after = await lab.trees.reoptimise('tv');
    expect(lab.sentSince()).toEqual([
      ...[...'deca'].map((id) => `PCInitiate segment ${id}`),
      'PCUpd policy a',
      ...[...'abde'].map((id) => `remove segment ${id}`),
    ]);
    expect([seen(), lab.ways()]).toEqual([['de'], ['acd', 'ace']]);
    expect(after.candidates[0].instanceId).not.toBe(before.candidates[0].instanceId);
    await lab.trees.reoptimise('tv');
    expect(lab.sentSince()).toEqual([]);
  });

  test('a failed link is repaired, and so is one that has left the topology', async () => {
    const lab = await startLab(DIAMOND);
    await lab.trees.set(tv('de'));
    lab.changeLink('bd', { up: false });
    await lab.settle();
    expect(lab.ways()).toEqual(['abe', 'acd']);
    for (const network of [lab.site.network, lab.plane.network]) network.removeNode('b');
    await lab.settle();
    expect(lab.ways()).toEqual(['acd', 'ace']);
  });
});

test('a backup whose link fails is replaced, and the tree stays', async () => {
  const lab = await startLab('ab ac cb ad:20 db:20');
  await lab.trees.set(tv('b', { protect: 'shared' }));
  lab.changeLink('cb', { up: false });
  await lab.settle();
  expect(lab.ways()).toEqual(['ab']);
  lab.changeLink('ab', { up: false }, lab.plane.network);
  expect(lab.ways()).toEqual(['adb']);
});

describe('candidate paths', () => {
  const candidates = [
    { name: 'spare', excludeNodes: ['b'] },
    { name: 'best', preference: 200, excludeNodes: ['c'] },
  ];

  test('the highest preference is active, and the next takes over while it cannot reach a leaf', async () => {
    const lab = await startLab(DIAMOND);
    await lab.trees.set(tv('de', { candidates }));
    expect(states(lab)).toEqual(['tv/best active', 'tv/spare up']);
    expect(
      new Set(
        lab
          .root('a')
          .candidates()
          .map(({ treeId }) => treeId),
      ).size,
    ).toBe(1);
    lab.changeLink('bd', { up: false });
    lab.changeLink('be', { up: false });
    await lab.settle();
    expect([states(lab), lab.ways()]).toEqual([
      ['tv/best down', 'tv/spare active'],
      ['acd', 'ace'],
    ]);
    const seen = outcomes(lab);
    lab.changeLink('bd', { up: true });
    await lab.settle();
    expect(states(lab)).toEqual(['tv/best down', 'tv/spare active']);
    lab.changeLink('be', { up: true });
    await lab.settle();
    expect([seen(), lab.ways()]).toEqual([['de'], ['abd', 'abe']]);
  });

  test('the root switches by itself when its product reports a failure', async () => {
    const lab = await startLab(DIAMOND);
    await lab.trees.set(tv('de', { candidates }));
    await lab.root('a').setFailed('tv/best', true);
    expect(lab.ways()).toEqual(['acd', 'ace']);
    await lab.settle();
    expect(lab.trees.get('tv').candidates.map(({ state }) => state)).toEqual(['down', 'active']);
  });

  test("a configured one with a higher preference wins, and the PCE's is up and not active", async () => {
    const lab = await startLab(DIAMOND);
    const { treeId } = await lab.trees.set(tv('d'));
    lab.root('a').add({ name: 'cli', treeId, preference: 300, leaves: addresses('d') });
    await lab.settle();
    expect(states(lab)).toEqual(['tv/default up', 'cli active']);
  });

  test('changing a preference, or deleting the active one, loses no packet', async () => {
    const lab = await startLab(DIAMOND);
    await lab.trees.set(tv('de', { candidates }));
    const seen = outcomes(lab);
    await lab.trees.set(tv('de', { candidates: [{ ...candidates[0], preference: 300 }, candidates[1]] }));
    expect(states(lab)).toEqual(['tv/best up', 'tv/spare active']);
    await lab.trees.set(tv('de', { candidates: [candidates[1]] }));
    expect([states(lab), lab.root('c').segments()]).toEqual([['tv/best active'], []]);
    await lab.trees.set(tv('de', { candidates: [candidates[0]] }));
    expect([states(lab), seen()]).toEqual([['tv/spare active'], ['de']]);
  });

  test('deleting a tree leaves no label anywhere', async () => {
    const lab = await startLab(DIAMOND);
    const before = tables(lab);
    await lab.trees.set(tv('de', { candidates, bandwidth: 1e6 }));
    await lab.trees.remove('tv');
    expect(tables(lab)).toEqual(before);
    lab.expectNothingLeft();
    expect(lab.site.errors).toEqual([]);
  });
});

describe('rollback', () => {
  test.each([...'abd'])('a set-up that %s refuses leaves nothing', async (id) => {
    const lab = await startLab(DIAMOND);
    lab.obstruct(id);
    await expect(lab.trees.set(tv('de'))).rejects.toMatchObject({
      code: 'instruction-failed',
      path: id,
      fromPeer: true,
    });
    lab.expectNothingLeft();
  });

  test('a join that is refused half-way leaves the tree and the policy as they were', async () => {
    const lab = await startLab('ab bc cd be ef');
    await lab.trees.set(tv('c'));
    const before = tables(lab);
    lab.obstruct('b');
    await expect(lab.trees.join('tv', [...'df'])).rejects.toThrow(/the instruction failed.*\(at b\)/);
    expect(tables(lab)).toEqual(before);
    expect([lab.trees.get('tv').leaves, lab.root('a').candidates()[0].leaves]).toEqual([
      ['c'],
      addresses('c'),
    ]);
  });

  test.each([
    ['a transit refuses', 'c', () => true, false],
    ['the root refuses to switch', 'a', ({ match }) => typeof match === 'string', false],
    ['a transit does not answer', 'c', () => true, true],
    ['the root does not answer the switch', 'a', ({ match }) => typeof match === 'string', true],
  ])('a make-before-break in which %s leaves the working tree', async (_, id, when, silent) => {
    const lab = await startLab(DIAMOND);
    await lab.trees.set(tv('de'));
    lab.changeLink('ab', { teMetric: 100 });
    const before = tables(lab);
    let answer;
    const mend = lab.obstruct(id, when, silent ? new Promise((resolve) => (answer = resolve)) : undefined);
    const failure = lab.trees.reoptimise('tv').catch((error) => error);
    await lab.clock.advance(45_000);
    expect((await failure).code).toBe(silent ? 'timeout' : 'instruction-failed');
    expect(lab.ways()).toEqual(['abd', 'abe']);
    mend();
    answer?.();
    await lab.clock.advance(130_000);
    expect(tables(lab).map((entries) => new Set(entries))).toEqual(before.map((entries) => new Set(entries)));
  });

  test('a repair goes around a router that refuses, and a leaf that refuses is served once it takes segments', async () => {
    const lab = await startLab(`${DIAMOND} af:30 fd:30`);
    const { treeId } = await lab.trees.set(tv('d'));
    lab.obstruct('c', isTree);
    const mend = lab.obstruct('e', isTree);
    lab.changeLink('ab', { up: false });
    lab.root('a').join(treeId, addresses('e'));
    await lab.settle();
    expect([lab.served(), lab.root('c').segments()]).toEqual(['d', []]);
    expect(lab.trees.get('tv').unreached).toEqual([{ leaf: 'e', cause: 'cannot-replicate' }]);
    mend();
    await lab.clock.advance(130_000);
    expect(lab.served()).toBe('de');
  });

  test('a root that refuses is asked again after a pause, though each try books bandwidth', async () => {
    const lab = await startLab(`${DIAMOND} af`);
    lab.changeLink('af', { up: false });
    for (const name of ['tv', 'radio']) await lab.trees.set(tv('df', { name, bandwidth: 8 }));
    let refused = 0;
    const mend = lab.obstruct('a', (entry) => isTree(entry) && ++refused);
    lab.changeLink('ab', { up: false });
    await lab.clock.advance(4000);
    // Two tries for each tree, each under two labels.
    expect(refused).toBeLessThanOrEqual(8);
    mend();
    await lab.clock.advance(5000);
    expect([lab.ways(), lab.ways('radio')]).toEqual([['acd'], ['acd']]);
  });

  test('a range of labels that is used up names its router', async () => {
    const range = { start: 24_000, size: 2 };
    const lab = await startLab('ab', { labels: { range } });
    await lab.trees.set(tv('b'));
    await expect(lab.trees.set({ ...tv('b'), name: 'radio' })).rejects.toThrow(/"a" has no label left/);
    expect(lab.trees.all().map(({ name }) => name)).toEqual(['tv']);
  });
});

describe('restarts', () => {
  test('a segment that is installed while its label is being freed is removed as a stray', async () => {
    const lab = await startLab('ab ac');
    const hold = (id, method) => {
      const table = lab.plane.table(id);
      const real = table[method].bind(table);
      let release;
      const gate = new Promise((resolve) => (release = resolve));
      table[method] = (what) => gate.then(() => real(what));
      return release;
    };
    const [installAtC, removeAtB] = [hold('c', 'install'), hold('b', 'remove')];
    const outcome = lab.trees.set({ name: 'tv', root: 'a', leaves: ['b', 'c'] }).catch(({ code }) => code);
    await lab.clock.advance(11_000);
    installAtC();
    await lab.settle();
    removeAtB();
    await lab.clock.advance(600_000);
    expect(await outcome).toBe('timeout');
    expect(lab.site.controller.labels.all().filter(({ owner }) => owner.startsWith('tree/'))).toEqual([]);
    expect(lab.root('c').segments()).toEqual([]);
  });

  test("a router that comes back with a label that has gone to another root's tree gets that tree's segment", async () => {
    const lab = await startLab('ac bc');
    const { treeId } = await lab.trees.set(tv('c'));
    const [{ label }] = lab.root('c').segments();
    await lab.site.stop();
    // What a PCE would have stored if it had deleted one tree and begun the next in the router's absence.
    const store = lab.cluster.open();
    await lab.settle();
    const gone = [
      ...store.entries('tree'),
      ...store.entries('labels/').filter(([key]) => key.includes('/tree/')),
    ];
    await store.commit([
      ...gone.map(([key]) => [key, undefined]),
      ['trees/radio', { name: 'radio', root: 'b', leaves: ['c'] }],
      ['labels/c/tree/radio/default/0', label],
    ]);
    await store.close();
    await lab.start();
    await lab.clock.advance(100_000);
    expect(lab.trees.get('radio').treeId).toBe(treeId);
    expect(lab.root('c').segments()).toMatchObject([{ root: addressOf('b'), label }]);
  });

  test('a new PCE takes the trees over with the same labels, and no table changes', async () => {
    const lab = await startLab(DIAMOND);
    await lab.trees.set(tv('de', { protect: 'shared', bandwidth: 8 }));
    const { treeId } = lab.root('d').add({ name: 'mvpn', leaves: addresses('ae') });
    await lab.settle();
    const before = structuredClone(tables(lab));
    const seen = outcomes(lab);
    await lab.site.stop();
    const { network } = await lab.start();
    await lab.clock.advance(200_000);
    expect([tables(lab), seen()]).toEqual([before, ['de']]);
    expect(lab.sentSince().filter((line) => !line.startsWith('PCUpd'))).toEqual([]);
    expect(lab.delivered('d', treeId)).toBe('ae');
    expect(network.booked(network.node('a').outgoing[0])).toBe(8);
  });

  test.each([...'abd'])(
    'after %s restarts, it gets back what it had and the others are not touched',
    async (id) => {
      const lab = await startLab(DIAMOND);
      const { treeId } = await lab.trees.set(tv('de'));
      const labels = lab.labels(id);
      await lab.routers[id].close();
      await lab.settle();
      lab.sentSince();
      await lab.startRouter(id);
      await lab.settle();
      expect([lab.delivered('a', treeId), lab.labels(id)]).toEqual(['de', labels]);
      expect(lab.sentSince().filter((line) => !line.endsWith(id))).toEqual([]);
    },
  );

  test('a root that restarts gets the same Tree-IDs, for a tree without leaves too, and a new tree takes none of them', async () => {
    const lab = await startLab('ab');
    const treeIds = () => ['idle', 'tv'].map((name) => lab.trees.get(name).treeId);
    for (const name of ['gone', 'tv', 'idle']) await lab.trees.set(tv(name === 'tv' ? 'b' : '', { name }));
    await lab.trees.remove('gone');
    const before = treeIds();
    await lab.routers.a.close();
    for (const name of ['new', 'newer']) await lab.trees.set(tv('b', { name }));
    await lab.startRouter('a');
    await lab.clock.advance(0);
    await Promise.all(['new', 'newer'].map((name) => lab.trees.reoptimise(name)));
    await lab.settle();
    expect([treeIds(), lab.served(), lab.served('newer')]).toEqual([before, 'b', 'b']);
  });

  test.each([
    ['a new PCE', 4189],
    ['a standby', 4190],
  ])('while %s waits for a leaf that is gone, the other leaves lose nothing', async (_, port) => {
    const lab = await startLab(DIAMOND, {
      routers: Object.fromEntries([...'abcde'].map((id) => [id, false])),
    });
    const leader = lab.site;
    await lab.startRouters();
    const { treeId } = await lab.trees.set(tv('de'));
    await lab.routers.e.close();
    await leader.stop();
    const seen = outcomes(lab, 'a', treeId);
    await lab.clock.advance(5000);
    await lab.start({ port });
    if (port !== 4189)
      for (const id of 'abcd') await lab.routers[id].connect({ port, localAddress: addressOf(id) });
    await lab.clock.advance(200_000);
    expect([seen(), lab.trees.get('tv').state]).toEqual([['de', 'd'], 'partial']);
  });

  test('a standby that cannot repair a tree while a leaf is away keeps it as it stands', async () => {
    const lab = await startLab(`${DIAMOND} bf cf:20`, {
      routers: Object.fromEntries([...'abcdef'].map((id) => [id, false])),
    });
    const leader = lab.site;
    await lab.start({ port: 4190 });
    await lab.startRouters(undefined, { ports: [4189, 4190] });
    await leader.pce.use(srP2mp).set(tv('def'));
    await lab.settle();
    const seen = outcomes(lab);
    await lab.routers.e.close();
    lab.changeLink('bf', { up: false });
    await leader.stop();
    await lab.clock.advance(1000);
    expect(lab.trees.get('tv').problem).toMatch(/cannot change while "e"/);
    await lab.clock.advance(70_000);
    expect([seen().filter((leaves) => !leaves.includes('d')), lab.served()]).toEqual([[], 'df']);
  });

  test('a new PCE waits for a router that has only a shared segment, and keeps the bypass', async () => {
    const lab = await startLab('ab ac cb ad:20 db:20');
    await lab.trees.set(tv('b', { protect: 'shared' }));
    const before = structuredClone(tables(lab));
    await lab.routers.c.close();
    await lab.site.stop();
    await lab.start();
    await lab.clock.advance(5000);
    expect(lab.trees.get('tv').problem).toBe('"c" has not yet reported what it holds');
    expect(tables(lab)[0]).toEqual(before[0]);
  });

  test('a PCE that dies at any message of a make-before-break is followed by one that leaves one whole tree', async () => {
    for (let cut = 1; cut <= 9; cut++) {
      const lab = await startLab(DIAMOND);
      await lab.trees.set(tv('de'));
      lab.changeLink('ab', { teMetric: 100 });
      const seen = outcomes(lab);
      const { pce, stop } = lab.site;
      let count = 0;
      pce.on('message', (_, way) => way === 'out' && ++count === cut && queueMicrotask(stop));
      await lab.trees.reoptimise('tv').catch(() => {});
      await lab.settle();
      await lab.start();
      await lab.clock.advance(5000);
      const { segments } = lab.trees.get('tv').candidates[0];
      expect([cut, seen(), lab.served()]).toEqual([cut, ['de'], 'de']);
      expect(lab.ids.flatMap((id) => lab.root(id).segments()).length).toBe(segments.length);
      expect(lab.site.controller.labels.all('tree/').length).toBe(segments.length);
    }
  });

  test('what was deleted while a router was away goes when it is back', async () => {
    const lab = await startLab(DIAMOND);
    await lab.trees.set(tv('de'));
    for (const id of 'ab') lab.site.sessionOf(id).close();
    await lab.trees.remove('tv');
    expect(lab.root('b').segments()).toHaveLength(1);
    await lab.clock.advance(5000);
    lab.expectNothingLeft();
  });

  test("a PCE that has lost its store removes its own trees, and builds the routers' again", async () => {
    const lab = await startLab(DIAMOND);
    await lab.trees.set(tv('de'));
    const { treeId } = lab.root('d').add({ name: 'mvpn', leaves: addresses('a') });
    await lab.settle();
    await lab.site.backing.commit(lab.site.backing.entries().map(([key]) => [key, undefined]));
    await lab.site.stop();
    await lab.start();
    await lab.clock.advance(200_000);
    expect([lab.root('a').candidates(), lab.root('e').segments(), lab.delivered('d', treeId)]).toEqual([
      [],
      [],
      'a',
    ]);
  });

  test('without any PCE, a tree lasts until the state timeout', async () => {
    const lab = await startLab(DIAMOND);
    const { treeId } = await lab.trees.set(tv('de'));
    await lab.site.stop();
    await lab.clock.advance(59_000);
    expect(lab.delivered('a', treeId)).toBe('de');
    await lab.clock.advance(2000);
    for (const id of lab.ids)
      expect([lab.root(id).candidates(), lab.root(id).segments(), lab.labels(id)]).toEqual([[], [], []]);
  });

  test('a standby gives delegations back, has the same view, and repairs the tree once it leads', async () => {
    const lab = await startLab(DIAMOND, {
      routers: Object.fromEntries([...'abcde'].map((id) => [id, false])),
    });
    const [leader, standby] = [lab.site, await lab.start({ port: 4190 })];
    await lab.startRouters(undefined, { ports: [4190, 4189] });
    const { treeId } = lab.root('a').add({ name: 'mvpn', leaves: addresses('d') });
    await leader.pce.use(srP2mp).set(tv('de'));
    await lab.settle();
    expect([lab.served(), lab.delivered('a', treeId)]).toEqual(['de', 'd']);
    expect(lab.trees.all().map(({ state }) => state)).toEqual(['up', 'up']);
    await expect(lab.trees.join('tv', ['c'])).rejects.toMatchObject({ code: 'not-leader' });
    await leader.stop();
    lab.changeLink('ab', { up: false });
    await lab.clock.advance(200_000);
    expect([lab.ways(), lab.delivered('a', treeId), standby.errors]).toEqual([['acd', 'ace'], 'd', []]);
  });

  test('a router that holds segments never skips its synchronisation', async () => {
    const enable = { 'state-sync': true };
    const lab = await startLab('ab', { enable, routers: { a: { enable }, b: { enable } } });
    await lab.trees.set(tv('b'));
    for (const id of 'ab') lab.site.sessionOf(id).close();
    await lab.clock.advance(5000);
    expect([lab.trees.get('tv').state, lab.site.errors]).toEqual(['up', []]);
  });
});

test('a leaf list too long for one message arrives whole, in both directions', async () => {
  const lab = await startLab('ab');
  // A message has room for about 16,380.
  const many = (second) => Array.from({ length: 16_500 }, (_, i) => `10.${second}.${i >> 8}.${i & 255}`);
  const { treeId } = await lab.trees.set(tv([...many(0), 'b']));
  expect(lab.root('a').candidates()[0].leaves).toEqual([...many(0), addressOf('b')]);
  expect(lab.site.sent.filter(({ objects }) => objects[1].flags?.lspFragment).length).toBe(3);
  lab.root('a').join(treeId, many(1));
  await lab.settle();
  expect(lab.trees.get('tv').leaves).toEqual([...many(0), 'b', ...many(1)]);
  expect([lab.served(), lab.site.errors]).toEqual(['b', []]);
});
