import { addressHop, Iro } from 'pcepkit/paths';
import { bindingLabel, PCECC, pcecc } from 'pcepkit/pcecc';
import { describe, expect, test } from 'vitest';
import { addressOf, createLab, networkOf } from './lab.js';

const LABELS_ONLY = { enable: { 'pcecc-sr': false } };

const through = (id) => [Iro({ subobjects: [{ ...addressHop(addressOf(id)), loose: true }] })];

/** From a to d by b, or at more cost by c. */
async function square(options = LABELS_ONLY, routerOptions = {}) {
  const lab = createLab(() => networkOf('ab bd ac:20 cd'));
  const pce = await lab.startPce(options);
  await lab.startRouters(undefined, routerOptions);
  const by = (id) => pce.route('a', 'd', { setupType: PCECC, objects: through(id) }).hops;
  const web = { name: 'web', destination: addressOf('d') };
  async function initiate(lsp = { setupType: PCECC, hops: by('b') }) {
    const created = await pce.database.initiate(pce.sessionOf('a'), { ...web, ...lsp });
    await lab.settle();
    return created;
  }
  return { ...lab, ...pce, by, web, initiate, everyLabel: () => [...'abcd'].flatMap(lab.labels) };
}

const steps = (sent) =>
  sent.map(({ kind, to, objects }) => {
    const what = objects.some(({ kind }) => kind === 'cci') ? (objects[0].remove ? 'clean' : 'labels') : kind;
    return `${what} ${to.at(-1)}`;
  });

describe('an LSP', () => {
  test('that the PCE initiates gets its labels from the egress back, and then a PCUpd', async () => {
    const { initiate, sent, trace, errors } = await square();
    sent.length = 0;
    expect((await initiate()).operational).toBe('up');
    expect(steps(sent)).toEqual(['PCInitiate 1', 'labels 4', 'labels 2', 'labels 1', 'PCUpd 1']);
    expect([trace('a', 'web'), errors]).toEqual([['abd'], []]);
  });

  test('that a PCC delegates is computed and downloaded, and leaves no label when it goes', async () => {
    const { routers, web, settle, trace, everyLabel, backing, errors } = await square();
    const lsp = routers.a.lsps.add({ ...web, source: addressOf('a'), setupType: PCECC, delegate: true });
    await settle();
    expect([lsp.operational, trace('a', 'web')]).toEqual(['up', ['abd']]);
    routers.a.lsps.remove(lsp);
    await settle();
    expect([everyLabel(), backing.entries('label'), errors]).toEqual([[], [], []]);
  });

  test('delivers at every step of a make-before-break', async () => {
    const { initiate, by, database, pce, sent, trace, settle, labels } = await square();
    const lsp = await initiate();
    const seen = new Set();
    pce.on('message', () => void seen.add(trace('a', 'web').join()));
    sent.length = 0;
    await database.update(lsp, { hops: by('c') });
    await settle();
    expect(steps(sent).join()).toBe('labels 4,labels 3,labels 1,PCUpd 1,clean 1,clean 2,clean 4');
    expect([[...seen], labels('b'), labels('d').length]).toEqual([['abd', 'acd'], [], 1]);
  });

  test('moves by itself when a link fails', async () => {
    const { initiate, network, settle, trace } = await square();
    await initiate();
    network.changeLink(network.node('b').outgoing[1], { up: false });
    await settle();
    expect(trace('a', 'web')).toEqual(['acd']);
  });

  test('keeps its path, and no new label, if a router refuses', async () => {
    const { initiate, by, database, plane, settle, trace, everyLabel, controller } = await square();
    const lsp = await initiate();
    const before = everyLabel();
    plane.table('c').install = () => Promise.reject(new Error('full'));
    await expect(database.update(lsp, { hops: by('c') })).rejects.toMatchObject({
      code: 'instruction-failed',
    });
    await settle();
    expect([trace('a', 'web'), everyLabel(), controller.labels.all().length]).toEqual([['abd'], before, 2]);
  });

  test('does not take an async pccAllocates for a yes', async () => {
    const lab = await square({ ...LABELS_ONLY, labels: { pccAllocates: async () => false } });
    await lab.initiate().catch(() => {});
    expect(lab.everyLabel()).toEqual([]);
  });

  test('takes the labels that routers choose, and new ones when one is withdrawn or changed', async () => {
    const lab = await square({ ...LABELS_ONLY, labels: { pccAllocates: () => true } });
    await lab.initiate();
    expect(lab.plane.trace('a', 'web')[0].stacks).toEqual([[], [100000], [100000]]);
    for (const next of [undefined, 100500]) {
      await lab.routers.b.pcc.use(pcecc).relabel(lab.labels('b')[0], next);
      await lab.settle();
      expect([lab.trace('a', 'web'), lab.everyLabel().length, lab.errors]).toEqual([['abd'], 3, []]);
    }
  });

  test('gets the same label back to a transit router that restarted', async () => {
    const { initiate, routers, startRouters, labels, trace } = await square();
    await initiate();
    const before = labels('b');
    await routers.b.close();
    await startRouters(['b']);
    expect([labels('b'), trace('a', 'web')]).toEqual([before, ['abd']]);
  });

  test('keeps its labels through a restart of the PCE, and loses them at the state timeout', async () => {
    const { initiate, stop, startPce, clock, everyLabel, trace } = await square();
    await initiate();
    const before = everyLabel();
    await stop();
    const next = await startPce(LABELS_ONLY);
    await clock.advance(100_000);
    expect([everyLabel(), trace('a', 'web'), next.errors]).toEqual([before, ['abd'], []]);
    await next.stop();
    await clock.advance(59_000);
    expect(everyLabel()).toEqual(before);
    await clock.advance(2000);
    expect(everyLabel()).toEqual([]);
  });

  test('that one PCE left half set up is finished by the next', async () => {
    const lab = await square({ ...LABELS_ONLY, labels: { maxPerSecond: 1 } });
    const lsp = await lab.initiate();
    lab.database.update(lsp, { hops: lab.by('c') }).catch(() => {});
    await lab.clock.advance(0);
    lab.cluster.beforeCommit = () => Promise.reject(new Error('dead'));
    await lab.stop();
    lab.cluster.beforeCommit = undefined;
    expect((await lab.startPce(LABELS_ONLY)).backing.entries('label-paths/')).toHaveLength(2);
    await lab.clock.advance(5000);
    expect([lab.trace('a', 'web'), lab.everyLabel().length]).toEqual([['abd'], 3]);
  });

  test('is not routed over a router that takes no labels', async () => {
    const lab = createLab(() => networkOf('ab bd ac:20 cd'));
    const { route } = await lab.startPce();
    await lab.startRouter('b', { plain: true });
    await lab.startRouters([...'acd']);
    expect(route('a', 'd', { setupType: PCECC }).nodes.map(({ id }) => id)).toEqual([...'acd']);
  });
});

