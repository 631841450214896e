import { createPce } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { compute } from 'pcepkit/compute';
import { PathFinder, type Tree } from 'pcepkit/search';
import { topology } from 'pcepkit/topology';
import type { Figure } from '../figure.js';
import { check, time } from '../measure.js';
import { carrier } from '../workloads/networks.js';
import { createDice } from '../workloads/random.js';
import { specsOf, topologyOf } from '../workloads/topology.js';

/** Three hours at ten a second. */
const CHANGES = 108_000;
const LEAVES = 10_000;

/** The longest call, or step of a tree, is how late a search can make a keepalive. */
async function* longestCalls(): AsyncGenerator<Figure> {
  const problem = carrier(100_000);
  const network = topologyOf(problem);
  const [finder, specs] = [new PathFinder(network), specsOf(problem, network)];
  const figure = (what: string, seconds: number): Figure => ({
    work: `Longest call, 100,000 nodes: ${what}`,
    value: 1000 * seconds,
    unit: 'ms',
  });
  finder.path(specs[0]!);
  network.removeLink(network.links()[0]!);
  yield figure('after a link goes', await time(() => finder.path(specs[0]!)));

  let longest = 0;
  for (const spec of specs) longest = Math.max(longest, await time(() => finder.path(spec)));
  yield figure('placing landmarks', longest);

  const leaves = network.nodes().filter((_, i) => i % (problem.nodes / LEAVES) === 0);
  for (const objective of ['shortest', 'cheapest'] as const) {
    const steps = finder.treeInSteps({ root: specs[0]!.from, leaves, objective });
    let [tree, total]: [Tree | void, number] = [undefined, 0];
    for (longest = 0; !tree;) {
      const start = performance.now();
      tree = steps.next().value;
      const seconds = (performance.now() - start) / 1000;
      [longest, total] = [Math.max(longest, seconds), total + seconds];
    }
    if (tree.paths.size < 0.99 * LEAVES) throw new Error(`the tree reaches only ${tree.paths.size} leaves`);
    yield figure(`a step of a ${objective} tree`, longest);
    yield { work: `A ${objective} tree to 10,000 of 100,000 nodes`, value: 1000 * total, unit: 'ms' };
  }
}

/** Metrics change, links fail, and one change in a hundred takes a link away and adds it again. A search follows each. */
async function* memoryUnderChurn(): AsyncGenerator<Figure> {
  const [problem, { below }] = [carrier(1000), createDice()];
  const network = topologyOf(problem);
  const pce = createPce({ plugins: [...builtins, topology({ network })] });
  const [{ finder }, specs, links] = [pce.use(compute), specsOf(problem, network), network.links()];
  const figure = (when: string): Figure => ({
    work: `WASM memory, 1,000 nodes, ${when}`,
    value: finder.memory.size / 1024,
    unit: 'KiB',
  });
  for (let n = 1; n <= CHANGES; n++) {
    const i = below(links.length);
    const link = links[i]!;
    if (n % 100) network.changeLink(link, { igpMetric: 1 + below(20), up: below(20) > 0 });
    else {
      network.removeLink(link);
      links[i] = network.addLink(link.source, link.target, { igpMetric: link.igpMetric, sid: link.sid });
    }
    finder.path({ ...specs[n % specs.length]!, ...(n % 50 ? {} : { segments: {} }) });
    if (n === 1000 || n === CHANGES) yield figure(`after ${n.toLocaleString('en-US')} changes`);
  }
  check('the number of links', network.links().length, links.length);
  await pce.close();
  yield figure('after the PCE closes');
}

export async function* upkeep(): AsyncGenerator<Figure> {
  yield* longestCalls();
  yield* memoryUnderChurn();
}
