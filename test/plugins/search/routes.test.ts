// A small network keeps the IGP's distances, and a large one searches each time. Idle nodes make a twin large.
import { PathFinder } from 'pcepkit/search';
import { expect, test } from 'vitest';
import { roundsOf } from '../../rounds.js';
import { randomNetwork, seeded } from './networks.js';

const indexes = (links) => links?.map(({ index }) => index);

function answers(finder, from, to) {
  const { topology } = finder;
  const path = finder.path({ from, to, metric: 'te', segments: { msd: 4 } });
  return {
    branches: indexes(finder.branches(topology.node(from), topology.node(to))),
    labels: path.segments?.map(({ label }) => label),
    taken: indexes(path.branches),
  };
}

test('kept distances give the same SID lists and branches as a search, while the network changes', () => {
  let found = 0;
  for (let seed = 0; seed < roundsOf(24); seed++) {
    const twins = [0, 1].map(() => randomNetwork(seeded(seed), { nodes: 12, extra: 14, lans: seed % 3 }));
    // No distances are kept where links cost nothing, so only some networks have such links.
    const least = seed % 4 ? 1 : 0;
    for (const topology of twins)
      for (const link of topology.links()) topology.changeLink(link, { igpMetric: link.igpMetric || least });
    for (let i = 0; i < 2048; i++) twins[1].addNode(`idle${i}`);
    const finders = twins.map((topology) => new PathFinder(topology, { landmarks: false }));
    const { below, pick } = seeded(seed);
    for (let step = 0; step < 60; step++) {
      const [link, node] = [below(twins[0].links().length), `n${below(12)}`];
      const change = pick([{ igpMetric: least + below(4) }, { up: below(3) > 0 }]);
      const overloaded = below(4) === 0;
      for (const topology of twins) {
        if (step % 10) topology.changeLink(topology.links()[link], change);
        else topology.changeNode(node, { overloaded });
      }
      const ends = [`n${below(3)}`, `n${3 + below(9)}`];
      const [kept, searched] = finders.map((finder) => answers(finder, ...ends));
      expect(kept, `seed ${seed}, step ${step}`).toEqual(searched);
      if (kept.labels) found++;
    }
  }
  expect(found).toBeGreaterThan(20 * roundsOf(24));
});
