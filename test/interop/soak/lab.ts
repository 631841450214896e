// A PCE that knows nothing but its state folder, and the routers of a ring with chords, all restartable.
import { createPce } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { ls } from 'pcepkit/ls';
import { Request } from 'pcepkit/paths';
import { pceccSr } from 'pcepkit/pcecc-sr';
import { DataPlane, SimulatedRouter } from 'pcepkit/sim';
import { srP2mp } from 'pcepkit/sr-p2mp';
import { Report, stateful, Update } from 'pcepkit/stateful';
import { openStore, store } from 'pcepkit/store';
import { Topology, topology } from 'pcepkit/topology';
import { startRelay } from './relay.js';

const SIZE = 8;
/** Time runs this much faster, so that state timeouts and expiries fall within a run. */
const SPEED = 20;
export const PLANTED = 'planted fault';

function fastClock(timers) {
  return {
    now: () => SPEED * performance.now(),
    after(ms, callback) {
      if (ms === Infinity) return () => {};
      const timer = setTimeout(() => (timers.delete(timer), callback()), Math.max(0, Math.ceil(ms / SPEED)));
      timers.add(timer);
      return () => void (timers.delete(timer), clearTimeout(timer));
    },
  };
}

/** Only chords fail, so every router can always be reached. */
function ringWithChords() {
  const network = new Topology();
  for (let i = 0; i < SIZE; i++) network.addNode(`r${i}`, { routerId: `192.0.2.${i + 1}` });
  let subnet = 0;
  const join = (a, b) => {
    const [near, far] = [`10.0.${++subnet}.1`, `10.0.${subnet}.2`];
    const common = { igpMetric: 10, bandwidth: 1e11 };
    return [
      network.addLink(`r${a}`, `r${b}`, { ...common, sourceAddresses: [near], targetAddresses: [far] }),
      network.addLink(`r${b}`, `r${a}`, { ...common, sourceAddresses: [far], targetAddresses: [near] }),
    ];
  };
  for (let i = 0; i < SIZE; i++) join(i, (i + 1) % SIZE);
  return { network, chords: Array.from({ length: SIZE / 2 }, (_, i) => join(i, i + SIZE / 2)) };
}

export async function startLab(folder, random) {
  const counts = {};
  const tally = (what) => void (counts[what] = (counts[what] ?? 0) + 1);
  const timers = new Set();
  const clock = fastClock(timers);
  const { network, chords } = ringWithChords();
  const plane = new DataPlane(network);
  const relay = await startRelay(random, tally);
  const routers = new Map();
  /** Exceptions that no handler was told to throw. */
  const surprises = new Set();
  const endedSessions = [];
  let backing;

  function mayThrow() {
    if (!relay.rough || !random.chance(0.03)) return;
    tally('throws');
    throw new Error(PLANTED);
  }

  function observe(speaker, ...groups) {
    for (const what of ['up', 'down', 'message', ...groups]) speaker.on(what, mayThrow);
    speaker.on('down', (session) => void endedSessions.push(new WeakRef(session)));
    speaker.on('error', ({ code, message, cause }) => {
      tally(code);
      if (code === 'handler-failed' && !message.includes(PLANTED)) surprises.add(cause?.stack ?? message);
    });
  }

  const lab = {
    network,
    chords,
    plane,
    relay,
    routers,
    timers,
    counts,
    tally,
    surprises,
    endedSessions,
    pce: undefined,

    async startPce() {
      backing = await openStore(folder);
      // Routers keep the SID of a failed link for `holdMs`, and each storm has to wait that out.
      const plugins = [...builtins, store({ backing }), pceccSr({ holdMs: 20_000 })];
      const pce = createPce({ clock, sharedAddresses: true, plugins });
      observe(pce, Report, Request);
      pce.use(stateful).watch(async () => mayThrow());
      pce.use(srP2mp).watch(mayThrow);
      relay.target = await pce.listen({ port: 0 });
      lab.pce = pce;
    },

    async stopPce() {
      const { pce } = lab;
      lab.pce = relay.target = undefined;
      await pce?.close();
      await backing.close();
    },

    /** It starts with nothing, as after a power cut. */
    startRouter(node) {
      const forwarding = { install: (_, { hops }) => (mayThrow(), hops.length ? 'up' : 'down') };
      const plugins = [
        ...plane.plugins(node.id),
        topology({ network }),
        ls({ node: node.id }),
        stateful({ speakerId: node.id, address: node.routerId, forwarding }),
      ];
      const router = new SimulatedRouter(node, { clock, plugins });
      observe(router.pcc, Update);
      routers.set(node.id, router);
      router.connect({ port: relay.port, retries: Infinity, maxBackoffMs: 4000 }).catch(() => {});
    },

    async close() {
      await Promise.all([...routers.values()].map((router) => router.close()));
      await lab.stopPce();
      await relay.close();
    },
  };
  await lab.startPce();
  for (const node of network.nodes()) lab.startRouter(node);
  return lab;
}
