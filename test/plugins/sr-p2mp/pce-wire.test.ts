// Our PCE against routers that are scripts in hex, each with IDs of its own as in the draft's figures.
import { srP2mp } from 'pcepkit/sr-p2mp';
import { expect, test } from 'vitest';
import { addressOf, createLab, networkOf } from '../pcecc/lab.js';
import * as w from './wire.js';

const { A, ACTIVE, C, D, R, UP, ip, lsp, message, srp, PCINITIATE, PCRPT, PCUPD } = w;
const id = (instanceId, treeId = 5) => w.policyId(ip('a'), treeId, instanceId);

/** a is the root, b a transit and c the leaf. Each router's first label is 24000. */
async function start(open = w.open({ own: '' })) {
  const lab = createLab(() => networkOf('ab bc ac:50'));
  const site = await lab.startPce();
  const peers = {};
  for (const name of 'abc')
    await (peers[name] = await lab.scriptedPcc(site, name)).send(open, w.KEEPALIVE, w.END_OF_SYNC);
  await lab.settle();
  /** Checks that `name` alone has been sent just this, and answers it. */
  async function exchange(name, expected, ...answers) {
    await lab.clock.advance(20);
    const got = Object.entries(peers).flatMap(([to, peer]) =>
      w.hexOf(site.pce, peer.take()).map((text) => `${to} ${text}`),
    );
    expect(got).toEqual([`${name} ${expected}`]);
    for (const answer of answers) peers[name].connection.write(Buffer.from(answer, 'hex'));
  }
  return { lab, site, peers, exchange, trees: site.pce.use(srP2mp) };
}

const BRANCHES = {
  c: [w.attrib(0, w.LEAF), w.ero()],
  b: [w.attrib(1, w.TRANSIT), w.toward('c', 24000)],
  a: [w.leaves(5, 'c'), w.attrib(1, w.INGRESS), w.toward('b', 24000)],
};

/** The leaf picks PLSP-ID 1 and instance 21, the transit 2 and 22, and the root has 3 and 23. */
async function download({ exchange }, name, rootName, rootSrp) {
  for (const [i, router] of [...'cba'].entries()) {
    const [ccId, isRoot] = [i + 1, router === 'a'];
    const rest = [w.cci(ccId, 24000), ...BRANCHES[router]];
    const srpId = isRoot ? rootSrp : 1;
    await exchange(
      router,
      message(
        PCINITIATE,
        srp(srpId),
        isRoot ? lsp(3, A | D, rootName, id(23)) : lsp(0, A | D, name, id(0)),
        ...rest,
      ),
      message(PCRPT, srp(srpId), lsp(ccId, UP | A | D, isRoot ? rootName : name, id(20 + ccId)), ...rest),
    );
  }
}

/** The discriminator is the FNV-1a hash of "default". */
const policy = (treeId, active) =>
  w.association(w.polId(treeId), w.cpathId({ discriminator: 0x933b5bde, active }), w.preference(100));
const about = (type, srpId, flags, instanceId, active) =>
  message(
    type,
    srp(srpId),
    lsp(3, A | D | flags, 'tv/default', id(instanceId)),
    policy(5, active),
    w.leaves(5, 'c'),
  );

async function initiated() {
  const bench = await start();
  const done = bench.trees.set({ name: 'tv', root: 'a', leaves: ['c'] });
  const creation = message(
    PCINITIATE,
    srp(1),
    lsp(0, A | D, 'tv/default', id(0, 0)),
    policy(0),
    w.leaves(5, 'c'),
  );
  await bench.exchange('a', creation, about(PCRPT, 1, C, 23));
  await download(bench, 'tv/default', 'tv/default', 2);
  await bench.exchange('a', about(PCUPD, 3, 0, 23), about(PCRPT, 3, C | ACTIVE, 23, true));
  return { ...bench, status: await done };
}

test('the PCE-initiated flow of §7', async () => {
  expect((await initiated()).status).toMatchObject({
    state: 'up',
    treeId: 5,
    candidates: [{ state: 'active', instanceId: 23 }],
  });
});

