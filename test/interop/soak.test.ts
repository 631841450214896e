// PCEPKIT_SOAK_STORMS makes it longer, and PCEPKIT_SOAK_SEED picks other events. Timing is not seeded.
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { getHeapCodeStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { seededRandom } from 'pcepkit/testing';
import { expect, onTestFinished, test, vi } from 'vitest';
import { storm } from './soak/events.js';
import { startLab } from './soak/lab.js';
import { viewOfPce, viewOfRouters } from './soak/views.js';

const seed = Number(process.env.PCEPKIT_SOAK_SEED ?? 1);
const storms = Number(process.env.PCEPKIT_SOAK_STORMS ?? 2);

setFlagsFromString('--expose-gc');
const gc = runInNewContext('gc');

const eventually = (check) => vi.waitFor(check, { timeout: 30_000, interval: 100 });
const sockets = () => process.getActiveResourcesInfo().filter((kind) => kind.startsWith('TCP')).length;

/** Without compiled code, which grows for as long as V8 finds more to optimise. */
function heap() {
  gc();
  const [{ heapUsed, arrayBuffers }, code] = [process.memoryUsage(), getHeapCodeStatistics()];
  return heapUsed + arrayBuffers - code.code_and_metadata_size - code.bytecode_and_metadata_size;
}

function dice(seed) {
  const next = seededRandom(seed);
  const below = (limit) => Math.floor(next() * limit);
  return { below, chance: (odds) => next() < odds, pick: (list) => list[below(list.length)] };
}

/** Gives how often each thing happened. */
async function soak(random, storms) {
  const folder = mkdtempSync(join(tmpdir(), 'pcepkit-soak-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const lab = await startLab(join(folder, 'state'), random);
  try {
    for (let n = 0; n < storms; n++) {
      lab.relay.rough = true;
      await storm(lab, random);
      await eventually(() => expect(viewOfPce(lab)).toEqual(viewOfRouters(lab)));
      expect([...lab.surprises]).toEqual([]);
    }
    // While all still run, which is when a leak would matter. The promise of `connect` keeps a router's first session.
    const kept = () => (gc(), lab.endedSessions.filter((session) => session.deref()).length);
    await eventually(() => expect(kept()).toBeLessThanOrEqual(lab.routers.size));
  } finally {
    await lab.close();
  }
  expect(lab.timers.size).toBe(0);
  return lab.counts;
}

test(
  `after cuts, stalls, exceptions and restarts all agree, and nothing is left over (seed ${seed})`,
  { timeout: 120_000 + 40_000 * storms },
  async () => {
    const socketsBefore = sockets();
    // The first storm loads modules and compiles code, which stay.
    await soak(dice(-seed), 1);
    const heapBefore = heap();

    const counts = await soak(dice(seed), storms);
    console.log(`heap ${(heap() - heapBefore) >> 10} KiB above its start, after ${JSON.stringify(counts)}`);
    const expected = [
      'cuts',
      'stalls',
      'throws',
      'restartRouter',
      'restartPce',
      'setUp',
      'update',
      'setTree',
    ];
    expect(Object.keys(counts)).toEqual(expect.arrayContaining(expected));
    await eventually(() => expect(sockets()).toBe(socketsBefore));
    await eventually(() => expect(heap() - heapBefore).toBeLessThan(3 * 2 ** 20));
  },
);
