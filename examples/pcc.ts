// The router "ams" of network.json. Start pce.js, then: node pcc.js [PORT]
import { createPcc, findAll } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { type Hop, paths } from 'pcepkit/paths';
import { SR_MPLS, SrHop } from 'pcepkit/sr-mpls';
import { type Forwarding, stateful } from 'pcepkit/stateful';

const labelsOf = (hops: readonly Hop[]): string =>
  findAll(hops, SrHop)
    .map(({ label }) => label)
    .join(' ');

// A real router would program its data plane here.
const forwarding: Forwarding = {
  install(lsp, { hops }) {
    console.log(`${lsp.name} is updated to ${labelsOf(hops)}`);
    return 'up';
  },
};
const pcc = createPcc({ plugins: [...builtins, stateful({ forwarding })] });
process.once('SIGINT', () => void pcc.close());
await pcc.connect({ port: Number(process.argv[2] ?? 4189) });

const wish = { source: '192.0.2.1', destination: '192.0.2.4', setupType: SR_MPLS, bandwidth: 1e9 };
const [path] = (await pcc.use(paths).request(wish)).paths;
if (!path) throw new Error('the PCE has no path');
console.log(`the PCE answers ${labelsOf(path.hops)}`);

const lsps = pcc.use(stateful);
const lsp = lsps.add({ ...wish, name: 'to-zrh', hops: path.hops, operational: 'up', delegate: true });

// This is more than the link from fra to zrh can take, so the PCE sends another path.
lsps.update(lsp, { bandwidth: 40e9 });
