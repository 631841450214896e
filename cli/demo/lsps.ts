import { find } from 'pcepkit';
import { compute } from 'pcepkit/compute';
import { Bandwidth } from 'pcepkit/paths';
import { placement } from 'pcepkit/placement';
import type { SimulatedRouter } from 'pcepkit/sim';
import { type LspState, stateful } from 'pcepkit/stateful';
import { formatBandwidth, topology } from 'pcepkit/topology';
import { branchesOf, hopsOf, routeOf } from '../paths/describe.js';
import { demoNetwork } from './network.js';
import type { Scene } from './stage.js';

/** Requests, delegation, updates, initiation, diversity, and a link failure. */
export const lspScene: Scene = async (stage) => {
  const network = demoNetwork();
  const { pce, at } = await stage.startPce([topology({ network })]);
  const [database, computer, placed] = [pce.use(stateful), pce.use(compute), pce.use(placement)];
  const routers = new Map<string, SimulatedRouter>();
  for (const node of network.nodes()) routers.set(node.id, await stage.startRouter(node, at));
  await stage.until(
    'every router has synchronised',
    () => pce.sessions.filter(database.isSynchronised).length === routers.size,
  );

  const addressOf = (id: string): string => network.node(id)!.routerId!;
  const known = (name: string): LspState | undefined => database.all({ name })[0];
  const show = (lsp: LspState): string => {
    const { from, branches } = placed.pathOf(lsp)!;
    return `${lsp.name}: ${branchesOf(from, branches)}, SIDs ${hopsOf(lsp.hops)}`;
  };

  stage.heading(`A PCE on ${at.host}:${at.port}, and ${routers.size} simulated routers over TCP`);
  stage.say(`${pce.sessions.length} sessions are up and synchronised: ${[...routers.keys()].join(', ')}`);

  stage.heading('Request: routers ask for paths, and the PCE searches in WASM');
  const unwatch = computer.watch((outcome) =>
    stage.say(
      outcome.found
        ? `  ${branchesOf(outcome.nodes[0]!, outcome.branches)}, SIDs ${hopsOf(outcome.hops)}`
        : `  ${outcome.message}`,
    ),
  );
  for (const [name, from, to, bandwidth] of [
    ['web', 'lon', 'mil', 1e9],
    ['backup', 'ams', 'zrh', 40e9],
    ['video', 'lon', 'vie', 5e9],
    ['bulk', 'par', 'ber', 400e9],
  ] as const) {
    stage.say(`${from} asks for ${formatBandwidth(bandwidth)} to ${to} ("${name}")`);
    const { reply } = await routers.get(from)!.setUp({ name, destination: addressOf(to), bandwidth });
    if (find(reply.noPath?.unsatisfied, Bandwidth))
      stage.say('  the router gets NO-PATH, with its BANDWIDTH object as the reason');
  }
  unwatch();

  stage.heading('Delegation: the routers report their LSPs and hand them to the PCE');
  await stage.until('the LSPs are delegated', () => database.all({ delegated: true }).length === 3);
  for (const lsp of database.all()) stage.say(`${show(lsp)}, ${formatBandwidth(lsp.bandwidth)} booked`);

  stage.heading('Update: the PCE moves "web" to the path of least delay');
  const web = known('web')!;
  const fastest = computer.route({
    session: web.session,
    destination: 'mil',
    metric: 'delay',
    bandwidth: web.bandwidth,
  });
  if (fastest.found) stage.say(show(await database.update(web, { hops: fastest.hops, metric: 'delay' })));

  stage.heading('Initiation: the PCE creates an LSP on ber');
  const session = pce.sessions.find(({ identity }) => identity === 'ber')!;
  const route = computer.route({ session, destination: 'par' });
  const created = await database.initiate(session, {
    name: 'replica',
    destination: addressOf('par'),
    hops: route.found ? route.hops : [],
  });
  stage.say(`${show(created)}, ${(await database.whenUp(created)).operational}`);

  stage.heading('Diversity: the cheapest two paths from lon to vie with no router in common');
  const spec = { from: 'lon', to: 'vie' };
  const pair = computer.finder.together([spec, spec], [{ node: true }]);
  if (pair.found) for (const path of pair.paths) stage.say(`${routeOf(path.nodes)}, cost ${path.cost}`);

  stage.heading('Failure: the link between lon and par goes down');
  const failed = network
    .links()
    .filter(({ source, target }) => [source.id, target.id].sort().join() === 'lon,par');
  const affected = database
    .all()
    .filter((lsp) => placed.pathOf(lsp)!.branches.some((link) => failed.includes(link)));
  const results = new Map<LspState, string>();
  placed.watch(({ lsp, result }) => results.set(lsp, result));
  for (const link of failed) network.changeLink(link, { up: false });
  await stage.until('the LSPs on it have moved', () => affected.every((lsp) => results.has(lsp)));
  const words = { moved: 'moved by the PCE', kept: 'its SIDs follow the IGP' } as Record<string, string>;
  for (const lsp of database.all())
    stage.say(`${show(lsp)} (${words[results.get(lsp)!] ?? results.get(lsp) ?? 'left alone'})`);
};
