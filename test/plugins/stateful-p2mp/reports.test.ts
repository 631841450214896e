// RFC 8623: the reports of its §6.6, in hex.
import { statefulP2mp } from 'pcepkit/stateful-p2mp';
import { expect, test } from 'vitest';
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
  PCRPT,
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

async function start(options = {}, enable = {}) {
  const lab = createLab(() => networkOf('ab'));
  const site = await lab.startPce({ plugins: [statefulP2mp(options)], enable });
  const peer = await lab.scriptedPcc(site);
  await peer.send(message(1, object(1, 1, `20000000 ${tlv(16, '000001c5')}`)), KEEPALIVE, END_OF_SYNC);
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
