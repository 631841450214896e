import { createMemoryTransport, createPcc, createPce } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { ls } from 'pcepkit/ls';
import { paths } from 'pcepkit/paths';
import { settle } from 'pcepkit/testing';
import { Topology, topology } from 'pcepkit/topology';
import type { Figure } from '../figure.js';
import { check } from '../measure.js';
import { carrier } from '../workloads/networks.js';
import { nodeSid, routerId } from '../workloads/wire.js';

const SIZES = [5000, 50_000];
const ROUNDS = 2;
const PHASES = ['learn', 'change', 'forget'];

type Shape = (links: number) => (readonly [from: number, to: number, ...rest: number[]])[];

const SHAPES: Record<string, Shape> = {
  mesh: (links) => carrier(Math.ceil(links / 3.5)).links.slice(0, links),
  hub: (links) => Array.from({ length: links }, (_, i) => (i % 2 ? [1 + (i >> 1), 0] : [0, 1 + (i >> 1)])),
};

function networkOf(links: ReturnType<Shape>): Topology {
  const network = new Topology();
  const nodeOf = (n: number) =>
    network.node(`r${n}`) ?? network.addNode(`r${n}`, { routerId: routerId(n), sid: nodeSid(n) });
  links.forEach(([from, to, igpMetric], i) => {
    const own = { sourceAddresses: [routerId(2 ** 23 + i)], sid: 500_000 + i };
    network.addLink(nodeOf(from), nodeOf(to), { igpMetric, delay: 100, bandwidth: 100e9, ...own });
  });
  return network;
}

/** Milliseconds for each phase, on both sides together. A path request ends the first two. */
async function round(network: Topology): Promise<number[]> {
  const transport = createMemoryTransport();
  const pce = createPce({ transport, plugins: [...builtins, ls({ retainMs: 0 })] });
  const [learned, links] = [pce.use(topology), network.links()];
  const times: number[] = [];
  let start = performance.now();
  const lap = (): void => void times.push(-start + (start = performance.now()));

  await pce.listen();
  const pcc = createPcc({ transport, plugins: [...builtins, topology({ network }), ls({ remote: true })] });
  const session = await pcc.connect();
  const ask = async (): Promise<void> => {
    do await settle();
    while (session.congested);
    const reply = await pcc
      .use(paths)
      .request({ source: links[0]!.source.routerId!, destination: links[0]!.target.routerId! });
    check('the number of paths', reply.paths.length, 1);
  };
  await ask();
  lap();
  check('the number of links learned', learned.links().length, links.length);

  const delay = links[0]!.delay + 1;
  for (const link of links) network.changeLink(link, { delay });
  await ask();
  lap();
  check(
    'the number of links changed',
    learned.links().filter((link) => link.delay === delay).length,
    links.length,
  );

  await pcc.close();
  await settle();
  lap();
  check('the number of nodes left', learned.nodes().length, 0);
  await pce.close();
  return times;
}

/** One PCC publishes a network, changes every link and leaves. The time is linear if it stays level with the size. */
export async function* linkState(): AsyncGenerator<Figure> {
  for (const [name, shape] of Object.entries(SHAPES)) {
    for (const size of SIZES) {
      const links = shape(size);
      const network = networkOf(links);
      const rounds: number[][] = [];
      while (rounds.length < ROUNDS) rounds.push(await round(network));
      for (const [i, phase] of PHASES.entries()) {
        const value = (1000 * Math.min(...rounds.map((times) => times[i]!))) / links.length;
        yield {
          work: `PCEP-LS, ${phase} a ${name} of ${size.toLocaleString('en-US')} links`,
          value,
          unit: 'µs/link',
        };
      }
    }
  }
}
