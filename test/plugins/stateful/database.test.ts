import { describe, expect, test } from 'vitest';
import { END_OF_SYNC, HEAD, labels, ourPce, pceWithLsp, pcrpt, report, track } from './support.js';

const syncing = (plspId, more) => pcrpt(report(plspId, { sync: true, ...more }));

describe('synchronisation', () => {
  test('ends with the marker, and not before', async () => {
    const { join, lsps } = await ourPce();
    const peer = await join();
    const done = track(lsps.whenSynchronised(peer.session));
    await peer.send(syncing(1), syncing(2));
    expect([done.state, lsps.isSynchronised(peer.session), lsps.size]).toEqual(['pending', false, 2]);
    await peer.send(END_OF_SYNC);
    expect([done.state, lsps.isSynchronised(peer.session)]).toEqual(['resolved', true]);
  });

  test('leaves nothing behind when it is cut short', async () => {
    const { join, lsps, changes, timers } = await ourPce();
    const peer = await join();
    const done = track(lsps.whenSynchronised(peer.session));
    await peer.send(syncing(1));
    await peer.drop();
    expect(changes).toEqual(['added lsp1', 'removed lsp1']);
    expect([done.code, lsps.size, timers()]).toEqual(['closed', 0, 0]);
  });

  test('holds requests back, and drops those that were given up', async () => {
    const { join, lsps, get, clock } = await ourPce();
    const peer = await join();
    await peer.send(syncing(1));
    const late = track(lsps.update(get('lsp1'), { hops: labels(1001) }, { timeoutMs: 10 }));
    track(lsps.update(get('lsp1'), { hops: labels(1002) }));
    await clock.advance(10);
    expect([late.code, await peer.tell()]).toEqual(['timeout', []]);
    expect(await peer.ask(END_OF_SYNC)).toMatchObject([{ kind: 'PCUpd', hops: labels(1002) }]);
  });

  test('after a reconnection matches LSPs by name, and drops the rest at the marker', async () => {
    const { sync, join, lsps, get, changes, timers } = await ourPce();
    const first = await sync([report(1, { name: 'a' }), report(2, { name: 'b' }), report(3, { name: 'c' })]);
    const a = get('a');
    await first.drop();
    const second = await join();
    changes.length = 0;
    await second.send(syncing(2, { name: 'a' }), syncing(1, { name: 'b' }), syncing(3, { name: 'd' }));
    expect(lsps.size).toBe(4);
    await second.send(END_OF_SYNC);
    expect(changes).toEqual(['changed a', 'changed b', 'added d', 'removed c']);
    expect(lsps.byId(second.session, 2)).toBe(a);
    expect(lsps.byId(second.session, 3).name).toBe('d');
    expect(lsps.byId(first.session, 2)).toBeUndefined();
    expect(timers()).toBe(0);
  });
});

describe('the LSPs of a PCC that went away', () => {
  test('are remembered for retainMs, out of our control', async () => {
    const { peer, lsp, lsps, clock, changes } = await pceWithLsp({}, { retainMs: 5000 });
    await peer.drop();
    await clock.advance(4999);
    expect(lsp).toMatchObject({ session: undefined, delegated: false, hops: labels(16001) });
    await expect(lsps.update(lsp, {})).rejects.toMatchObject({ code: 'bad-state' });
    expect(changes).toEqual(['changed lsp1']);
    await clock.advance(1);
    expect(changes).toEqual(['changed lsp1', 'removed lsp1']);
  });

  test('go at once with retainMs 0', async () => {
    const { peer, changes } = await pceWithLsp({}, { retainMs: 0 });
    await peer.drop();
    expect(changes).toEqual(['removed lsp1']);
  });

  test('are all undelegated by the time that a watcher hears of one', async () => {
    const { sync, lsps } = await ourPce();
    const peer = await sync([report(1), report(2)]);
    const counts = [];
    lsps.watch(() => counts.push(lsps.all({ delegated: true }).length));
    await peer.drop();
    expect(counts).toEqual([0, 0]);
  });

  test('leave no timer when the PCE closes', async () => {
    const { peer, pce, timers } = await pceWithLsp();
    await peer.drop();
    await pce.close();
    expect(timers()).toBe(0);
  });
});

test.each([
  [undefined, ['a', 'b', 'c']],
  [{ peer: HEAD }, ['a', 'b']],
  [{ peer: '192.0.2.77' }, []],
  [{ delegated: false }, ['b']],
  [{ setupType: 1, operational: 'up' }, ['a']],
  [{ name: 'c', initiated: undefined }, ['c']],
])('all(%o) finds %o', async (filter, names) => {
  const { sync, lsps } = await ourPce();
  await sync([report(1, { name: 'a' }), report(2, { name: 'b', setupType: 0, delegate: false })]);
  await sync([report(1, { name: 'c', operational: 'down' })], { address: '192.0.2.2' });
  expect(lsps.all(filter).map(({ name }) => name)).toEqual(names);
});

describe('a watcher', () => {
  test('hears nothing once it is stopped', async () => {
    const { peer, lsps } = await pceWithLsp();
    const heard = [];
    const stop = lsps.watch((_, { name }) => heard.push(name));
    await peer.send(pcrpt(report(2)));
    stop();
    await peer.send(pcrpt(report(3)));
    expect(heard).toEqual(['lsp2']);
  });

  test('that throws or rejects costs neither the report nor the other watchers', async () => {
    const { peer, lsps, errors } = await pceWithLsp();
    const heard = [];
    lsps.watch(() => JSON.parse('{'));
    lsps.watch(async () => JSON.parse('{'));
    lsps.watch((change) => heard.push(change));
    expect(await peer.tell(pcrpt(report(2)))).toEqual([]);
    expect(heard).toEqual(['added']);
    expect(errors.map(({ code }) => code)).toEqual(['handler-failed', 'handler-failed']);
  });
});
