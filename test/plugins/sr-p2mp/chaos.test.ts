// Seeded runs in which nothing waits for anything: faults and changes overlap, and only then may the network heal.
import { seededRandom } from 'pcepkit/testing';
import { expect, onTestFinished, test, vi } from 'vitest';
import { roundsOf } from '../../rounds.js';
import { MESH, networkOf, startLab, UNABLE } from './lab.js';

const SEEDS = Array.from({ length: roundsOf(1) }, (_, i) => i + 1);
const [ROUNDS, STEPS] = [2, 16];
const [ROUTERS, LEAVES] = [[...'abcdefghij'], [...'bcdfghi']];
const PAUSES_MS = [0, 5, 15, 30, 60, 200, 2000, 12_000];
/** A restart of the PCE takes a few hundred. */
const MOST_MESSAGES_IN_A_STEP = 700;

const designsFor = (seed) => ({
  cheap: { root: 'a', objective: 'cheapest', protect: 'shared', bandwidth: 8 },
  guarded: { root: 'a', protect: seed % 2 ? 'shared' : true },
  doubled: {
    root: 'j',
    candidates: [
      { name: 'tree', preference: 200 },
      { name: 'spray', spray: true },
    ],
  },
  plain: { root: 'e', bandwidth: 8 },
});

/** Makes label tables slow, and on demand refuse or stall. `changed` is called after each change to one. */
function unreliableTables(lab, random, changed) {
  const troubles = new Map();
  for (const id of lab.ids) {
    const table = lab.plane.table(id);
    for (const name of ['install', 'remove']) {
      table[name] = async (argument) => {
        const isUnicast = argument.outputs?.some((output) => 'toward' in output);
        if (!isUnicast) await troubles.get(id)?.strike();
        if (random() < 0.5) await new Promise((resolve) => lab.clock.after(20 * random(), resolve));
        Object.getPrototypeOf(table)[name].call(table, argument);
        changed();
      };
    }
  }
  function mend(id) {
    troubles.get(id)?.end?.();
    troubles.delete(id);
  }
  return {
    mend,
    refuse(id) {
      mend(id);
      troubles.set(id, { strike: () => Promise.reject(new Error('the table is full')) });
    },
    stall(id) {
      mend(id);
      let end;
      const ended = new Promise((resolve) => (end = resolve));
      troubles.set(id, { strike: () => ended, end });
    },
  };
}

/** Every tree is whole under its first Tree-ID, and no router or label is left over. */
function expectHealed(lab, trees) {
  for (const { name, root, treeId } of trees) {
    const status = lab.trees.get(name);
    const leaves = status.policy.leaves.toSorted().join('');
    expect([name, lab.delivered(root, treeId), status.treeId, status.problem]).toEqual([
      name,
      leaves,
      treeId,
      undefined,
    ]);
  }
  const shown = lab.trees.all().flatMap(({ candidates }) => candidates.flatMap(({ segments }) => segments));
  const held = ROUTERS.flatMap((id) => lab.root(id).segments());
  const shared = held.filter(({ root }) => root === '0.0.0.0');
  const { labels } = lab.site.controller;
  expect([labels.all('tree/').length, held.length - shared.length, labels.all('bypass/').length]).toEqual([
    shown.length,
    shown.length,
    shared.length,
  ]);
}

test.each(SEEDS)(
  'amid faults of links, routers, the store and the PCE, no leaf gets two copies, and every tree heals (seed %i)',
  async (seed) => {
    const random = seededRandom(seed);
    const pick = (list) => list[Math.floor(random() * list.length)];
    // The pause before a router reconnects is random too.
    const jitter = vi.spyOn(Math, 'random').mockImplementation(seededRandom(-seed));
    onTestFinished(() => jitter.mockRestore());

    const lab = await startLab(MESH, { routers: { k: UNABLE, l: UNABLE } });
    const trees = [];
    for (const [name, design] of Object.entries(designsFor(seed)))
      trees.push(await lab.trees.set({ name, leaves: ['b', 'h'], ...design }));

    const faults = new Set();
    const tables = unreliableTables(lab, random, () => {
      for (const { name, root, treeId } of trees)
        if (/(.)\1/.test(lab.delivered(root, treeId))) faults.add(`two copies in ${name}`);
    });
    const down = [];
    const diskError = new Error('the disk is full');
    let [storeFails, unsettled] = [false, 0];

    function breakStore({ backing }) {
      const commit = backing.commit.bind(backing);
      backing.commit = (...changes) =>
        storeFails && random() < 0.5 ? Promise.reject(diskError) : commit(...changes);
    }
    /** A change may fail, but only in words, and it must end. */
    function begin(change) {
      unsettled++;
      change
        .catch((error) => error.code || error === diskError || faults.add(error.stack))
        .finally(() => unsettled--);
    }

    const events = {
      join: () => begin(lab.trees.join(pick(trees).name, [pick(LEAVES)])),
      leave: () => begin(lab.trees.leave(pick(trees).name, [pick(LEAVES)])),
      optimise: () => begin(lab.trees.reoptimise(pick(trees).name)),
      link() {
        const ends = pick(MESH.split(' ')).slice(0, 2);
        if (down.length > 2 || down.includes(ends)) lab.changeLink(down.shift(), { up: true });
        else lab.changeLink(down[down.push(ends) - 1], { up: false });
      },
      disconnect: () => lab.site.sessionOf(pick(ROUTERS))?.close(),
      refuse: () => tables.refuse(pick(ROUTERS)),
      stall: () => tables.stall(pick(ROUTERS)),
      mend: () => ROUTERS.forEach(tables.mend),
      store: () => (storeFails = !storeFails),
      async restartRouter() {
        const id = pick(ROUTERS);
        tables.mend(id);
        await lab.routers[id].close();
        await lab.clock.advance(300);
        await lab.startRouter(id);
      },
      async restartPce() {
        await lab.site.stop();
        breakStore(await lab.start({ network: networkOf(MESH) }));
        for (const ends of down) lab.changeLink(ends, { up: false });
      },
    };
    const likely = ['join', 'join', 'leave', 'link', 'link'];

    breakStore(lab.site);
    for (let round = 0; round < ROUNDS; round++) {
      const story = Array.from({ length: STEPS }, () => pick([...Object.keys(events), ...likely]));
      for (const event of story) {
        await events[event]();
        lab.site.sent.length = 0;
        await lab.clock.advance(pick(PAUSES_MS));
        expect(lab.site.sent.length, event).toBeLessThan(MOST_MESSAGES_IN_A_STEP);
      }
      events.mend();
      storeFails = false;
      for (const ends of down.splice(0)) lab.changeLink(ends, { up: true });
      await lab.clock.advance(200_000);
      const bugs = lab.site.errors.filter((error) => (error.cause ?? error) instanceof TypeError);
      expect([[...faults], bugs, unsettled], story.join()).toEqual([[], [], 0]);
      expectHealed(lab, trees);
    }
    for (const { name } of trees) begin(lab.trees.remove(name));
    await lab.clock.advance(5000);
    lab.expectNothingLeft();
  },
);
