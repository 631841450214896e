import { mkdirSync, writeFileSync } from 'node:fs';
import { availableParallelism, cpus } from 'node:os';
import { join } from 'node:path';
import { chart } from './chart.js';
import { type Figure, formatNumber } from './figure.js';

export const MACHINE = `Node ${process.version} on ${availableParallelism()} cores of ${cpus()[0]?.model ?? process.arch}`;

/** One piece of work over all runs. Each ratio is from one run. */
export interface Result {
  readonly work: string;
  readonly unit: string;
  readonly values: number[];
  readonly peer: string | undefined;
  readonly ratios: number[];
}

function gather(figures: readonly Figure[]): Result[] {
  const results = new Map<string, Result>();
  for (const { work, unit, value, peer } of figures) {
    const result = results.get(work) ?? { work, unit, values: [], peer: peer?.name, ratios: [] };
    result.values.push(value);
    if (peer) result.ratios.push(value / peer.value);
    results.set(work, result);
  }
  return [...results.values()];
}

const spread = (values: readonly number[]): string =>
  `${formatNumber(Math.min(...values))} to ${formatNumber(Math.max(...values))}`;

/** Prints the spread if there were several runs, and saves every figure and a chart of the ratios. */
export function report(figures: readonly Figure[], folder: string): void {
  const results = gather(figures);
  if (results.length < figures.length) {
    console.log('\nover all runs');
    for (const { work, unit, values, peer, ratios } of results) {
      const ratio = peer ? `; ${spread(ratios)} times ${peer}` : '';
      console.log(`  ${work.padEnd(52)}${spread(values)} ${unit}${ratio}`);
    }
  }
  const [json, svg] = [join(folder, 'results.json'), join(folder, 'ratios.svg')];
  mkdirSync(folder, { recursive: true });
  writeFileSync(json, JSON.stringify({ date: new Date(), machine: MACHINE, results }, undefined, 2));
  writeFileSync(svg, chart(MACHINE, results));
  console.log(`\nSaved ${json} and ${svg}`);
}
