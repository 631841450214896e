import { builtins } from 'pcepkit/builtins';
import { addressHop } from 'pcepkit/paths';
import { SrHop } from 'pcepkit/sr-mpls';
import { stateSync } from 'pcepkit/state-sync';
import { stateful } from 'pcepkit/stateful';
import { connectPair, seededRandom, settle } from 'pcepkit/testing';
import { describe, expect, onTestFinished, test } from 'vitest';
import {
  answers,
  hexOf,
  lsp,
  namedLsp,
  object,
  open,
  REMOVE,
  report,
  scriptedController,
  scriptedRouter,
  SR_ERO,
  SR_TYPES,
  srp,
  SYNC,
  tlv,
  UP,
  update,
} from '../policies/wire.js';

const ENABLED = { enable: { 'state-sync': true } };
const [S, T, F] = [0x2, 0x8, 0x20];
const version = (value) => tlv(23, value.toString(16).padStart(16, '0'));
const path = (label) => ({ hops: [SrHop({ label })] });

async function site(options = {}) {
  const side = { ...ENABLED, plugins: [stateSync(options)] };
  const pair = await connectPair({ plugins: builtins, pce: side, pcc: side });
  onTestFinished(pair.close);
  const { pce, pcc, clock } = pair;
  const [database, lsps, sync] = [pce.use(stateful), pcc.use(stateful), pce.use(stateSync)];
  const add = (name) => lsps.add({ name, source: '192.0.2.1', destination: '192.0.2.9', ...path(16009) });
  ['a', 'b', 'c'].forEach(add);
  await settle();
  const reported = [];
  pce.on('message', ({ objects }, direction) => {
    if (direction === 'in')
      reported.push(...objects.filter(({ kind }) => kind === 'lsp').map(({ plspId }) => plspId));
  });
  const view = (all) => all.map(({ name, hops }) => `${name} ${hops[0].label}`).sort();

  /** Gives the mode of the next session, and the PLSP-IDs that it reported. */
  async function reconnect(meanwhile = () => {}) {
    pce.sessions[0].close();
    await settle();
    await meanwhile();
    reported.length = 0;
    for (let tries = 0; tries < 30 && !pce.sessions.some(database.isSynchronised); tries++)
      await clock.advance(2500);
    expect(view(database.all())).toEqual(view(lsps.all()));
    return [sync.modeOf(pce.sessions[0]), [...reported]];
  }
  return { ...pair, database, lsps, sync, add, reported, reconnect };
}

describe('after a reconnection', () => {
  test('nothing is reported if nothing changed', async () => {
    expect(await (await site()).reconnect()).toEqual(['skipped', []]);
  });

  test('only what changed is reported, removals too', async () => {
    const { reconnect, lsps, add } = await site();
    const meanwhile = () => [lsps.update(lsps.get('b'), path(16005)), lsps.remove(lsps.get('c')), add('d')];
    expect(await reconnect(meanwhile)).toEqual(['incremental', [2, 3, 4, 0]]);
  });

  test('an RSVP-TE LSP that was signalled and removed meanwhile is gone', async () => {
    const { reconnect, lsps } = await site();
    const hops = [addressHop('192.0.2.9')];
    const brief = lsps.add({ name: 'brief', source: '192.0.2.1', destination: '192.0.2.9', hops });
    await settle();
    const meanwhile = () => [lsps.update(brief, { operational: 'up' }), lsps.remove(brief)];
    expect(await reconnect(meanwhile)).toEqual(['incremental', [4, 0]]);
  });

  test.each([[{ incremental: false }], [{ maxRemovals: 0 }]])(
    'with %j everything is reported',
    async (options) => {
      const { reconnect, lsps } = await site(options);
      expect(await reconnect(() => lsps.remove(lsps.get('c')))).toEqual(['full', [1, 2, 0]]);
    },
  );

  test('the PCE agrees with the PCC, whatever changed before, during and after the break', async () => {
    const { reconnect, lsps, add, clock } = await site({ maxRemovals: 3 });
    const random = seededRandom(1);
    const below = (limit) => Math.floor(random() * limit);
    function churn() {
      for (let left = below(4) * below(4); left > 0; left--) {
        const name = 'abcdef'[below(6)];
        if (!lsps.get(name)) add(name);
        else if (below(2)) lsps.remove(lsps.get(name));
        else lsps.update(lsps.get(name), path(16000 + below(99)));
      }
    }
    const modes = new Set();
    for (let round = 0; round < 80; round++) {
      // A session that has lasted resets the back-off.
      await clock.advance(10_000);
      churn();
      if (below(2)) await settle();
      modes.add((await reconnect(churn))[0]);
    }
    expect(modes).toEqual(new Set(['skipped', 'incremental', 'full']));
  });
});

