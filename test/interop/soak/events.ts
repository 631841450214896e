// What happens to the network during a soak. A request may fail, but only with a PcepError.
import { setTimeout as sleep } from 'node:timers/promises';
import { Notification, PcepError, UnknownTlv } from 'pcepkit';
import { compute } from 'pcepkit/compute';
import { srP2mp } from 'pcepkit/sr-p2mp';
import { stateful } from 'pcepkit/stateful';

const EVENTS = 400;
const BALLAST = Notification({
  type: 2,
  value: 2,
  tlvs: [UnknownTlv({ type: 65530, body: new Uint8Array(60_000) })],
});

function eventsOf(lab, random) {
  const { network, routers, relay } = lab;
  const node = () => random.pick(network.nodes());
  const others = ({ id }) => network.nodes().filter((other) => other.id !== id);
  const router = () => routers.get(node().id);
  const name = (kind) => `${kind}${random.below(4)}`;
  const route = (source, destination) => lab.pce.use(compute).route({ source, destination, metric: 'hops' });
  const restarting = new Set();

  async function restart(what, stop, start) {
    if (restarting.has(what)) return;
    restarting.add(what);
    await stop();
    // Now and then for longer than the others keep its state.
    await sleep(random.below(random.chance(0.2) ? 4000 : 200));
    await start();
    restarting.delete(what);
    return true;
  }

  /** By name: the weight, and what to do. It gives something truthy if it had an effect. */
  return {
    setUp: [
      12,
      async () => {
        const head = router();
        const destination = random.pick(others(head.node)).routerId;
        return (await head.setUp({ name: name('own'), destination, bandwidth: 1e8 })).lsp;
      },
    ],
    tearDown: [
      4,
      () => {
        const { lsps } = router();
        const lsp = lsps.get(name('own'));
        return lsp && (lsps.remove(lsp), true);
      },
    ],
    initiate: [
      10,
      () => {
        const session = random.pick(lab.pce?.sessions ?? []);
        if (!session) return;
        const head = network.node(session.identity);
        const destination = random.pick(others(head)).routerId;
        const { hops } = route(head.routerId, destination);
        return hops && lab.pce.use(stateful).initiate(session, { name: name('made'), destination, hops });
      },
    ],
    update: [
      10,
      () => {
        const lsp = random.pick(lab.pce?.use(stateful).all({ delegated: true }) ?? []);
        const hops = lsp && route(lsp.source, lsp.destination).hops;
        return hops && lab.pce.use(stateful).update(lsp, { hops });
      },
    ],
    remove: [
      3,
      async () => {
        const lsp = random.pick(lab.pce?.use(stateful).all({ delegated: true, initiated: true }) ?? []);
        return lsp && (await lab.pce.use(stateful).remove(lsp), true);
      },
    ],
    setTree: [
      6,
      () => {
        const root = network.node(`r${random.below(4)}`);
        const leaves = others(root)
          .filter((_, i) => !i || random.chance(0.4))
          .map(({ routerId }) => routerId);
        const policy = { name: root.id, root: root.routerId, leaves, protect: random.chance(0.3) };
        return lab.pce?.use(srP2mp).set(policy);
      },
    ],
    removeTree: [1, async () => lab.pce && (await lab.pce.use(srP2mp).remove(name('r')), true)],
    metric: [
      4,
      () => (network.changeLink(random.pick(network.links()), { igpMetric: 5 + random.below(20) }), true),
    ],
    flap: [
      3,
      () => {
        const chord = random.pick(lab.chords);
        const up = !chord[0].up;
        for (const link of chord) network.changeLink(link, { up });
        return true;
      },
    ],
    cut: [5, () => relay.cutSoon()],
    stall: [3, () => relay.stall(random.below(1500))],
    congest: [
      0.4,
      () => {
        const session = random.pick(lab.pce?.sessions ?? []);
        if (!session) return;
        relay.stallTowards(session.port, random.below(500));
        // Sometimes past the limit of the write queue.
        for (let n = random.pick([120, 400]); n-- && session.state === 'up';) session.notify(BALLAST);
        return true;
      },
    ],
    restartRouter: [
      1,
      () => {
        const old = router();
        return restart(
          old.node,
          () => old.close(),
          () => lab.startRouter(old.node),
        );
      },
    ],
    restartPce: [0, () => restart('pce', lab.stopPce, lab.startPce)],
  };
}

/** Starts an event every few milliseconds, one of them a restart of the PCE, and resolves when all have ended. */
export async function storm(lab, random) {
  const events = eventsOf(lab, random);
  const lots = Object.entries(events).flatMap(([name, [weight]]) => Array(10 * weight).fill(name));
  const running = new Set();
  function start(name) {
    const event = (async () => (await events[name][1]()) && lab.tally(name))()
      .catch((error) => error instanceof PcepError || lab.surprises.add(`${name}: ${error.stack}`))
      .finally(() => running.delete(event));
    running.add(event);
  }
  const restartAt = random.below(EVENTS);
  for (let n = 0; n < EVENTS; n++) {
    start(n === restartAt ? 'restartPce' : random.pick(lots));
    // Little can happen without a PCE, so few events are spent on that time.
    await sleep(random.below(10) * (lab.pce ? 1 : 10));
  }
  lab.relay.calm();
  await Promise.all(running);
}
