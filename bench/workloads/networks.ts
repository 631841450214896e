import { readFileSync } from 'node:fs';
import { createDice, type Dice } from './random.js';

/** The unit of bandwidth in a problem, in bits per second. */
export const GIGABIT = 1e9;

type Link = readonly [from: number, to: number, metric: number, bandwidth: number, colors: number];
type Query = readonly [from: number, to: number, bandwidth: number, excludeAny: number];

/** One-way links between nodes that are numbered from 0, and the paths to find among them. */
export interface Problem {
  readonly nodes: number;
  readonly links: readonly Link[];
  readonly queries: readonly Query[];
}

/** A tenth of the links are thin, and a twentieth have a color. */
const attributes = ({ chance }: Dice): [bandwidth: number, colors: number] => [
  chance(0.1) ? 1 : 100,
  chance(0.05) ? 1 : 0,
];

/** Half of the queries need more bandwidth than the thin links have; half exclude the color. */
function withQueries(nodes: number, links: readonly Link[], { below, chance }: Dice): Problem {
  const query = (): Query => [below(nodes), below(nodes), chance(0.5) ? 1 : 5, below(2)];
  return { nodes, links, queries: Array.from({ length: Math.max(100, Math.floor(4e6 / nodes)) }, query) };
}

/** A mesh with gaps, plus express links whose metric follows their length. */
export function carrier(nodes: number): Problem {
  const dice = createDice();
  const { below, chance } = dice;
  const side = Math.ceil(Math.sqrt(nodes));
  const links: Link[] = [];
  const join = (a: number, b: number, metric: number): void => {
    const shared = attributes(dice);
    if (b < nodes) links.push([a, b, metric, ...shared], [b, a, metric, ...shared]);
  };
  for (let node = 0; node < nodes; node++) {
    const column = node % side;
    if (column + 1 < side && chance(0.9)) join(node, node + 1, 1 + below(20));
    if (chance(0.9)) join(node, node + side, 1 + below(20));
    if (!chance(0.05)) continue;
    const [across, down] = [below(21) - 10, 2 + below(9)];
    if (column + across >= 0 && column + across < side) {
      join(node, node + down * side + across, 4 * (Math.abs(across) + down));
    }
  }
  return withQueries(nodes, links, dice);
}

/** The links and weights of a REPETITA graph, with generated bandwidths and colors. */
export function repetita(text: string): Problem {
  const nodes = Number(/NODES (\d+)/.exec(text)?.[1]);
  if (!nodes || !text.includes('EDGES')) throw new Error('a REPETITA graph has a NODES and an EDGES section');
  const dice = createDice();
  const rows = text.slice(text.indexOf('EDGES')).trim().split('\n').slice(2);
  const links = rows.map((row): Link => {
    const [, from, to, metric] = row.trim().split(/\s+/).map(Number);
    return [from!, to!, metric!, ...attributes(dice)];
  });
  return withQueries(nodes, links, dice);
}

/** The Sprint backbone if its file is at hand, and a `carrier` mesh of each size. */
export function* networks(
  sprint: string | undefined,
  sizes: readonly number[],
): Generator<[string, Problem]> {
  if (sprint) yield ['Sprint', repetita(readFileSync(sprint, 'utf8'))];
  for (const size of sizes) yield [`carrier ${size.toLocaleString('en-US')}`, carrier(size)];
}
