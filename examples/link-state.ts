// A PCE that starts empty learns a network over PCEP-LS, and follows it when a link fails.
import { createPcc, createPce } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { ls } from 'pcepkit/ls';
import { paths } from 'pcepkit/paths';
import { readTopology, topology } from 'pcepkit/topology';

const pce = createPce({ plugins: builtins });
const endpoint = await pce.listen({ port: 0 });

const network = await readTopology(`
nodes:
  - { id: ams, routerId: 192.0.2.1 }
  - { id: fra, routerId: 192.0.2.2 }
  - { id: par, routerId: 192.0.2.3 }
links:
  - { source: ams, target: fra, igpMetric: 10 }
  - { source: ams, target: par, igpMetric: 15 }
  - { source: par, target: fra, igpMetric: 15 }
`);

// With `remote`, this router publishes all that it knows. Without it, only ams and its links.
const pcc = createPcc({ plugins: [...builtins, topology({ network }), ls({ node: 'ams', remote: true })] });
await pcc.connect(endpoint);

async function ask(): Promise<void> {
  const reply = await pcc.use(paths).request({ source: '192.0.2.1', destination: '192.0.2.2' });
  console.log(`${pce.use(topology).links().length} links, ${reply.paths[0]?.hops.length} hop(s) to fra`);
}

await ask(); // 6 links, 1 hop(s) to fra
network.changeLink(network.node('ams')!.outgoing[0]!, { up: false });
await ask(); // 5 links, 2 hop(s) to fra

await pcc.close();
await pce.close();
