// A tree that is found in steps must be the one that a single call finds at the first of them.
import { PathFinder } from 'pcepkit/search';
import { Topology } from 'pcepkit/topology';
import { expect, test } from 'vitest';
import { roundsOf } from '../../rounds.js';
import { randomNetwork, seeded } from './networks.js';

/** Links come, go and change, and the finder lays the network out again for another search. */
function disturb(topology, finder, { pick, below }) {
  const nodes = topology.nodes();
  topology.removeLink(pick(topology.links()));
  topology.addLink(pick(nodes), pick(nodes), { teMetric: 1 });
  topology.changeLink(pick(topology.links()), { teMetric: 1 + below(50) });
  finder.tree({ root: pick(nodes), leaves: [pick(nodes)] });
}

function inSteps(finder, spec, between) {
  const steps = finder.treeInSteps(spec);
  for (let count = 0; ; count++) {
    const { done, value } = steps.next();
    if (done) return { tree: value, count };
    between(count);
  }
}

const outline = ({ links, missed }) => ({ links: links.map(({ index }) => index), missed: missed.length });

test('changes and other searches between the steps do not reach the tree', () => {
  for (let seed = 0; seed < roundsOf(200); seed++) {
    const random = seeded(seed);
    const topology = randomNetwork(random, { nodes: 12, extra: 14, lans: random.below(2) });
    const [root, stop, ...others] = topology.nodes().filter(({ pseudonode }) => !pseudonode);
    const spec = {
      root,
      leaves: [...new Set(random.some(others, 5))],
      metric: 'te',
      objective: random.pick(['shortest', 'cheapest']),
      bandwidth: random.pick([0, 10]),
      via: random.pick([undefined, (leaf) => (leaf.index % 2 ? [{ nodes: [stop] }] : [])]),
    };
    const finder = new PathFinder(topology, { landmarks: false });
    const whole = finder.tree(spec);
    const { tree } = inSteps(finder, spec, () => disturb(topology, finder, random));
    expect([seed, outline(tree)]).toEqual([seed, outline(whole)]);
    expect(tree.links.every((link, i) => link === whole.links[i])).toBe(true);
  }
});

test('the search in WASM pauses too, and its memory is used again and then given up', () => {
  const [side, random, topology] = [70, seeded(1), new Topology()];
  const nodes = Array.from({ length: side * side }, (_, i) => topology.addNode(`n${i}`));
  nodes.forEach((node, i) => {
    for (const next of [(i + 1) % side && nodes[i + 1], nodes[i + side]].filter(Boolean)) {
      topology.addLink(node, next, { igpMetric: 1 + random.below(20) });
      topology.addLink(next, node, { igpMetric: 1 + random.below(20) });
    }
  });
  const finder = new PathFinder(topology);
  const spec = { root: nodes[0], leaves: random.some(nodes, 30), objective: 'cheapest' };
  const whole = outline(finder.tree(spec));
  const stepsFor = (objective) => inSteps(finder, { ...spec, objective }, () => {}).count;
  expect(stepsFor('cheapest')).toBeGreaterThan(stepsFor('shortest'));
  const { size } = finder.memory;
  const { tree } = inSteps(finder, spec, () => finder.path({ from: nodes[0], to: nodes[500] }));
  expect([outline(tree), finder.memory.size]).toEqual([whole, size]);
  finder.close();
  expect(finder.memory.size).toBe(0);
});
