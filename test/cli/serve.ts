import { SimulatedRouter } from 'pcepkit/sim';
import { Topology } from 'pcepkit/topology';
import { expect, onTestFinished, vi } from 'vitest';
import { NETWORK, withNetwork } from './networks.js';
import { recorder } from './run.js';

/** Runs `pcepkit pce` on a free port, for as long as the test. */
export async function serve(...flags) {
  const stderr = recorder();
  let interrupt;
  const stopped = new Promise((resolve) => (interrupt = resolve));
  const running = withNetwork(['pce', '--listen', '127.0.0.1:0', ...flags], {
    stderr,
    stopRequested: () => stopped,
  });
  const stop = () => (interrupt(), running);
  onTestFinished(stop);
  const logged = (text) =>
    vi.waitFor(() => expect(stderr.text).toContain(text), { timeout: 20_000, interval: 5 });
  await logged('listening on');
  const port = Number(/listening on 127\.0\.0\.1:(\d+)/.exec(stderr.text)[1]);
  async function router(id, plugins = []) {
    const { routerId } = NETWORK.nodes.find((node) => node.id === id);
    const one = new SimulatedRouter(new Topology().addNode(id, { routerId }), { plugins });
    onTestFinished(() => one.close());
    await one.connect({ port, retries: 0 });
    return one;
  }
  const url = /API is at (\S+)/.exec(stderr.text)?.[1];
  return { port, url, stop, logged, router };
}