describe('a binding SID', () => {
  test('stands for an SR path, follows it, and is freed with it', async () => {
    const { initiate, route, controller, database, trace, settle, labels } = await square({});
    const lsp = await initiate({ hops: route('a', 'd').hops });
    const label = await controller.bind(lsp);
    expect([bindingLabel(lsp.object.tlvs), trace('a', [label])]).toEqual([label, ['abd']]);
    await database.update(lsp, { hops: route('a', 'd', { objects: through('c') }).hops });
    expect(trace('a', [label])).toEqual(['acd']);
    await database.remove(lsp);
    await settle();
    expect([labels('a').includes(label), controller.labels.all('binding/')]).toEqual([false, []]);
  });

  test('is given to a PCC that asks, and can be taken away', async () => {
    const { initiate, routers, settle, trace, controller, labels } = await square();
    const lsp = await initiate();
    const errors = [];
    routers.a.pcc.on('error', ({ code }) => errors.push(code));
    routers.a.pcc.use(pcecc).requestBinding(routers.a.lsps.get('web'));
    await settle();
    expect(errors).toEqual([]);
    expect(trace('a', [bindingLabel(lsp.object.tlvs)])).toEqual(['abd']);
    await controller.unbind(lsp);
    expect([labels('a'), controller.labels.all('binding/')]).toEqual([['web'], []]);
  });
});

describe('the allocator', () => {
  test('gives an owner one label at a router, and says when a range is used up', async () => {
    const { labels } = (await square({ ...LABELS_ONLY, labels: { range: { start: 500, size: 2 } } }))
      .controller;
    const take = (...owners) => labels.transact((change) => owners.map((owner) => change.take('a', owner)));
    await expect(take('x', 'y', 'z')).rejects.toThrow('"a" has no label left in 500 to 501');
    expect(labels.all()).toEqual([]);
    expect((await Promise.all([take('x'), take('y', 'x')])).flat()).toEqual([500, 501, 500]);
    await labels.transact((change) => change.release('a', 'x'));
    expect([await take('z'), labels.get('a', 'x')]).toEqual([[500], undefined]);
  });

  test('allocates nothing on a standby', async () => {
    const { controller } = await (await square()).startPce({ port: 4190 });
    await expect(controller.labels.transact((change) => change.take('a', 'x'))).rejects.toMatchObject({
      code: 'not-leader',
    });
  });

  test('refuses a stored label that is none', async () => {
    const { backing, stop, startPce } = await square();
    await backing.commit({ 'labels/a/x': 'seven' });
    await stop();
    await expect(startPce()).rejects.toThrow('"labels/a/x" does not hold a label');
  });
});
