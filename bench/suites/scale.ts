import { setTimeout as sleep } from 'node:timers/promises';
import type { Pce } from 'pcepkit';
import { compute } from 'pcepkit/compute';
import { placement } from 'pcepkit/placement';
import { topology } from 'pcepkit/topology';
import type { Figure } from '../figure.js';
import { check } from '../measure.js';
import { type Routers, startRouters } from '../routers/index.js';
import { carrier } from '../workloads/networks.js';
import { ROUTERS } from '../workloads/reports.js';
import { topologyOf } from '../workloads/topology.js';
import { connect, disconnect, forgetfulPce, synchronise } from './sync.js';

const [SESSIONS, LSPS_EACH, PROBES] = [5000, 200, 10];
const KEEPALIVE_MS = 1000;
const BUSY_SECONDS = 30;
/** Of each LSP in the workload, in bits per second. */
const BANDWIDTH = 100e6;

/** The collection that this forces stops everything, and does not count against the keepalives. */
async function memory(probes: Routers): Promise<NodeJS.MemoryUsage> {
  gc!();
  await sleep(KEEPALIVE_MS);
  await probes.order('longestSilence');
  return process.memoryUsage();
}

async function lateness(probes: Routers, during: string): Promise<Figure> {
  const value = Math.max(0, (await probes.order('longestSilence')) - KEEPALIVE_MS);
  return { work: `Latest keepalive, ${during}`, value, unit: 'ms' };
}

/**
 * A network appears under the LSPs, so that each must be traced and booked, and all are due for reoptimisation.
 * Meanwhile a link changes every second, and a tree to every router is asked for.
 */
async function keepBusy(pce: Pce): Promise<void> {
  const network = topologyOf(carrier(ROUTERS), pce.use(topology));
  const [root, ...leaves] = network.nodes();
  pce.use(placement).reoptimise();
  for (const link of network.links().slice(0, BUSY_SECONDS)) {
    await sleep(1000);
    network.changeLink(link, { igpMetric: link.igpMetric > 1 ? 1 : 2 });
    const { finder } = pce.use(compute);
    const tree = await pce.inSlices(finder.treeInSteps({ root: root!, leaves, objective: 'cheapest' }));
    check('the number of leaves', tree.paths.size + tree.missed.length, leaves.length);
  }
}

/**
 * A million LSPs on 5,000 sessions. A few more want a keepalive every second, and time them in a process of their
 * own, because the one that sends the reports is too busy to.
 */
export async function* scale(): AsyncGenerator<Figure> {
  if (process.platform !== 'linux')
    return console.log('SKIPPED: it needs a loopback address for each router');
  const pce = forgetfulPce({
    peer: (address) => (address.startsWith('127.2.') ? { keepalive: KEEPALIVE_MS / 1000 } : undefined),
  });
  const [routers, probes] = [startRouters(), startRouters()];
  const { port } = await pce.listen({ port: 0 });
  const timed = await connect(pce, probes, port, PROBES, 2 ** 16);
  await routers.order('prepare', SESSIONS, LSPS_EACH);

  // The first round only warms the code up, which would otherwise flatter the ratio.
  let tenth = 0;
  for (let round = 0; round < 2; round++) {
    await memory(probes);
    const few = await connect(pce, routers, port, SESSIONS / 10);
    tenth = await synchronise(pce, routers, few, few.length * LSPS_EACH);
    await disconnect(routers, few);
  }

  const [count, before] = [SESSIONS * LSPS_EACH, await memory(probes)];
  const sessions = await connect(pce, routers, port, SESSIONS);
  const seconds = await synchronise(pce, routers, sessions, count);
  yield {
    work: 'A million LSPs, time',
    value: seconds,
    unit: 's',
    peer: { name: 'a tenth of them', value: tenth },
  };
  yield await lateness(probes, 'while they synchronise');

  const after = await memory(probes);
  const held = after.heapUsed + after.external - before.heapUsed - before.external;
  yield { work: 'A million LSPs, heap and buffers', value: held / count, unit: 'octets/LSP' };
  yield { work: 'A million LSPs, the whole process', value: after.rss / count, unit: 'octets/LSP' };

  await keepBusy(pce);
  yield await lateness(probes, 'during long work');
  gc!();
  const [network, end] = [pce.use(topology), process.memoryUsage()];
  const bookings = network.links().reduce((sum, link) => sum + network.booked(link) / BANDWIDTH, 0);
  yield { work: 'Links that LSPs are booked on by then', value: bookings, unit: 'bookings' };
  yield { work: 'Heap for each', value: (end.heapUsed - after.heapUsed) / bookings, unit: 'octets/booking' };
  await disconnect(routers, sessions);
  await disconnect(probes, timed);
  routers.close();
  probes.close();
  await pce.close();
}
