// RFC 8623: the reports of its §6.6, in hex.
import { builtins } from 'pcepkit/builtins';
import { Lsp, Srp } from 'pcepkit/stateful';
import { P2mpInitiation, P2mpReport, P2mpUpdate, statefulP2mp } from 'pcepkit/stateful-p2mp';
import { connectPair } from 'pcepkit/testing';
import { expect, onTestFinished, test } from 'vitest';
import { addressOf, createLab, networkOf } from '../pcecc/lab.js';
import {
  D,
  END_OF_SYNC,
  ero,
  errorsIn,
  F,
  ip,
  KEEPALIVE,
  leaves,
  lsp,
  message,
  object,
  open,
  PCINITIATE,
  PCRPT,
  PCUPD,
  R,
  tlv,
  UP,
  word,
} from '../sr-p2mp/wire.js';

const identifiers = (lspId) => tlv(32, `${ip('a')} ${word(lspId, 4)} 0001 ${ip('a')} 00000009`);
const s2ls = (state) => object(41, 1, word(state));
const report = (flags, lspId, ...objects) =>
  message(PCRPT, lsp(1, flags, 'tv', identifiers(lspId)), ...objects);
const group = (type, ids, state) => leaves(type, ids) + s2ls(state) + ero();

async function start(options = {}, enable = {}, flags = '000001c5') {
  const lab = createLab(() => networkOf('ab'));
  const site = await lab.startPce({ plugins: [statefulP2mp(options)], enable });
  const peer = await lab.scriptedPcc(site);
  await peer.send(message(1, object(1, 1, `20000000 ${tlv(16, flags)}`)), KEEPALIVE, END_OF_SYNC);
  const states = () =>
    site.pce
      .use(statefulP2mp)
      .all()
      .map(({ leaves }) => Object.fromEntries(leaves));
  return { peer, states, lab };
}

test('a PCE keeps the state of each leaf, through fragments, changes and a make-before-break', async () => {
  const { peer, states } = await start();
  await peer.send(report(UP | F, 1, group(4, 'bc', 1)), report(UP, 1, group(4, 'd', 0)));
  expect(states()).toEqual([{ [addressOf('b')]: 'up', [addressOf('c')]: 'up', [addressOf('d')]: 'down' }]);
  await peer.send(report(UP, 2, group(2, 'bc', 1), group(3, 'd', 2)), report(R, 1, group(4, 'd', 0)));
  expect(states()).toEqual([{ [addressOf('d')]: 'active' }]);
  expect([await peer.send(report(R, 2, group(4, 'd', 0))), states()]).toEqual([[], []]);
});

test('the state of an actual path counts, and not that of the intended one', async () => {
  const { peer, states } = await start();
  const [bandwidth, rro] = [object(5, 1, '00000000'), object(8, 1, `0108 ${ip('b')} 2000`)];
  const actual = [bandwidth, leaves(4, 'b'), s2ls(1), rro];
  expect(await peer.send(report(UP, 1, group(4, 'b', 0), ...actual, bandwidth))).toEqual([]);
  expect(states()).toEqual([{ [addressOf('b')]: 'up' }]);
});

test('it counts wherever it stands, also against the state of the tree', async () => {
  const { peer, states } = await start();
  const actual = [leaves(4, 'b'), s2ls(0), object(8, 1, `0108 ${ip('b')} 2000`)];
  expect(await peer.send(report(0, 1, ...actual, group(4, 'b', 1)))).toEqual([]);
  expect(states()).toEqual([{ [addressOf('b')]: 'down' }]);
});

test('the name of a new tree may stand in the first fragment alone', async () => {
  const { peer, states } = await start();
  const last = message(PCRPT, lsp(1, UP, '', identifiers(1)), group(4, 'c', 1));
  expect(await peer.send(report(UP | F, 1, group(4, 'b', 1)), last)).toEqual([]);
  expect(states()).toHaveLength(1);
});

