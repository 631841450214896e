import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Problem } from '../workloads/networks.js';

const NOT_INSTALLED = 3;

/** What pceplib.c prints. The rate is the best of 5 rounds of 0.2 seconds. */
export interface PceplibResult {
  readonly messages: number;
  readonly rejected: number;
  readonly messagesPerSecond: number;
}

/** What dijkstra.cpp prints. The rate is the best of 3 rounds of every query. */
export interface BoostResult {
  readonly found: number;
  readonly costSum: number;
  readonly queriesPerSecond: number;
}

/** Undefined, with a note, if the peer is not installed. One that is installed and fails ends the run. */
function runPeer<Result>(title: string, peer: string, input: Uint8Array | string): Result | undefined {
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
    return undefined;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** FRR's C decoder, which decodes and frees each message. */
export function runPceplib(messages: Uint8Array): PceplibResult | undefined {
  return runPeer('FRR pceplib', 'pceplib', messages);
}

/** The input of dijkstra.cpp. */
export function problemText({ nodes, links, queries }: Problem): string {
  return [[nodes, links.length, queries.length], ...links, ...queries]
    .map((row) => `${row.join(' ')}\n`)
    .join('');
}

/** The Boost Graph Library's Dijkstra, with pruning and an early exit. */
export function runBoost(problem: Problem): BoostResult | undefined {
  return runPeer('Boost Graph', 'dijkstra', problemText(problem));
}
