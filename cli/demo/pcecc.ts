import { findAll } from 'pcepkit';
import { compute } from 'pcepkit/compute';
import { pcecc } from 'pcepkit/pcecc';
import { pceccSr } from 'pcepkit/pcecc-sr';
import { DataPlane } from 'pcepkit/sim';
import { SrHop } from 'pcepkit/sr-mpls';
import { createMemoryCluster, store } from 'pcepkit/store';
import { type Topology, topology } from 'pcepkit/topology';
import { demoNetwork } from './network.js';
import type { Scene } from './stage.js';

function withoutSids(): Topology {
  const network = demoNetwork();
  for (const node of network.nodes()) network.changeNode(node, { sid: undefined });
  for (const link of network.links()) network.changeLink(link, { sid: undefined });
  return network;
}

/** The PCE hands out the SIDs, and a standby takes over. */
export const pceccScene: Scene = async (stage) => {
  const [plane, cluster] = [new DataPlane(withoutSids()), createMemoryCluster()];
  const start = async () => {
    const backing = cluster.open();
    const plugins = [topology({ network: withoutSids() }), store({ backing }), pcecc, pceccSr];
    const { pce, at } = await stage.startPce(plugins);
    const { sids } = pce.use(pceccSr);
    const nodeSids = () => sids().filter(({ fec, usable }) => typeof fec === 'string' && usable);
    const whenProgrammed = (count: number) =>
      stage.until(
        `${count} routers have their SIDs`,
        () =>
          nodeSids().length === count && sids().every(({ usable, missingAt }) => usable && !missingAt.length),
      );
    return { pce, at, backing, sids, nodeSids, whenProgrammed };
  };
  const [leader, standby] = [await start(), await start()];
  const late = plane.network.node('vie')!;
  const early = plane.network.nodes().filter((node) => node !== late);

  function send({ pce }: typeof leader, source: string, destination: string): void {
    const route = pce.use(compute).route({ source, destination, metric: 'delay' });
    const labels = findAll(route.found ? route.hops : [], SrHop).map(({ label }) => label!);
    for (const { nodes, dropped } of plane.trace(source, labels))
      stage.say(`a packet with [${labels.join(', ')}] goes ${nodes.join(' > ')}: ${dropped ?? 'delivered'}`);
  }

  stage.heading('Central control: no SID is configured, so the PCE hands them out (PCECC-SR)');
  for (const node of early)
    await (await stage.startRouter(node, leader.at, plane.plugins(node.id))).connect(standby.at);
  await leader.whenProgrammed(early.length);
  const before = leader.sids();
  const nodeSids = leader.nodeSids().map(({ router, sid }) => `${router} ${sid}`);
  stage.say(`node SID indexes: ${nodeSids.join(', ')}`);
  stage.say(`${before.length - nodeSids.length} adjacency SIDs; each SID was stored before it was sent`);
  stage.say(`the label table of lon has ${plane.table('lon').entries.size} entries`);
  send(leader, 'lon', 'mil');

  stage.heading('Standby: the leading PCE stops, and the other, on the same store, takes over');
  await leader.pce.close();
  await leader.backing.close();
  await stage.startRouter(late, standby.at, plane.plugins(late.id));
  await standby.whenProgrammed(early.length + 1);
  const after = new Set(standby.sids().map((sid) => JSON.stringify(sid)));
  stage.say(
    `${before.filter((sid) => after.has(JSON.stringify(sid))).length} of ${before.length} SIDs are unchanged`,
  );
  stage.say(`${late.id} joins late, and gets ${plane.table(late.id).entries.size} entries`);
  send(standby, 'lon', late.id);
};
