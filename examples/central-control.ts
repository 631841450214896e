// A PCE hands out the SIDs of three simulated routers, and a packet follows the labels that they installed.
import { setTimeout as sleep } from 'node:timers/promises';
import { createPce, findAll } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { compute } from 'pcepkit/compute';
import { pcecc } from 'pcepkit/pcecc';
import { pceccSr } from 'pcepkit/pcecc-sr';
import { DataPlane, SimulatedRouter } from 'pcepkit/sim';
import { SrHop } from 'pcepkit/sr-mpls';
import { openStore, store } from 'pcepkit/store';
import { readTopology, topology } from 'pcepkit/topology';

const file = `
nodes: [{ id: ams, routerId: 192.0.2.1 }, { id: fra, routerId: 192.0.2.2 }, { id: vie, routerId: 192.0.2.3 }]
links: [{ source: ams, target: fra }, { source: fra, target: vie }]`;
// Without `assume: false` the reader would make up SIDs, and the PCE would respect them.
const network = await readTopology(file, { assume: false });

// A folder or etcd://HOST:PORT in place of 'memory' makes the SIDs last.
const backing = await openStore('memory');
const pce = createPce({
  plugins: [...builtins, topology({ network }), store({ backing }), pcecc, pceccSr],
  sharedAddresses: true,
});
const at = await pce.listen({ port: 0 });

const plane = new DataPlane(await readTopology(file, { assume: false }));
const routers = plane.network
  .nodes()
  .map((node) => new SimulatedRouter(node, { plugins: plane.plugins(node.id) }));
await Promise.all(routers.map((router) => router.connect(at)));
while (network.nodes().some(({ sid }) => !sid)) await sleep(10);
for (const { id, sid } of network.nodes()) console.log(id, sid);

const route = pce.use(compute).route({ source: 'ams', destination: 'vie' });
const labels = findAll(route.found ? route.hops : [], SrHop).map(({ label }) => label!);
for (const { nodes, dropped } of plane.trace('ams', labels))
  console.log(nodes.join(' > '), dropped ?? 'delivered'); // ams > fra > vie delivered

await Promise.all(routers.map((router) => router.close()));
await pce.close();
await backing.close();
