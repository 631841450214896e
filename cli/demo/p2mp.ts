import { pceccSr } from 'pcepkit/pcecc-sr';
import { DataPlane } from 'pcepkit/sim';
import { srP2mp, treeEntry, type TreeStatus } from 'pcepkit/sr-p2mp';
import { type Topology, topology } from 'pcepkit/topology';
import { demoNetwork } from './network.js';
import type { Scene } from './stage.js';

function fail(network: Topology, ends: readonly string[]): void {
  for (const link of network.links())
    if (ends.includes(link.source.id) && ends.includes(link.target.id))
      network.changeLink(link, { up: false });
}

/** The PCE programs a multicast tree, and keeps it whole through a join and a failure. */
export const p2mpScene: Scene = async (stage) => {
  const [network, plane] = [demoNetwork(), new DataPlane(demoNetwork())];
  const { pce, at } = await stage.startPce([topology({ network })]);
  const trees = pce.use(srP2mp);
  for (const node of plane.network.nodes()) await stage.startRouter(node, at, plane.plugins(node.id));
  await stage.until('the routers have their SIDs', () => {
    const nodeSids = pce
      .use(pceccSr)
      .sids()
      .filter(({ fec }) => typeof fec === 'string');
    return nodeSids.filter(({ missingAt }) => !missingAt.length).length === network.nodes().length;
  });

  function send({ root, treeId }: TreeStatus): void {
    for (const { nodes, dropped } of plane.trace(root, treeEntry(treeId!)))
      stage.say(`  a copy goes ${nodes.join(' > ')}: ${dropped ?? 'delivered'}`);
  }

  stage.heading('Multicast: the PCE computes a tree and downloads its replication segments (SR-P2MP)');
  const design = { objective: 'cheapest', bandwidth: 2e9, protect: true } as const;
  const first = await trees.set({ name: 'tv', root: 'lon', leaves: ['ber', 'mil'], ...design });
  const roles = first.candidates[0]!.segments.map(({ router, role }) => `${router} ${role}`);
  stage.say(`the cheapest tree from lon to ber and mil: ${roles.join(', ')}`);
  send(first);

  stage.say('vie joins:');
  const joined = await trees.join('tv', ['vie']);
  send(joined);

  const { source, target } = joined.links[0]!;
  stage.say(
    `the link from ${source.id} to ${target.id} fails, and its backup takes over before the PCE knows:`,
  );
  fail(plane.network, [source.id, target.id]);
  send(joined);

  stage.say('the PCE learns of it, and moves the tree by make-before-break:');
  fail(network, [source.id, target.id]);
  send(await trees.reoptimise('tv'));
};
