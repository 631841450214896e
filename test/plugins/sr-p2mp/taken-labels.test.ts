// Labels of the PCE's range that a router uses for something that the PCE knows nothing of.
import { pcecc } from 'pcepkit/pcecc';
import { expect, test } from 'vitest';
import { startLab } from './lab.js';

const TV = { name: 'tv', root: 'a', leaves: ['d', 'e'], protect: 'shared' };
const NETWORK = 'ab bd be ac:20 cb:20';

const take = (lab, id, match) =>
  lab.routers[id].pcc.use(pcecc).table.install('a static route', { match, outputs: [] });

test.each([...'abcd'])('a new tree passes over a label that %s has taken', async (id) => {
  const lab = await startLab(NETWORK);
  const own = lab.site.controller.labels.all().filter(({ router }) => router === id);
  await take(lab, id, Math.max(...own.map(({ label }) => label)) + 1);
  await lab.trees.set(TV);
  expect(lab.ways()).toEqual(['abd', 'abe']);
  lab.changeLink('ab', { up: false }, lab.plane.network);
  expect(lab.ways()).toEqual(['acbd', 'acbe']);
  await lab.trees.remove('tv');
  await lab.settle();
  lab.expectNothingLeft();
});

// A label that others send to is given up only once they no longer do, and the router is then left alone for a while.
test.each([
  ['a', 1000],
  ['b', 130_000],
  ['c', 130_000],
  ['d', 130_000],
])('a tree gets other labels at %s, which restarts with its own taken', async (id, ms) => {
  const lab = await startLab(NETWORK);
  await lab.trees.set(TV);
  const labels = lab
    .root(id)
    .segments()
    .map(({ label }) => label);
  await lab.routers[id].close();
  await lab.settle();
  await lab.startRouter(id);
  for (const label of labels) await take(lab, id, label);
  await lab.clock.advance(ms);
  expect([lab.trees.get('tv').problem, lab.ways()]).toEqual([undefined, ['abd', 'abe']]);
  lab.changeLink('ab', { up: false }, lab.plane.network);
  expect(lab.ways()).toEqual(['acbd', 'acbe']);
});