test('the make-before-break flow of §7', async () => {
  const { site, trees, exchange, peers, lab } = await initiated();
  site.network.changeLink(site.network.node('a').outgoing[0], { teMetric: 100 });
  const done = trees.reoptimise('tv');
  const root = [w.cci(5, 24001), w.leaves(5, 'c'), w.attrib(1, w.INGRESS), w.toward('c', 24001)];
  const leaf = [w.cci(4, 24001), ...BRANCHES.c];
  const named = (plspId, flags, instanceId) => lsp(plspId, A | D | flags, 'tv/default', id(instanceId));
  await exchange(
    'c',
    message(PCINITIATE, srp(2), named(1, 0, 0), ...leaf),
    message(PCRPT, srp(2), named(1, UP, 31), ...leaf),
  );
  await exchange(
    'a',
    message(PCINITIATE, srp(4), named(3, 0, 0), ...root),
    message(PCRPT, srp(4), named(3, UP, 33), ...root),
  );
  await exchange(
    'a',
    about(PCUPD, 5, 0, 33),
    about(PCRPT, 5, C | ACTIVE, 33, true),
    message(PCRPT, srp(0), named(3, C | R, 23)),
  );
  const removal = (type, srpId, n) => message(type, srp(srpId, true), named(n, R, 20 + n), w.cci(n, 24000));
  await exchange('a', removal(PCINITIATE, 6, 3), removal(PCRPT, 6, 3));
  await lab.clock.advance(20);
  for (const [name, srpId, n] of [
    ['b', 2, 2],
    ['c', 3, 1],
  ]) {
    expect(w.hexOf(site.pce, peers[name].take())).toEqual([removal(PCINITIATE, srpId, n)]);
    await peers[name].send(removal(PCRPT, srpId, n));
  }
  expect((await done).candidates).toMatchObject([
    { state: 'active', instanceId: 33, segments: [{ router: 'a' }, { router: 'c' }] },
  ]);
});

test('the PCC-initiated flow of §7, leaf types 1 and 2, and the deletion of §5', async () => {
  const bench = await start();
  const { peers, exchange, trees, lab, site } = bench;
  const name = `${addressOf('a')}#5`;
  const given = w.association(w.polId(5), w.cpathId({ discriminator: 0xe70c2de5 }), w.preference(100));
  const own = (type, srpId, flags) =>
    message(type, srp(srpId), lsp(3, A | D | flags, 'b', id(23)), given, w.leaves(5, 'c'));
  const leaves = (type, ids) => message(PCRPT, lsp(3, A | D | ACTIVE, '', id(23)), w.leaves(type, ids));
  // As in the figure, the first report has no association, and the PCE gives one.
  await peers.a.send(message(PCRPT, lsp(3, A | D, 'b', id(23)), w.leaves(5, 'c')));
  await exchange('a', own(PCUPD, 1, 0), own(PCRPT, 1, 0));
  await download(bench, `${name}/b`, 'b', 2);
  await exchange('a', own(PCUPD, 3, 0), own(PCRPT, 3, ACTIVE));
  await peers.a.send(leaves(1, 'yz'), leaves(2, 'y'));
  expect(trees.get(name)).toMatchObject({ state: 'partial', leaves: ['c', addressOf('z')] });

  await peers.a.send(message(PCRPT, lsp(3, D | R, '', w.ZERO)));
  const removal = (type) => message(type, srp(4, true), lsp(3, A | D | R, 'b', id(23)), w.cci(3, 24000));
  await exchange('a', removal(PCINITIATE), removal(PCRPT));
  await lab.clock.advance(20);
  for (const router of 'bc')
    expect(peers[router].take()).toMatchObject([{ kind: 'PCInitiate', objects: [{ remove: true }, {}, {}] }]);
  expect([trees.all(), site.errors]).toEqual([[], []]);
});

test('a tree that is not delegated is shown and left alone', async () => {
  const { peers, trees, lab } = await start();
  await peers.a.send(message(PCRPT, lsp(3, A, 'static', id(23)), w.leaves(5, 'c')));
  await lab.settle();
  expect(trees.all()).toMatchObject([
    { state: 'waiting', problem: 'the root has not delegated it to this PCE' },
  ]);
  expect(Object.values(peers).flatMap((peer) => peer.take())).toEqual([]);
});

test('a router cannot have a tree built for another root', async () => {
  const { peers, trees, lab } = await start();
  await peers.b.send(message(PCRPT, lsp(3, A | D, 'x', id(23)), w.leaves(5, 'c')));
  await lab.settle();
  expect([trees.all(), Object.values(peers).flatMap((peer) => peer.take())]).toEqual([[], []]);
});

test.each([
  ['the S flag', { pcecc: 1 }, '6/14'],
  ['the N flag', { stateful: 5 }, '19/11'],
])(
  "without %s, RFC 8623's checks refuse the draft's report, and end the session",
  async (_, options, error) => {
    const { peers } = await start(w.open(options));
    expect(
      w.errorsIn(await peers.a.send(message(PCRPT, lsp(3, A | D, 'x', id(23)), w.leaves(5, 'c')))),
    ).toEqual([error]);
    expect(peers.a.ended).toBe(true);
  },
);
