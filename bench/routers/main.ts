// The routers' own process, so that the PCE has a core and an event loop to itself.
import { createDice } from '../workloads/random.js';
import { END_OF_SYNC, reports, ROUTERS } from '../workloads/reports.js';
import type { Totals } from '../workloads/topology.js';
import { Router } from './router.js';

const DIALLED_AT_ONCE = 100;
let routers: Router[] = [];
let prepared: Buffer[] = [];

const orders = {
  async connect(port: number, count: number, first = 0): Promise<void> {
    while (routers.length < count) {
      routers.push(new Router(port, first + routers.length));
      if (routers.length % DIALLED_AT_ONCE === 0) await routers.at(-1)!.up;
    }
    await Promise.all(routers.map(({ up }) => up));
  },
  /** Makes the reports beforehand, so that making them is not timed. */
  prepare(senders: number, count: number): void {
    const dice = createDice();
    prepared = Array.from({ length: senders }, (_, n) =>
      Buffer.concat([reports({ count, from: (n + 1) % ROUTERS, dice }), END_OF_SYNC]),
    );
  },
  /** All routers at once, as after a restart of the PCE. */
  async synchronise(): Promise<void> {
    await Promise.all(routers.map((router, n) => router.send(prepared[n]!)));
  },
  async ask(requests: Buffer, count: number): Promise<Totals & { seconds: number }> {
    const [router, start] = [routers[0]!, performance.now()];
    await router.ask(requests, count);
    return { found: router.found, costSum: router.costSum, seconds: (performance.now() - start) / 1000 };
  },
  longestSilence: (): number => Math.max(...routers.map((router) => router.takeSilence())),
  disconnect(): void {
    for (const router of routers) router.close();
    routers = [];
  },
};

export type Orders = typeof orders;

process.on('message', ([name, args]: [keyof Orders, never[]]) => {
  const order: (...given: never[]) => unknown = orders[name];
  void Promise.resolve(order(...args)).then((result) => process.send!({ result }));
});
process.on('disconnect', orders.disconnect);
