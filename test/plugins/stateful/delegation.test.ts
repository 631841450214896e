import { endPoints } from 'pcepkit/paths';
import { describe, expect, test } from 'vitest';
import { adoption, creation, HEAD, holdInstalls, labels, ourPcc, pccWithLsp, pcupd } from './support.js';

const SECOND = { host: '127.0.0.2' };
const giveBack = (srpId, plspId) => pcupd(srpId, plspId, { delegate: false, hops: [] });

/** `lsp1` has a path from the PCE, which has also created `new` with PLSP-ID 2. */
async function steered(options) {
  const side = await pccWithLsp({}, options);
  await side.peer.send(pcupd(1, 1), creation(2, 'new'));
  side.calls.length = 0;
  return { ...side, created: side.lsps.get('new') };
}

describe('delegating', () => {
  test('gives an LSP to one PCE at a time', async () => {
    const { peer, join, lsps, lsp } = await pccWithLsp();
    const second = await join(SECOND);
    expect([peer.synced[0].delegate, second.synced[0].delegate]).toEqual([true, false]);
    expect(await second.tell(pcupd(1, 1))).toEqual(['19/1']);
    lsps.delegate(lsp, second.session);
    expect([await peer.ask(), await second.ask()]).toMatchObject([
      [{ delegate: false }],
      [{ delegate: true }],
    ]);
  });

  test('to a passive PCE is refused', async () => {
    const { peer, lsps, lsp } = await pccWithLsp({}, {}, { capability: {} });
    expect(() => lsps.delegate(lsp, peer.session)).toThrow(/cannot take/);
  });

  test('moves a returned LSP to the next PCE, and stops when all have declined', async () => {
    const { peer, join, lsps, lsp, calls } = await pccWithLsp();
    const second = await join(SECOND);
    expect(await peer.ask(pcupd(1, 1, { delegate: false }))).toMatchObject([{ srpId: 1, delegate: false }]);
    expect(await second.ask(giveBack(1, 1))).toMatchObject([
      { delegate: true },
      { srpId: 1, delegate: false },
    ]);
    expect([lsp.delegatedTo, calls]).toEqual([undefined, []]);
    lsps.delegate(lsp);
    expect(lsp.delegatedTo).toBe(peer.session.peer);
  });

  test('offers a returned LSP again on the next session', async () => {
    const { peer, join } = await pccWithLsp();
    await peer.send(giveBack(1, 1));
    await peer.drop();
    expect((await join()).synced[0].delegate).toBe(true);
  });
});

describe('revoking', () => {
  test("keeps the PCE's path until the state timeout, then restores the operator's", async () => {
    const { peer, lsps, lsp, clock, calls } = await steered();
    lsps.revoke(lsp);
    await clock.advance(59_999);
    expect(await peer.ask()).toMatchObject([{ delegate: false, hops: labels(17001) }]);
    await clock.advance(1);
    expect(await peer.ask()).toMatchObject([{ delegate: false, hops: labels(16001) }]);
    expect(calls).toEqual(['install lsp1 16001']);
  });

  test('lets an update under way finish, refuses those behind it, and still times out', async () => {
    const { peer, lsps, lsp, clock, calls, forwarding } = await pccWithLsp();
    const release = holdInstalls(forwarding);
    await peer.send(pcupd(1, 1), pcupd(2, 1, { hops: labels(17002) }));
    lsps.revoke(lsp);
    release();
    expect(await peer.tell()).toEqual(['PCRpt', 'PCRpt', '19/1']);
    await clock.advance(60_000);
    expect(calls).toEqual(['install lsp1 17001', 'install lsp1 16001']);
  });

  test('restores what the operator changed meanwhile, and nothing that the PCE set', async () => {
    const { peer, lsps, lsp, clock } = await pccWithLsp();
    await peer.send(pcupd(1, 1, { administrative: false }));
    lsps.update(lsp, { bandwidth: 8 });
    lsps.update(lsp, { hops: labels(16002) });
    lsps.revoke(lsp);
    await clock.advance(60_000);
    expect(lsp).toMatchObject({
      hops: labels(16002),
      administrative: true,
      attributes: [{ bytesPerSecond: 1 }],
    });
  });

  test('is refused for an initiated LSP', async () => {
    const { lsps, created } = await steered();
    expect(() => lsps.revoke(created)).toThrow(/stays with the PCE/);
  });
});

