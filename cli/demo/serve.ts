// The demo that keeps running behind the dashboard.
import type { Endpoint, Pce } from 'pcepkit';
import { intents } from 'pcepkit/intents';
import { DataPlane, type SimulatedRouter } from 'pcepkit/sim';
import { srP2mp } from 'pcepkit/sr-p2mp';
import { stateful } from 'pcepkit/stateful';
import { type Topology, topology } from 'pcepkit/topology';
import { httpOptions, serveHttp } from '../http/server.js';
import { openTopology } from '../input/topology.js';
import { withState } from '../pce/state.js';
import { loadPlugins, type PluginOptions, withOptions } from '../plugins.js';
import type { Terminal } from '../terminal.js';
import { continent, DEMANDS, TREE } from './continent.js';
import { Stage } from './stage.js';

export interface ServeOptions extends PluginOptions {
  readonly http?: Partial<Endpoint>;
  readonly topology?: string;
}

const MAX_PROGRAMMED = 100;

type Demand = readonly [name: string, from: string, to: string, gigabits: number];

/** For a network of the user's: some LSPs that reach across its list of routers, and book nothing. */
function demandsOn(ids: readonly string[]): Demand[] {
  const count = Math.min(20, ids.length >> 1);
  return Array.from({ length: count }, (_, i) => {
    const from = Math.floor((i * ids.length) / count);
    return [`lsp-${i + 1}`, ids[from]!, ids[(from + (ids.length >> 1)) % ids.length]!, 0];
  });
}

async function populate(
  stage: Stage,
  pce: Pce,
  at: Endpoint,
  network: Topology,
  builtIn: boolean,
): Promise<void> {
  const routers = new Map<string, SimulatedRouter>();
  const plane = new DataPlane(network);
  for (const node of network.nodes())
    if (!node.pseudonode && node.routerId)
      routers.set(node.id, await stage.startRouter(node, at, plane.plugins(node.id)));
  const { isSynchronised } = pce.use(stateful);
  await stage.until(
    'every router has synchronised',
    () => pce.sessions.filter(isSynchronised).length === routers.size,
  );
  const addressOf = (id: string): string => network.node(id)!.routerId!;
  for (const [name, from, to, gigabits] of builtIn ? DEMANDS : demandsOn([...routers.keys()]))
    await routers.get(from)!.setUp({ name, destination: addressOf(to), bandwidth: gigabits * 1e9 });
  if (!builtIn) return;
  const policy = { colour: 100 };
  await pce
    .use(intents)
    .create({ headEnd: 'lis', name: 'low-latency', destination: addressOf('waw'), metric: 'delay', policy });
  await pce.use(srP2mp).set(TREE);
}

export async function serveDemo(options: ServeOptions, terminal: Terminal): Promise<void> {
  const network = await (options.topology === undefined
    ? continent()
    : openTopology(options.topology, terminal));
  const plugins = await loadPlugins(options, terminal);
  const stage = new Stage(terminal, plugins);
  const stop = terminal.surroundings.stopRequested();
  const own = withOptions(plugins, topology, () => ({ network }));
  // Every router is sent the SID of every other, which in a large network would hold up the start.
  const enable = { 'pcecc-sr': network.nodes().length <= MAX_PROGRAMMED };
  const pce: Pce = stage.createPce(
    withState(own, undefined, () => pce),
    { enable },
  );
  try {
    const http = await serveHttp(pce, { ...httpOptions(options.http), demo: true });
    try {
      await populate(stage, pce, await pce.listen({ port: 0 }), network, options.topology === undefined);
      terminal.print([
        `A PCE and ${pce.sessions.length} simulated routers are running. Open ${http.url}`,
        'Click a link there to fail it, and watch the paths move. Ctrl-C ends the demo.',
      ]);
      await stop;
    } finally {
      await http.close();
    }
  } finally {
    await stage.close();
  }
}
