import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Peer } from '../figure.js';
import { check, type Rounds } from '../measure.js';
import type { Problem } from '../workloads/networks.js';
import type { Totals } from '../workloads/topology.js';

const NOT_INSTALLED = 3;
const missing = new Set<string>();

export const PCEPLIB_ROUNDS: Rounds = { count: 5, seconds: 0.2 };
/** Each of its rounds has every query once. */
export const BOOST_ROUNDS: Rounds = { count: 3, seconds: 0.05 };

/** What pceplib.c prints. */
interface PceplibResult {
  readonly messages: number;
  readonly rejected: number;
  readonly messagesPerSecond: number;
}

/** What dijkstra.cpp prints. */
interface BoostResult extends Totals {
  readonly queriesPerSecond: number;
}

/** Undefined, with a note, if the peer is not installed. One that is installed and fails ends the run. */
function runPeer<Result>(title: string, peer: string, input: Uint8Array | string): Result | undefined {
  if (missing.has(peer)) return undefined;
  const folder = mkdtempSync(join(tmpdir(), 'pcepkit-bench-'));
  try {
    const file = join(folder, 'input');
    writeFileSync(file, input);
    const { error, status, stdout, stderr } = spawnSync('bash', ['bench/peers/run', peer, file], {
      encoding: 'utf8',
    });
    if (status === 0) return JSON.parse(stdout) as Result;
    if (!error && status !== NOT_INSTALLED) throw new Error(`${title} failed: ${stderr.trim()}`);
    console.log(`SKIPPED: ${title}, which ${error ? 'needs bash' : `is not installed (${stderr.trim()})`}`);
    missing.add(peer);
    return undefined;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** Messages a second of FRR's C decoder, which decodes and frees each. It must accept all `count`. */
export function pceplibRate(messages: Uint8Array, count: number): number | undefined {
  const result = runPeer<PceplibResult>('FRR pceplib', 'pceplib', messages);
  if (result) check('the number of messages that pceplib decoded', result.messages - result.rejected, count);
  return result?.messagesPerSecond;
}

/** The input of dijkstra.cpp. */
export function problemText({ nodes, links, queries }: Problem): string {
  return [[nodes, links.length, queries.length], ...links, ...queries]
    .map((row) => `${row.join(' ')}\n`)
    .join('');
}

/** Queries a second of the Boost Graph Library's Dijkstra, with pruning and an early exit. It must agree with `ours`. */
export function boostRate(problem: Problem, ours: Totals): number | undefined {
  const result = runPeer<BoostResult>('Boost Graph', 'dijkstra', problemText(problem));
  if (!result) return undefined;
  check('the number of paths found', ours.found, result.found);
  check('the sum of the costs', ours.costSum, result.costSum);
  return result.queriesPerSecond;
}

const peerNamed =
  (name: string) =>
  (value: number | undefined): Peer | undefined =>
    value ? { name, value } : undefined;

export const pceplib = peerNamed("pceplib's decoding");
export const boost = peerNamed("Boost's path");
