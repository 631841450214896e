// A PCE builds a multicast tree over four simulated routers, and a packet follows the labels that they installed.
import { setTimeout as sleep } from 'node:timers/promises';
import { createPce } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { DataPlane, SimulatedRouter } from 'pcepkit/sim';
import { srP2mp, treeEntry } from 'pcepkit/sr-p2mp';
import { readTopology, topology } from 'pcepkit/topology';

const file = `
nodes: [ams, fra, vie, zrh]
links: [{ source: ams, target: fra }, { source: fra, target: vie }, { source: fra, target: zrh }]`;

const network = await readTopology(file);
const pce = createPce({ plugins: [...builtins, topology({ network })], sharedAddresses: true });
const at = await pce.listen({ port: 0 });

const plane = new DataPlane(await readTopology(file));
const routers = plane.network
  .nodes()
  .map((node) => new SimulatedRouter(node, { plugins: plane.plugins(node.id) }));
await Promise.all(routers.map((router) => router.connect(at)));

// The tree is stored at once, and built as its routers come.
const trees = pce.use(srP2mp);
await trees.set({ name: 'tv', root: 'ams', leaves: ['vie', 'zrh'], bandwidth: 20e6 });
while (trees.get('tv')!.state !== 'up') await sleep(10);

const { treeId } = await trees.join('tv', ['fra']);
for (const { nodes } of plane.trace('ams', treeEntry(treeId!))) console.log(nodes.join(' > '));

await trees.remove('tv');
await Promise.all(routers.map((router) => router.close()));
await pce.close();
