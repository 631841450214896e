import { ls } from 'pcepkit/ls';
import { placement } from 'pcepkit/placement';
import type { SimulatedRouter } from 'pcepkit/sim';
import { stateful } from 'pcepkit/stateful';
import { topology, type TopologyNode } from 'pcepkit/topology';
import { hopsOf } from '../paths/describe.js';
import { demoNetwork } from './network.js';
import type { Scene } from './stage.js';

/** A PCE with no topology learns it from the routers, and reroutes when one of them withdraws a link. */
export const lsScene: Scene = async (stage) => {
  const network = demoNetwork();
  const { pce, at } = await stage.startPce([]);
  const [learned, reports, lsps] = [pce.use(topology), pce.use(ls), pce.use(stateful)];
  const size = (): string => `${learned.nodes().length} nodes and ${learned.links().length} one-way links`;

  stage.heading('PCEP-LS: a PCE learns its topology from the routers');
  stage.say(`the PCE starts with ${size()}`);
  const routers = new Map<string, SimulatedRouter>();
  for (const node of network.nodes())
    routers.set(node.id, await stage.startRouter(node, at, [topology({ network }), ls({ node: node.id })]));
  await stage.until(
    'every router has reported',
    () => pce.sessions.filter(reports.isSynchronised).length === routers.size,
  );
  stage.say(`${routers.size} routers each report themselves, and it has ${size()}`);

  const destination = network.node('zrh')!.routerId!;
  await routers.get('lon')!.setUp({ name: 'quotes', destination, metric: 'delay' });
  await stage.until('the LSP is delegated', () => lsps.all({ delegated: true }).length);
  const [lsp] = lsps.all();
  const route = (): string => {
    const { from, branches } = pce.use(placement).pathOf(lsp!)!;
    const names = [];
    for (
      let node: TopologyNode | undefined = from;
      node;
      node = branches.find(({ source }) => source === node)?.target
    )
      names.push(node.name);
    return `${names.join(' > ')}, SIDs ${hopsOf(lsp!.hops)}`;
  };
  stage.say(`lon asks for the least delay to zrh: ${route()}`);

  const before = hopsOf(lsp!.hops);
  pce.on('message', (message, direction, { identity, codec }) => {
    if (direction === 'in' && message.kind === 'LSRpt')
      stage.say(`${identity} withdraws its side of the link, in ${codec.encode(message).length} octets`);
  });
  stage.say('the link between par and zrh fails');
  const [par, zrh] = [network.node('par')!, network.node('zrh')!];
  for (const link of [...network.linksBetween(par, zrh), ...network.linksBetween(zrh, par)])
    network.changeLink(link, { up: false });
  await stage.until('the LSP has moved', () => hopsOf(lsp!.hops) !== before);
  stage.say(`the PCE has ${size()}, and moves the LSP: ${route()}`);
};
