import type { Command } from 'commander';
import {
  formatBandwidth,
  type LoadedTopology,
  type Topology,
  type TopologyNode,
  topologyToJson,
} from 'pcepkit/topology';
import { assumptionsOf, openTopology } from '../input/topology.js';
import type { Terminal } from '../terminal.js';

interface Options {
  readonly json?: boolean;
  readonly assume: boolean;
}

function countParts(network: Topology): number {
  const unseen = new Set(network.nodes());
  let parts = 0;
  for (const first of unseen) {
    const part: TopologyNode[] = [first];
    unseen.delete(first);
    for (const { outgoing, incoming } of part) {
      for (const { source, target } of [...outgoing, ...incoming])
        for (const node of [source, target]) if (unseen.delete(node)) part.push(node);
    }
    parts++;
  }
  return parts;
}

function range(values: readonly number[], show: (value: number) => string): string {
  const [low, high] = [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
  return low === high ? show(low) : `${show(low)} to ${show(high)}`;
}

function summarise(network: LoadedTopology): string[] {
  const [nodes, links] = [network.nodes(), network.links()];
  const oneWay = links.filter((link) => !network.reverseOf(link)).length;
  const parts = countParts(network);
  const kinds = (values: readonly unknown[]): number =>
    new Set(values.filter((value) => value !== undefined)).size;
  const rows: [string, unknown][] = [
    ['format', network.format],
    ['nodes', `${nodes.length}`],
    ['links', `${links.length} directed: ${(links.length - oneWay) / 2} two-way, ${oneWay} one-way`],
    ['down', links.filter(({ up }) => !up).length],
    ['separate parts', parts > 1 && parts],
    ['ASes', kinds(nodes.map(({ as }) => as))],
    ['areas', kinds(nodes.flatMap(({ as, areas }) => areas.map((area) => `${as} ${area}`)))],
    ['SRLGs', kinds(links.flatMap(({ srlgs }) => srlgs))],
    [
      'IGP metric',
      links.length &&
        range(
          links.map(({ igpMetric }) => igpMetric),
          String,
        ),
    ],
    [
      'delay',
      links.length &&
        range(
          links.map(({ delay }) => delay),
          (value) => `${value} µs`,
        ),
    ],
    [
      'bandwidth',
      links.length &&
        range(
          links.map(({ bandwidth }) => bandwidth),
          formatBandwidth,
        ),
    ],
  ];
  return rows.filter(([, value]) => value).map(([name, value]) => `${`${name}:`.padEnd(16)}${value}`);
}

async function topology(file: string, options: Options, terminal: Terminal): Promise<void> {
  const network = await openTopology(file, terminal, options.assume);
  if (!options.json) return terminal.print([...summarise(network), ...assumptionsOf(network)]);
  terminal.log(assumptionsOf(network));
  terminal.print(topologyToJson(network).trimEnd().split('\n'));
}

export function registerTopology(program: Command, terminal: Terminal): void {
  program
    .command('topology')
    .description('summarise a topology file, or convert it to the native format')
    .argument('<file>', 'JSON, YAML, GraphML, GML, SNDlib, Rocketfuel or REPETITA; - for standard input')
    .option('--json', 'print it in the native format')
    .option('--no-assume', 'leave the gaps in the file unfilled')
    .action((file: string, options: Options) => topology(file, options, terminal));
}
