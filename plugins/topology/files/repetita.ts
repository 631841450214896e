// REPETITA graphs: a counted table of nodes, then a counted table of one-way links.
import { quote } from 'pcepkit';
import { type Draft, entry, mistake, type Value, withUnit } from './draft.js';
import { type Cell, cellsOf, type Row, rowsOf } from './rows.js';
import { count } from './wording.js';

const NODE_COLUMNS = ['label', 'x', 'y'] as const;
const EDGE_COLUMNS = ['label', 'src', 'dest', 'weight', 'bw', 'delay'] as const;

function table<Name extends string>(rows: readonly Row[], columns: readonly Name[]): Record<Name, Cell>[] {
  const [title, stated] = rows[0]!;
  const heading = rows[1]?.map(({ text }) => text.toLowerCase()) ?? [];
  const headed = heading.length === columns.length && columns.every((name) => heading.includes(name));
  const body = rows.slice(headed ? 2 : 1).map((row) => cellsOf(row, headed ? (heading as Name[]) : columns));
  if (stated && Number(stated.text) !== body.length) {
    throw mistake(
      stated.at,
      `${title.text} announces ${quote(stated.text)} but has ${count(body.length, 'row')}`,
    );
  }
  return body;
}

/** A node whose place is not known is at 0, 0. */
const positionOf = ({ x, y }: Record<'x' | 'y', Cell>): Value | undefined =>
  Number(x.text) === 0 && Number(y.text) === 0 ? undefined : { at: x.at, items: [x, y] };

export function readRepetita(text: string): Draft {
  const rows = rowsOf(text);
  const split = rows.findIndex((row) => row.length <= 2 && row[0].text.toUpperCase() === 'EDGES');
  if (split < 0) throw mistake(text.length, 'the file is cut short: expected EDGES');
  const nodes = table(rows.slice(0, split), NODE_COLUMNS);
  const edges = table(rows.slice(split), EDGE_COLUMNS);
  // The graphs made from Rocketfuel keep its milliseconds. Those made from the Topology Zoo have
  // positions, and microseconds that were worked out from them.
  const unit = nodes.some(positionOf) ? 'microseconds' : 'milliseconds';
  return {
    format: 'repetita',
    directed: true,
    indexed: true,
    nodes: nodes.map((node) => entry(node.label.at, { id: node.label, pos: positionOf(node) })),
    links: edges.map(({ label, src, dest, weight, bw, delay }) =>
      entry(label.at, {
        name: label,
        source: src,
        target: dest,
        igpMetric: weight,
        bandwidth: withUnit(bw, 'kbit/s'),
        delay: withUnit(delay, unit),
      }),
    ),
    assumptions: [`Read the bandwidth of ${count(edges.length, 'link')} in kbit/s and the delay in ${unit}.`],
  };
}
