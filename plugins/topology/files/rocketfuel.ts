// Rocketfuel's weights and latencies files: a source, a target and a number on each line.
import { type Draft, type Entry, entry, withUnit } from './draft.js';
import { cellsOf, rowsOf } from './rows.js';
import { lookOf } from './spelling.js';
import { parseNumber } from './units.js';
import { count } from './wording.js';

/** No list declares the nodes, so a slip in a name makes a new one. */
function twins(ids: readonly string[]): string[] {
  const extra = ids.length - new Set(ids.map((id) => id.toLowerCase())).size;
  return extra
    ? [`Kept ${count(extra, 'node')} apart from another whose name differs only in letter case.`]
    : [];
}

export function readRocketfuel(text: string): Draft {
  const lines = rowsOf(text).map((row) => cellsOf(row, ['source', 'target', 'number']));
  const nodes = new Map<string, Entry>();
  for (const id of lines.flatMap(({ source, target }) => [source, target])) {
    if (!nodes.has(lookOf(id.text))) nodes.set(lookOf(id.text), entry(id.at, { id }));
  }
  // The two kinds of file have one layout, but latencies are whole milliseconds and weights have halves.
  // Whole numbers also serve as the metric, which is right if they were weights after all.
  const latencies = lines.every(({ number }) => Number.isInteger(parseNumber(number.text)));
  const meaning = latencies
    ? 'latencies in milliseconds, and as IGP metrics too, since all are whole'
    : 'IGP metrics, since some have fractions';
  return {
    format: 'rocketfuel',
    directed: true,
    nodes: [...nodes.values()],
    links: lines.map(({ source, target, number }) =>
      entry(source.at, {
        source,
        target,
        igpMetric: number,
        delay: latencies ? withUnit(number, 'ms') : undefined,
      }),
    ),
    assumptions: [
      `Read the numbers of ${count(lines.length, 'link')} as ${meaning}.`,
      ...twins([...nodes.keys()]),
    ],
  };
}