test('without the M flag a delegation gets 19/1 and no update (§5.2), and the tree is kept', async () => {
  const { peer, states } = await start({}, {}, '00000041');
  const answers = await peer.send(report(UP | D, 1, group(3, 'b', 1)));
  expect([answers.map(({ kind }) => kind), errorsIn(answers)]).toEqual([['PCErr'], ['19/1']]);
  expect(states()).toHaveLength(1);
});

test('neither side sends what the flags do not allow (§9)', async () => {
  const plugins = builtins.filter(({ id }) => id !== 'sr-p2mp');
  const { pceSession, pccSession, close } = await connectPair({ plugins });
  onTestFinished(close);
  const objects = [Srp({ srpId: 1 }), Lsp({ plspId: 1 })];
  expect(() => pccSession.send(P2mpReport, objects)).toThrow('the N flag');
  expect(() => pceSession.send(P2mpUpdate, objects)).toThrow('the M flag');
  expect(() => pceSession.send(P2mpInitiation, objects)).toThrow('the P flag');
});

test.each([
  ['an update without the M flag', PCUPD, 0x145, [leaves(3, 'b'), ero()], '19/12', true],
  ['an initiation without the P flag', PCINITIATE, 0xc5, [leaves(1, 'b'), ero()], '19/13', true],
  ['an update without END-POINTS', PCUPD, 0x1c5, [ero()], '6/3', false],
  ['an initiation without END-POINTS', PCINITIATE, 0x1c5, [ero()], '6/3', false],
])('a PCC refuses %s', async (_, type, stateful, objects, error, ends) => {
  const { peer } = await createLab(() => networkOf('ab')).scriptedPce('a', open({ stateful }));
  const head = [object(33, 1, word(0) + word(1)), lsp(type === PCUPD ? 1 : 0, 0, 'tv')];
  expect([errorsIn(await peer.send(message(type, ...head, ...objects))), peer.ended]).toEqual([
    [error],
    ends,
  ]);
});

test('it declines a delegation', async () => {
  const { peer } = await start();
  expect(await peer.send(report(UP | D, 1, group(3, 'b', 1)))).toMatchObject([
    {
      kind: 'PCUpd',
      objects: [{}, { plspId: 1, delegate: false }, { leafType: 'keep' }, { subobjects: [] }],
    },
  ]);
});

test.each([
  ['no S2LS', report(UP, 1, leaves(4, 'b'), ero()), '6/13', false],
  ['no END-POINTS', report(UP, 1, s2ls(1), ero()), '6/3', false],
  ['a leaf that is up in a tree that is down', report(0, 1, group(4, 'b', 1)), '10/22', false],
  ['no identifiers', message(PCRPT, lsp(1, UP, 'tv'), group(4, 'b', 1)), '6/14', true],
])('a report with %s is refused', async (_, text, error, ends) => {
  const { peer, states } = await start();
  expect([errorsIn(await peer.send(text)), peer.ended, states()]).toEqual([[error], ends, []]);
});

test('a PCE that has the plugin switched off takes no tree', async () => {
  const { peer, states } = await start({}, { 'stateful-p2mp': false });
  expect([errorsIn(await peer.send(report(UP, 1, group(4, 'b', 1)))), states()]).toEqual([['6/11'], []]);
});

test('a report whose last fragment never comes gets 18/2', async () => {
  const { peer, lab } = await start();
  await peer.send(report(UP | F, 1, group(4, 'b', 1)));
  await lab.clock.advance(30_000);
  expect(errorsIn(peer.take())).toEqual(['18/2']);
});

test('a PCC with too many leaves loses its session', async () => {
  const { peer } = await start({ maxLeavesPerPeer: 2 });
  expect((await peer.send(report(UP, 1, group(4, 'bcd', 1)))).map(({ kind }) => kind)).toEqual([
    'PCNtf',
    'Close',
  ]);
});
