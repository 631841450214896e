import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { compute } from 'pcepkit/compute';
import { expect, test, vi } from 'vitest';
import { addressOf, createLab, END_OF_SYNC, KEEPALIVE, networkOf, open } from './lab.js';

setFlagsFromString('--expose-gc');
const gc = runInNewContext('gc');

test('a PCE lets go of its first session once that has ended', async () => {
  const lab = createLab(() => networkOf('ab'));
  const { sessionOf } = await lab.startPce();
  await lab.startRouters();
  const first = new WeakRef(sessionOf('a'));
  sessionOf('a').close();
  await lab.clock.advance(200_000);
  gc();
  expect(first.deref()).toBeUndefined();
});

test('routers that leave together, with their nodes, do not each cost a look at all the others', async () => {
  const ids = [...'abcdefghijklmnopqrst'];
  const lab = createLab(() =>
    networkOf(
      ids
        .slice(1)
        .map((id) => `a${id}`)
        .join(' '),
    ),
  );
  const { pce, network, controller, sessionOf } = await lab.startPce({ enable: { 'pcecc-sr': false } });
  await lab.startRouters();
  const lookUps = vi.spyOn(pce.use(compute), 'nodeOf');
  for (const id of ids) {
    sessionOf(id).close();
    await lab.clock.advance(0);
    expect(controller.routers.ready(id)).toBeUndefined();
  }
  for (const id of ids) network.removeNode(id);
  expect(lookUps.mock.calls.length).toBeLessThanOrEqual(ids.length);
});

test('of two sessions of one router, the one that is left counts', async () => {
  const lab = createLab(() => networkOf('ab', { a: { addresses: [addressOf('z')] } }));
  const started = await lab.startPce();
  for (const id of 'az') await (await lab.scriptedPcc(started, id)).send(open(), KEEPALIVE, END_OF_SYNC);
  expect(started.controller.routers.ready('a')).toBe(started.sessionOf('a'));
  started.sessionOf('a').close();
  await lab.clock.advance(0);
  expect(started.controller.routers.ready('a').address).toBe(addressOf('z'));
});
