import { resolve } from 'node:path';
import { buffer } from 'node:stream/consumers';
import { type LoadedTopology, loadTopology, readTopology } from 'pcepkit/topology';
import type { Terminal } from '../terminal.js';

/** Reads a topology file, or standard input for `-`. */
export async function openTopology(
  file: string,
  { surroundings }: Terminal,
  assume = true,
): Promise<LoadedTopology> {
  if (file === '-') return readTopology(await buffer(surroundings.stdin), { name: 'standard input', assume });
  return loadTopology(resolve(surroundings.cwd, file), { name: file, assume });
}

export const assumptionsOf = ({ assumptions }: LoadedTopology): string[] =>
  assumptions.map((one) => `assumed: ${one}`);
