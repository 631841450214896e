// Seeded runs in which a connection stops at any message, for longer than the PCE waits, and then goes on or is cut.
import { seededRandom } from 'pcepkit/testing';
import { expect, onTestFinished, test, vi } from 'vitest';
import { roundsOf } from '../../rounds.js';
import { addressOf, networkOf, startLab } from './lab.js';

const RING = 'ab bc cd de ea ac:15 bd:15';
const [ROUTERS, ROOTS] = [[...'abcde'], [...'ab']];
/** With all of them down, every router can still be reached. */
const FRAIL = ['ab', 'ac', 'bd'];
const PAUSES_MS = [0, 5, 15, 60, 2000, 6000, 11_000, 22_000, 35_000];
/** The longer ones end around the state timeout. */
const ABSENCES_MS = [300, 300, 59_500, 70_000];
const STEPS = 40;

function slowTables(lab, random) {
  for (const table of ROUTERS.map((id) => lab.plane.table(id))) {
    for (const name of ['install', 'remove']) {
      table[name] = async (argument) => {
        const ms = (random() < 0.02 ? 15_000 : 20) * random();
        if (random() < 0.4) await new Promise((resolve) => lab.clock.after(ms, resolve));
        Object.getPrototypeOf(table)[name].call(table, argument);
      };
    }
  }
}

test.each(Array.from({ length: roundsOf(8) }, (_, i) => i + 1))(
  'after late and lost messages, no handler has thrown and every tree heals (seed %i)',
  async (seed) => {
    const random = seededRandom(seed);
    const pick = (list) => list[Math.floor(random() * list.length)];
    // The pause before a router reconnects is random too.
    const jitter = vi.spyOn(Math, 'random').mockImplementation(seededRandom(-seed));
    onTestFinished(() => jitter.mockRestore());

    const lab = await startLab(RING);
    const [bugs, down, holds] = [new Set(), new Set(), new Map()];
    let trap;
    const begin = (change) => void change.catch((error) => error.code || bugs.add(error.stack));
    const watch = (speaker) =>
      speaker.on('error', ({ code, message }) => code === 'handler-failed' && bugs.add(message));
    function watchPce() {
      watch(lab.site.pce);
      lab.site.pce.on('message', ({ kind }, _, { address }) => {
        if (!trap || kind === 'Keepalive' || trap.messages--) return;
        const id = ROUTERS.find((one) => addressOf(one) === address);
        const key = `${trap.way} ${id}`;
        if (!holds.has(key)) holds.set(key, lab.holdBack(trap.way, id));
        trap = undefined;
      });
    }
    function end(how, keys) {
      for (const key of keys) {
        holds.get(key)?.[how]();
        holds.delete(key);
      }
    }

    const events = {
      set() {
        const root = pick(ROOTS);
        const leaves = ROUTERS.filter((id) => id !== root && random() < 0.5);
        begin(lab.trees.set({ name: root, root, leaves, protect: pick([false, true, 'shared']) }));
      },
      remove: () => begin(lab.trees.remove(pick(ROOTS))),
      link() {
        const ends = pick(FRAIL);
        if (!down.delete(ends)) down.add(ends);
        lab.changeLink(ends, { up: !down.has(ends) });
      },
      hold() {
        trap = { messages: Math.floor(random() * 14), way: pick(['to', 'to', 'from']) };
        events[pick(['set', 'link'])]();
      },
      release: () => end('release', [pick([...holds.keys()])]),
      cut: () => end('cut', [pick([...holds.keys()])]),
      async restartPce() {
        end('cut', [...holds.keys()]);
        await lab.site.stop();
        await lab.clock.advance(pick(ABSENCES_MS));
        await lab.start({ network: networkOf(RING) });
        watchPce();
        for (const ends of down) lab.changeLink(ends, { up: false });
      },
    };
    // Not both, since a slow table would carry out for a new router what the old one had begun.
    if (seed % 2) slowTables(lab, random);
    else {
      events.restartRouter = async () => {
        const id = pick(ROUTERS);
        end('cut', [`to ${id}`, `from ${id}`]);
        await Promise.all([lab.routers[id].close(), lab.clock.advance(pick(ABSENCES_MS))]);
        begin(lab.startRouter(id));
        watch(lab.routers[id].pcc);
      };
    }

    watchPce();
    for (const id of ROUTERS) watch(lab.routers[id].pcc);
    for (let step = 0; step < STEPS; step++) {
      await events[pick([...Object.keys(events), 'set', 'hold', 'hold', 'release', 'release'])]();
      await lab.clock.advance(pick(PAUSES_MS));
    }
    trap = undefined;
    end('release', [...holds.keys()]);
    await lab.clock.advance(300_000);

    const trees = lab.trees.all();
    expect([...bugs]).toEqual([]);
    for (const { name, problem, policy } of trees)
      expect([name, problem, lab.served(name)]).toEqual([name, undefined, policy.leaves.join('')]);
    const held = ROUTERS.flatMap((id) => lab.root(id).segments()).filter(({ root }) => root !== '0.0.0.0');
    expect(held).toHaveLength(trees.flatMap(({ candidates }) => candidates[0].segments).length);
    for (const { name } of trees) begin(lab.trees.remove(name));
    await lab.clock.advance(200_000);
    lab.expectNothingLeft();
  },
);
