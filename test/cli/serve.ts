import { SimulatedRouter } from 'pcepkit/sim';
import { Topology } from 'pcepkit/topology';
import { expect, onTestFinished, vi } from 'vitest';
import { NETWORK } from './networks.js';
import { folderWith, pcepkit, recorder } from './run.js';

export const eventually = (check) => vi.waitFor(check, { timeout: 50_000, interval: 5 });

/** Runs a command that goes on until it is stopped, for as long as the test, in a folder with net.json and `files`. */
export function launch(args, files = {}) {
  const cwd = folderWith({ 'net.json': JSON.stringify(NETWORK), ...files });
  const [stdout, stderr, listeners] = [recorder(), recorder(), new Set()];
  let interrupt;
  const stopped = new Promise((resolve) => (interrupt = resolve));
  const running = pcepkit(args, {
    cwd,
    stdout,
    stderr,
    stopRequested: () => stopped,
    onReload: (listener) => (listeners.add(listener), () => listeners.delete(listener)),
  });
  const stop = () => (interrupt(), running);
  onTestFinished(stop);
  const logged = (text) => eventually(() => expect(stderr.text).toContain(text));
  return { cwd, stdout, stderr, stop, logged, hangUp: () => listeners.forEach((listener) => listener()) };
}

/** Runs `pcepkit pce` with exactly these flags, until it listens. */
export async function startPce(flags, files) {
  const running = launch(['pce', ...flags], files);
  await running.logged('listening on');
  const port = Number(/listening on 127\.0\.0\.1:(\d+)/.exec(running.stderr.text)[1]);
  async function router(id, plugins = [], options = {}) {
    const { routerId } = NETWORK.nodes.find((node) => node.id === id) ?? {};
    const one = new SimulatedRouter(new Topology().addNode(id, { routerId }), { plugins, ...options });
    onTestFinished(() => one.close());
    await one.connect({ port, retries: 0, reconnect: false });
    return one;
  }
  return { ...running, port, url: /API are at (http:[\d./:]+)/.exec(running.stderr.text)?.[1], router };
}

/** The same on a free port. */
export const serve = (...flags) => startPce(['--listen', '127.0.0.1:0', ...flags]);

/** Runs `pcepkit demo --serve` on a free port. */
export async function serveDemo(flags = [], files = {}) {
  const running = launch(['demo', '--serve', '--http', '0', ...flags], files);
  await eventually(() => expect(running.stdout.text + running.stderr.text).toContain('http:'));
  return { ...running, url: /http:\S+/.exec(running.stdout.text)[0] };
}