describe('losing the PCE', () => {
  test('changes nothing if it is back within the redelegation timeout', async () => {
    const { peer, join, clock, timers, calls } = await steered();
    const second = await join(SECOND);
    await peer.drop();
    await clock.advance(29_999);
    const kept = { delegate: true, hops: labels(17001) };
    expect((await join()).synced).toMatchObject([kept, { ...kept, create: true }, { plspId: 0 }]);
    expect([timers(), calls, await second.tell()]).toEqual([0, [], []]);
  });

  test.each([30_000, 60_000])(
    'hands its LSPs to another PCE after 30 s, with a state timeout of %i',
    async (stateTimeoutMs) => {
      const { peer, join, clock, timers, calls } = await steered({ stateTimeoutMs });
      const second = await join(SECOND);
      await peer.drop();
      await clock.advance(30_000);
      expect(await second.ask()).toMatchObject([
        { plspId: 1, delegate: true },
        { plspId: 2, delegate: true },
      ]);
      expect([timers(), calls]).toEqual([0, []]);
    },
  );

  test('drops its requests that had not started', async () => {
    const { peer, join, forwarding } = await steered();
    const release = holdInstalls(forwarding);
    await peer.send(pcupd(3, 2), giveBack(4, 2));
    await peer.drop();
    const next = await join();
    release();
    expect(await next.ask()).toMatchObject([{ srpId: 0, plspId: 2, delegate: true }]);
  });

  test('hands its LSPs on if it comes back passive', async () => {
    const { peer, join } = await steered();
    const second = await join(SECOND);
    await peer.drop();
    expect((await join({ capability: {} })).synced).toMatchObject([
      { sync: true },
      { sync: true },
      { plspId: 0 },
    ]);
    expect(await second.ask()).toMatchObject([{ delegate: true }, { delegate: true }]);
  });

  test('removes what it set at the state timeout', async () => {
    const { peer, lsps, lsp, clock, calls } = await steered();
    await peer.drop();
    await clock.advance(59_999);
    expect([lsp.delegatedTo, calls]).toEqual([undefined, []]);
    await clock.advance(1);
    expect(calls).toEqual(['install lsp1 16001', 'remove new']);
    expect(lsps.all()).toMatchObject([{ name: 'lsp1', hops: labels(16001) }]);
  });

  test('keeps what it set with an infinite state timeout, for a PCE that comes later', async () => {
    const { peer, join, clock, calls } = await steered({ stateTimeoutMs: Infinity });
    await peer.drop();
    await clock.advance(1e9);
    expect((await join(SECOND)).synced).toMatchObject([
      { delegate: true },
      { delegate: true },
      { plspId: 0 },
    ]);
    expect(calls).toEqual([]);
  });

  test('reports a failure of forwarding at the state timeout', async () => {
    const { peer, forwarding, clock, errors } = await steered();
    forwarding.remove = () => JSON.parse('{');
    await peer.drop();
    await clock.advance(60_000);
    expect(errors).toMatchObject([{ code: 'handler-failed' }]);
  });
});

describe('an orphan', () => {
  async function orphaned() {
    const side = await steered();
    await side.peer.send(giveBack(3, 2));
    return side;
  }

  test('is removed at the state timeout', async () => {
    const { peer, clock } = await orphaned();
    await clock.advance(60_000);
    expect(await peer.ask()).toMatchObject([{ name: 'new', remove: true }]);
  });

  test('can be adopted, which stops its timer', async () => {
    const { peer, timers } = await orphaned();
    expect(await peer.ask(adoption(4, 2))).toMatchObject([
      { srpId: 4, plspId: 2, delegate: true, create: true },
    ]);
    expect(timers()).toBe(0);
  });

  test('can be made, adopted and updated in one write', async () => {
    const { peer } = await steered();
    expect(await peer.ask(giveBack(3, 2), adoption(4, 2), pcupd(5, 2))).toMatchObject([
      { srpId: 3, delegate: false },
      { srpId: 4, delegate: true },
      { srpId: 5, delegate: true },
    ]);
  });

  test('is taken over by a creation with its name, but not to another destination', async () => {
    const { peer, timers } = await orphaned();
    expect(await peer.tell(creation(4, 'new', { ends: endPoints(HEAD, '10.9.9.9') }))).toEqual(['23/1']);
    const answers = await peer.ask(creation(5, 'new', { hops: labels(17002) }));
    expect(answers).toMatchObject([{ srpId: 5, plspId: 2, delegate: true, hops: labels(17002) }]);
    expect(timers()).toBe(0);
  });

  test('still times out if that creation fails', async () => {
    const { peer, clock, forwarding, lsps } = await orphaned();
    forwarding.install = () => JSON.parse('{');
    expect(await peer.tell(creation(4, 'new'))).toEqual(['24/2']);
    await clock.advance(60_000);
    expect(lsps.get('new')).toBeUndefined();
  });

  test('is the only LSP that can be adopted', async () => {
    const { join, add } = await steered();
    add('static');
    const second = await join(SECOND);
    expect(await second.tell(adoption(1, 9), adoption(2, 2), adoption(3, 3))).toEqual([
      '19/3',
      '19/1',
      '19/9',
    ]);
  });
});

describe('closing', () => {
  test('leaves no timer', async () => {
    const { pcc, timers } = await steered();
    await pcc.close();
    expect(timers()).toBe(0);
  });

  test('leaves no timer though an installation ends afterwards', async () => {
    const { pcc, add, join, clock, timers, forwarding } = ourPcc();
    add('lsp1', { delegate: true });
    const release = holdInstalls(forwarding);
    await (await join()).send(pcupd(1, 1), giveBack(2, 1));
    await pcc.close();
    release();
    await clock.advance(0);
    expect(timers()).toBe(0);
  });
});
