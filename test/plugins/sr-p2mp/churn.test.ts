// Seeded runs. What should be delivered comes from a breadth-first search of the wiring, and what is from the label tables.
import { seededRandom } from 'pcepkit/testing';
import { expect, test } from 'vitest';
import { roundsOf } from '../../rounds.js';
import { addressOf, MESH, networkOf, startLab, UNABLE } from './lab.js';

const LEAVES = [...'bcdefghij'];
const STEPS = roundsOf(250);

function connected({ plane }, root) {
  const seen = new Set([plane.network.node(root)]);
  for (const node of seen) for (const { up, target } of node.outgoing) if (up) seen.add(target);
  return new Set([...seen].map(({ id }) => id));
}

test.each(Array.from({ length: roundsOf(4) }, (_, i) => i + 1))(
  'through many joins, leaves and failures, every connected leaf gets exactly one copy (seed %i)',
  async (seed) => {
    const random = seededRandom(seed);
    const pick = (list) => list[Math.floor(random() * list.length)];
    const lab = await startLab(() => networkOf(MESH), { routers: { k: UNABLE, l: UNABLE } });
    const initiated = (name, root, design) => ({
      root,
      async start() {
        return (await lab.trees.set({ name, root, leaves: [], ...design })).treeId;
      },
      change: (verb, leaf) => lab.trees[verb](name, [leaf]),
      optimise: () => lab.trees.reoptimise(name),
      end: () => lab.trees.remove(name),
    });
    const trees = [
      initiated('protected', 'a', {
        objective: 'cheapest',
        protect: seed % 2 ? 'shared' : true,
        bandwidth: 8,
      }),
      initiated('doubled', 'j', {
        candidates: [
          { name: 'tree', preference: 200 },
          { name: 'spray', spray: true },
        ],
      }),
      {
        root: 'e',
        start: () => lab.root('e').add({ name: 'mvpn', treeId: 7 }).treeId,
        change: (verb, leaf) => lab.root('e')[verb](7, [addressOf(leaf)]),
        optimise: () => lab.trees.reoptimise(`${addressOf('e')}#7`),
        end: () => lab.root('e').remove(7),
      },
    ];
    for (const tree of trees) Object.assign(tree, { treeId: await tree.start(), leaves: new Set() });
    await lab.settle();

    const faults = [];
    let steady = new Map();
    lab.atEveryStep(() => {
      for (const [tree, kept] of steady) {
        const got = lab.delivered(tree.root, tree.treeId);
        if (/(.)\1/.test(got) || kept.some((leaf) => !got.includes(leaf)))
          faults.push(`${tree.root}: ${got} for ${kept}`);
      }
    });
    const due = ({ root, leaves }) => [...connected(lab, root)].filter((id) => leaves.has(id)).sort();
    const down = [];
    const counts = {};
    for (let step = 0; step < STEPS; step++) {
      const [tree, leaf, ends] = [pick(trees), pick(LEAVES), pick(MESH.split(' ')).slice(0, 2)];
      const verb = tree.leaves.has(leaf) ? 'leave' : 'join';
      const event =
        step % 100 === 99 ? 'restart' : pick([...Array(6).fill(verb), ...Array(4).fill('link'), 'optimise']);
      counts[event] = (counts[event] ?? 0) + 1;
      if (event === 'leave') tree.leaves.delete(leaf);
      // No leaf ever gets two copies, and unless something fails, none that stays misses one.
      steady = new Map([[tree, ['link', 'restart'].includes(event) ? [] : due(tree)]]);
      if (event === 'join') tree.leaves.add(leaf);
      if (event === verb) await tree.change(verb, leaf);
      else if (event === 'optimise') await tree.optimise();
      else if (event === 'restart') {
        await lab.site.stop();
        const network = networkOf(MESH);
        await lab.start({ network });
        for (const failed of down) lab.changeLink(failed, { up: false });
        await lab.clock.advance(3000);
      } else if (down.length > 3 || down.includes(ends)) lab.changeLink(down.shift(), { up: true });
      else lab.changeLink(down[down.push(ends) - 1], { up: false });
      await lab.clock.advance(100);
      expect([step, event, faults, ...trees.map(({ root, treeId }) => lab.delivered(root, treeId))]).toEqual([
        step,
        event,
        [],
        ...trees.map((one) => due(one).join('')),
      ]);
      expect(lab.site.errors).toEqual([]);
      lab.site.sent.length = 0;
    }
    expect(Math.min(counts.join, counts.leave, counts.link)).toBeGreaterThan(STEPS / 8);

    steady = new Map();
    for (const tree of trees) await tree.end();
    await lab.settle();
    lab.expectNothingLeft();
  },
);