test('a PCE can ask for one LSP again, or for all', async () => {
  const { sync, database, pceSession, reported } = await site();
  const b = database.get('192.0.2.1', 'b');
  expect(await sync.refresh(b)).toBe(b);
  await sync.resynchronise(pceSession);
  expect([reported, database.size]).toEqual([[2, 1, 2, 3, 0], 3]);
});

describe('a PCE with a scripted router', () => {
  const start = (opening, plugins) => scriptedRouter(opening, { ...ENABLED, synchronise: false, plugins });
  const reportOf = (flags, ...tlvs) => report(srp(0), namedLsp(1, UP | flags, ...tlvs), SR_ERO);

  test.each([
    ['a report with no version', reportOf(SYNC), '6/12'],
    ['version 0', reportOf(SYNC, version(0)), '20/6'],
    ['the highest version', reportOf(SYNC, version(2n ** 64n - 1n)), '20/6'],
    ['a synchronisation that is skipped without cause', reportOf(0, version(5)), '20/2'],
  ])('ends the session for %s', async (_, first, error) => {
    const { router } = await start(open(S, SR_TYPES, version(5)));
    expect([answers(await router.send(first))[0], router.ended]).toEqual([error, true]);
  });

  test('refuses a report before its trigger, which has PLSP-ID 0, the SYNC flag and an empty ERO', async () => {
    let allow;
    const { router } = await start(open(F, SR_TYPES), [
      stateSync({ beforeTrigger: () => new Promise((resolve) => (allow = resolve)) }),
    ]);
    expect(answers(await router.send(reportOf(SYNC)))).toEqual(['20/3']);
    allow();
    expect(await router.send()).toMatchObject([
      { kind: 'PCUpd', objects: [{ srpId: 1 }, { plspId: 0, sync: true }, { subobjects: [] }] },
    ]);
  });

  test('removes an LSP that a resynchronisation leaves out', async () => {
    const { pce, router, session, database } = await start(open(T, SR_TYPES));
    const marker = report(lsp(0, 0), object(7));
    await router.send(reportOf(SYNC), marker);
    const done = pce.use(stateSync).resynchronise(session);
    expect([answers(await router.send()), database.size]).toEqual([['PCUpd'], 1]);
    await Promise.all([router.send(marker), done]);
    expect(database.size).toBe(0);
  });

  test('offers nothing unless it is enabled for that peer', async () => {
    const { greeting } = await scriptedRouter(open(S | T | F, SR_TYPES));
    const [, flags] = /00100004(.{8})/.exec(hexOf(greeting));
    expect(parseInt(flags, 16) & 0x3a).toBe(0);
  });
});

describe('a PCC with a scripted controller', () => {
  const trigger = (id) => update(srp(7), lsp(id, SYNC), object(7));

  test('waits for the trigger, and puts its version in each report', async () => {
    const { controller, greeting } = await scriptedController(open(S | F, SR_TYPES), ENABLED);
    expect(answers(greeting)).toEqual(['Open', 'Keepalive']);
    expect(hexOf(await controller.send(trigger(0)))).toContain(version(1));
  });

  test('refuses a trigger that was not negotiated', async () => {
    const { controller } = await scriptedController(open(0, SR_TYPES), ENABLED);
    expect(answers(await controller.send(trigger(0)))).toEqual(['20/4']);
  });

  test('answers for an LSP that this PCE was never told of, with P and I clear (RFC 8231 §7)', async () => {
    const { controller, lsps } = await scriptedController(open(T, SR_TYPES), ENABLED);
    lsps.add({ name: 'rsvp', source: '192.0.2.1', destination: '192.0.2.9' });
    const flagged = '21 13 0014  00000000 00000007  001c 0004 00000001';
    const answer = await controller.send(update(flagged, lsp(1, SYNC), object(7)));
    expect(hexOf(answer)).toBe(report(srp(7), lsp(1, REMOVE, tlv(18, '00'.repeat(16))), object(7)));
  });

  test('reports an LSP that it does not have as removed', async () => {
    const { controller } = await scriptedController(open(T, SR_TYPES), ENABLED);
    expect(await controller.send(trigger(9))).toMatchObject([
      { objects: [{ srpId: 7 }, { plspId: 9, remove: true }, {}] },
    ]);
  });
});
