// test/fixtures/state-1 is a state folder as a release wrote it. It is never made anew: each later version must open it.
import { cpSync, readFileSync } from 'node:fs';
import { intents } from 'pcepkit/intents';
import { openStore } from 'pcepkit/store';
import { expect, test } from 'vitest';
import { folderWith } from '../../cli/run.js';
import { addressOf, startLab } from '../sr-p2mp/lab.js';

const WRITTEN = JSON.parse(readFileSync('test/fixtures/state-1.json', 'utf8'));

async function recordsOfFixture() {
  const folder = folderWith({});
  cpSync('test/fixtures/state-1', folder, { recursive: true });
  const store = await openStore(folder);
  const records = store.entries('');
  await store.close();
  return records;
}

test('a state of format 1 opens whole', async () => {
  expect(Object.fromEntries(await recordsOfFixture())).toEqual(WRITTEN);
});

test('a PCE carries on from it, with the same policies, tree and SIDs', async () => {
  const lab = await startLab('ab bd ac:20 cd:20', { routers: { a: false, b: false, c: false, d: false } });
  await lab.site.backing.commit(await recordsOfFixture());
  await lab.site.stop();
  const { pce, errors, controller } = await lab.start();
  expect(controller.labels.all('lsp/').map(({ label }) => label)).toEqual([24004, 24005]);
  await lab.startRouters(['d', 'c', 'b', 'a']);
  await lab.clock.advance(10_000);

  const [gold, explicit] = [pce.use(intents).get('a', 'gold/é'), pce.use(intents).get('b', 'explicit')];
  expect(gold).toMatchObject({
    state: 'accepted',
    lsp: { operational: 'up', bandwidth: 1e6 },
    policy: { colour: 100, bindingSid: 30000 },
  });
  expect(explicit).toMatchObject({ state: 'accepted', lsp: { hops: [{ address: addressOf('d') }] } });
  expect([lab.trees.get('tv').treeId, lab.served()]).toEqual([WRITTEN['tree-ids/tv'], 'cd']);
  for (const id of 'bcd') expect(lab.trace('a', [16000 + WRITTEN[`sids/node/${id}`].sid])[0].at(-1)).toBe(id);
  // These routers start empty, so the policy has to wait for their SIDs.
  expect(errors.filter(({ message }) => !message.includes('the SIDs that the network has'))).toEqual([]);
});
