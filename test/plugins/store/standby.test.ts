import { PcepError } from 'pcepkit';
import { Lsp, PCInitiate, Srp, StatefulErrors } from 'pcepkit/stateful';
import { expect, test } from 'vitest';
import { site, via } from './site.js';

const WEB = {
  name: 'web',
  source: '192.0.2.1',
  destination: '192.0.2.4',
  hops: via('b', 'd'),
  delegate: true,
  operational: 'up',
};

/** The PCE on port 1 leads. */
async function pair(order) {
  const { pce, router, ...rest } = site();
  const [first, second] = [await pce(1), await pce(2)];
  const a = await router(order);
  a.lsps.add(WEB);
  await rest.pass(0);
  const holders = () => [first, second].map(({ lsps }) => lsps.all({ delegated: true }).length);
  return { first, second, a, holders, ...rest };
}

test('a standby sends no instruction, however it is built, but still reports errors', async () => {
  const { second, a, pass } = await pair([1, 2]);
  const [session] = second.speaker.sessions;
  const raw = PCInitiate({ objects: [Srp({ srpId: 9, remove: true }), Lsp({ plspId: 0 })] });
  await expect(
    second.lsps.initiate(session, { name: 'new', destination: WEB.destination, hops: WEB.hops }),
  ).rejects.toMatchObject({
    code: 'not-leader',
  });
  expect(() => session.send(raw)).toThrow('does not lead');
  const heard = [];
  a.pcc.on('error', ({ code }) => void heard.push(code));
  session.sendError(new PcepError(StatefulErrors.ReportFailed), [Srp({ srpId: 9 })]);
  await pass(0);
  expect([second.sent, heard]).toEqual([[], [StatefulErrors.ReportFailed.kind]]);
});

test('a delegation that goes to the standby first ends up with the leader, on its path', async () => {
  const { holders, a, first, second } = await pair([2, 1]);
  expect([holders(), a.lsps.get('web').hops, first.errors, second.errors]).toEqual([
    [1, 0],
    WEB.hops,
    [],
    [],
  ]);
});

test('a deposed leader hands its delegations to the next, and no session drops', async () => {
  const { cluster, holders, pass, first, second } = await pair([1, 2]);
  cluster.depose();
  await pass(0);
  expect(holders()).toEqual([0, 1]);
  await pass(70);
  expect([holders(), first.downs, second.downs, first.errors, second.errors]).toEqual([
    [0, 1],
    [],
    [],
    [],
    [],
  ]);
});

test('a new leader that had declined a delegation has it before the state timeout', async () => {
  const { cluster, holders, pass, first } = await pair([2, 1]);
  cluster.depose();
  await pass(45);
  expect([holders(), first.downs]).toEqual([[0, 1], []]);
});

test('a standby that had declined a delegation is offered it again when the leader is gone', async () => {
  const { cluster, holders, pass, first, second } = await pair([2, 1]);
  cluster.depose();
  await first.speaker.close();
  await pass(31);
  expect([holders()[1], second.downs]).toEqual([1, []]);
});

test('a lone PCE that loses the lead and wins it back gets its delegations again', async () => {
  const { cluster, pce, router, pass } = site();
  const only = await pce(1);
  (await router([1])).lsps.add(WEB);
  await pass(0);
  cluster.depose();
  await pass(45);
  expect(only.lsps.all({ delegated: true })).toHaveLength(1);
});

test('a delegation in the synchronisation is returned after it', async () => {
  const { pce, router, pass } = site();
  const [, standby] = [await pce(1), await pce(2)];
  const a = await router([]);
  a.lsps.add(WEB);
  await a.connect({ port: 2, localAddress: '192.0.2.1' });
  await pass(1);
  expect([standby.sent, standby.errors, a.lsps.get('web').delegatedTo]).toEqual([['PCUpd'], [], undefined]);
});
