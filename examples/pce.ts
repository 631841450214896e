// A PCE that answers requests, books LSPs and reroutes them. Compile it, then: node pce.js network.json [PORT]
import { createPce } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { placement } from 'pcepkit/placement';
import { stateful } from 'pcepkit/stateful';
import { loadTopology, topology } from 'pcepkit/topology';

const [file = 'network.json', port = '4189'] = process.argv.slice(2);
const network = await loadTopology(file);
const pce = createPce({ plugins: [...builtins, topology({ network })] });

pce.on('up', (session) => console.log(`${session.peer} is up`));
pce.on('error', (error) => console.error(error.message));
pce.use(stateful).watch((change, lsp) => console.log(`${lsp.name} ${change}: ${lsp.operational}`));
pce.use(placement).watch(({ lsp, result }) => console.log(`${lsp.name} ${result}`));

process.once('SIGINT', () => void pce.close());
const at = await pce.listen({ port: Number(port) });
console.log(`listening on ${at.host}:${at.port}`);
