// One PCE, and routers that come and go.
import { Keepalive } from 'pcepkit';
import { LspDbVersion, stateSync } from 'pcepkit/state-sync';
import { scriptedPeer, settle } from 'pcepkit/testing';
import { expect, onTestFinished, test, vi } from 'vitest';
import {
  ascii,
  DELEGATE,
  lsp,
  namedLsp,
  object,
  open,
  report,
  SR_ERO,
  SR_TYPES,
  srp,
  SYNC,
  tlv,
  UP,
} from '../policies/wire.js';
import { ourPce, summary } from '../stateful/support.js';

const [S, D, CREATE] = [0x2, 0x10, 0x80];
const version = (value) => tlv(23, value.toString(16).padStart(16, '0'));
const opening = (id, ...tlvs) => open(S | D, SR_TYPES, tlv(24, ascii(id)), ...tlvs);
const synchronisation = (flags, at) => [
  report(srp(0), namedLsp(1, UP | SYNC | flags, version(at)), SR_ERO),
  report(lsp(0, 0, version(at)), object(7)),
];

async function site() {
  const side = await ourPce({ plugins: [stateSync], settings: { enable: { 'state-sync': true } } });
  onTestFinished(() => side.pce.close());
  /** Connects from 10.0.0.`host` and sends an Open. */
  async function dial(host, message) {
    const to = { host: '127.0.0.1', port: 4189, localAddress: `10.0.0.${host}` };
    const router = scriptedPeer(await side.transport.connect(to), side.pce.codec);
    return Object.assign(router, { greeting: await router.send(message) });
  }
  async function arrive(host, id, flags = 0) {
    const router = await dial(host, opening(id));
    await router.send(Keepalive(), ...synchronisation(flags, 1));
    return router;
  }
  async function leave(...routers) {
    for (const { connection } of routers) connection.end();
    await settle();
  }
  return { ...side, dial, arrive, leave };
}

test('a router that comes or goes costs no look at the others', async () => {
  const { pce, lsps, arrive, leave } = await site();
  const sessions = vi.spyOn(pce.constructor.prototype, 'sessions', 'get');
  onTestFinished(() => sessions.mockRestore());
  const remembers = vi.spyOn(lsps.sync, 'remembers');
  const routers = [];
  while (routers.length < 50) routers.push(await arrive(routers.length + 1, `r${routers.length}`));
  await leave(...routers);
  expect(sessions).not.toHaveBeenCalled();
  expect(remembers.mock.calls.length).toBeLessThanOrEqual(4 * routers.length);
});

test('a version is offered for as long as the LSPs are remembered', async () => {
  const { arrive, leave, dial, clock } = await site();
  await leave(await arrive(1, 'early'));
  await clock.advance(100_000);
  await leave(await arrive(2, 'late'));
  await clock.advance(30_000);
  await leave(await arrive(3, 'last'));
  const offered = async (host, id) =>
    (await dial(host, opening(id))).greeting[0].objects[0].tlvs.filter(
      ({ kind }) => kind === LspDbVersion.kind,
    );
  expect([await offered(1, 'early'), await offered(2, 'late')]).toMatchObject([[], [{ version: 1n }]]);
});

test('a router that returns from another address leaves no LSPs at the old one (RFC 8232 §3.2.1)', async () => {
  const { lsps, arrive, leave } = await site();
  await leave(await arrive(1, 'mover'), await arrive(2, 'other'));
  await leave(await arrive(3, 'mover'));
  await arrive(4, 'mover');
  expect(lsps.all().map(({ peer }) => peer)).toEqual(['10.0.0.2', '10.0.0.4']);
});

test('it leaves alone a router that has since taken its old address', async () => {
  const { lsps, arrive, leave } = await site();
  await leave(await arrive(1, 'mover'));
  await leave(await arrive(1, 'heir'));
  await arrive(2, 'mover');
  expect(lsps.all().map(({ peer }) => peer)).toEqual(['10.0.0.1', '10.0.0.2']);
});

test('the identifier of a session that is up gets 20/7 (RFC 8232 §3.3.2)', async () => {
  const { arrive, dial } = await site();
  await arrive(1, 'twin');
  const second = await dial(2, opening('twin'));
  expect([summary(second.greeting), second.ended]).toEqual([['Open', '20/7'], true]);
});

test('so does the later of two that open at once, and the first keeps its identifier', async () => {
  const { dial } = await site();
  const [first, second] = [await dial(1, opening('twin')), await dial(2, opening('twin'))];
  expect(await first.send(Keepalive())).toEqual([]);
  expect(summary(await second.send(Keepalive()))).toEqual(['20/7', 'Close']);
  expect(summary((await dial(3, opening('twin'))).greeting)).toEqual(['Open', '20/7']);
});

test('an initiated LSP that went to another PCE meanwhile is not taken as revoked (RFC 8281 §6)', async () => {
  const { lsps, arrive, leave, dial } = await site();
  await leave(await arrive(1, 'r', CREATE | DELEGATE));
  const router = await dial(1, opening('r', version(3)));
  expect(await router.send(Keepalive(), ...synchronisation(CREATE, 3))).toEqual([]);
  expect(lsps.all()).toMatchObject([{ initiated: true, delegated: false }]);
});
