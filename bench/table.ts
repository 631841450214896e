import type { Rate } from './measure.js';

/** A native peer's best rate. */
export interface PeerRate {
  readonly name: string;
  readonly best: number;
}

const figure = (rate: number): string => Math.round(rate).toLocaleString('en-US');

export function printRow(name: string, ...cells: string[]): void {
  console.log(`  ${name.padEnd(24)}${cells.map((cell) => cell.padStart(16)).join('')}`);
}

/** Prints our rates, each as a multiple of the peer's if there is one. */
export function printRates(unit: string, rates: readonly Rate[], peer: PeerRate | undefined): void {
  printRow(`${unit} a second`, 'best round', 'median round', ...(peer ? ['against peer'] : []));
  for (const { name, best, median } of rates) {
    printRow(name, figure(best), figure(median), ...(peer ? [`${(best / peer.best).toFixed(2)} times`] : []));
  }
  if (peer) printRow(peer.name, figure(peer.best));
  console.log();
}
