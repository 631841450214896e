// pcepkit sim against pcepkit pce, over TCP, with an address for each router.
import { expect, onTestFinished, test, vi } from 'vitest';
import { isOurs } from '../../cli/sim/addresses.js';
import { pcepkit, recorder } from '../cli/run.js';
import { describeWith, sharedFile, sharedPath } from './support.js';

const NETWORK = ['corpus', 'topologies', 'rf1239_real_hard.graph'];
const loopbacks = { met: await isOurs('127.1.0.1'), lack: 'this machine has only 127.0.0.1' };

describeWith('315 simulated routers', [sharedFile(...NETWORK), loopbacks], () => {
  const topology = ['--topology', sharedPath(...NETWORK)];

  test.each([
    ['the same file', topology, []],
    ['what they publish', [], ['--ls']],
  ])('get paths through churn and reconnection, from a PCE that knows %s', async (_, pceFlags, simFlags) => {
    const log = recorder();
    let stop;
    const stopped = new Promise((resolve) => (stop = resolve));
    const pce = pcepkit(['pce', '--listen', '127.0.0.1:0', '--state', 'memory', ...pceFlags], {
      stderr: log,
      stopRequested: () => stopped,
    });
    onTestFinished(() => (stop(), pce));
    const [, at] = await vi.waitUntil(() => /listening on (\S+)/.exec(log.text), 30_000);

    const flags = '--lsps 3 --churn 100 --reconnect 5 --refuse 10% --duration 1 --timeout 60 --json'.split(
      ' ',
    );
    const { status, stdout } = await pcepkit(['sim', ...topology, '--pce', at, ...flags, ...simFlags]);
    const { sessions, requests } = JSON.parse(stdout);
    expect([status, sessions]).toMatchObject([0, { up: 315, lost: 0 }]);
    expect(sessions.dropped).toBeGreaterThan(0);
    expect(requests.found).toBeGreaterThanOrEqual(3 * 315);
    expect(new Set(log.text.match(/127\.[\d.]+(?=: session up)/g)).size).toBe(315);
  });
});
