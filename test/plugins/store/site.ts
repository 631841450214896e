// PCEs that share one state, and routers, in memory and on a fake clock. The network is a > b > d and a > c > d.
import { createMemoryTransport, createPce } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { intents } from 'pcepkit/intents';
import { addressHop } from 'pcepkit/paths';
import { SimulatedRouter } from 'pcepkit/sim';
import { stateful } from 'pcepkit/stateful';
import { createMemoryCluster, store } from 'pcepkit/store';
import { createFakeClock, settle } from 'pcepkit/testing';
import { readTopology, topology } from 'pcepkit/topology';
import { onTestFinished } from 'vitest';

const ADDRESSES = { a: '192.0.2.1', b: '192.0.2.2', c: '192.0.2.3', d: '192.0.2.4' };
const NETWORK = JSON.stringify({
  nodes: Object.entries(ADDRESSES).map(([id, routerId], i) => ({ id, routerId, sid: 16001 + i })),
  links: [
    ['a', 'b', 1, '10G'],
    ['b', 'd', 1, '10G'],
    ['a', 'c', 2, '100G'],
    ['c', 'd', 2, '100G'],
  ].map(([source, target, igpMetric, bandwidth]) => ({ source, target, igpMetric, bandwidth })),
});

export const via = (...ids) => ids.map((id) => addressHop(ADDRESSES[id]));

export function site() {
  const [clock, transport, cluster] = [createFakeClock(), createMemoryTransport(), createMemoryCluster()];
  const common = { clock, transport, keepalive: 0 };

  async function pce(port, plugins = []) {
    const [backing, network] = [cluster.open(), await readTopology(NETWORK)];
    const speaker = createPce({
      ...common,
      plugins: [...builtins, topology({ network }), store({ backing }), intents, ...plugins],
    });
    const [errors, sent, downs] = [[], [], []];
    speaker.on('error', (error) => void errors.push(error.message));
    speaker.on('down', (_, reason) => void downs.push(reason.message));
    speaker.on(
      'message',
      ({ kind }, way) => void (way === 'out' && /Upd|Init/.test(kind) && sent.push(kind)),
    );
    const stop = async () => (await speaker.close(), await backing.close(), await settle());
    onTestFinished(stop);
    await speaker.listen({ port });
    return {
      speaker,
      backing,
      network,
      errors,
      sent,
      downs,
      stop,
      intents: speaker.use(intents),
      lsps: speaker.use(stateful),
    };
  }

  /** Router a, which connects to `ports` in this order. */
  async function router(ports, plugins = []) {
    const one = new SimulatedRouter((await readTopology(NETWORK)).node('a'), { ...common, plugins });
    one.pcc.on('error', () => {});
    onTestFinished(() => one.close());
    for (const port of ports) await one.connect({ port, localAddress: ADDRESSES.a });
    await settle();
    return one;
  }

  async function pass(seconds) {
    await settle();
    for (let i = 0; i < seconds; i++) await Promise.all([clock.advance(1000), settle()]);
    await settle();
  }

  return { cluster, pce, router, pass };
}
