// Two operators, each with a PCE that knows only its own AS, find one path together.
import { createPcc, createPce } from 'pcepkit';
import { brpc } from 'pcepkit/brpc';
import { builtins } from 'pcepkit/builtins';
import { domain, formatRoute, includeRoute } from 'pcepkit/domain';
import { paths } from 'pcepkit/paths';
import { readTopology, topology } from 'pcepkit/topology';

const border = '{ id: 192.0.2.2, as: 64500 }, { id: 198.51.100.1, as: 64501 }';
const peering = '{ source: 192.0.2.2, target: 198.51.100.1 }';
const west = await readTopology(`
nodes: [{ id: 192.0.2.1, as: 64500 }, ${border}]
links: [{ source: 192.0.2.1, target: 192.0.2.2 }, ${peering}]`);
const east = await readTopology(`
nodes: [{ id: 198.51.100.2, as: 64501 }, ${border}]
links: [{ source: 198.51.100.1, target: 198.51.100.2 }, ${peering}]`);

const eastern = { id: '198.51.100.100', domains: ['AS64501'] };
const second = createPce({ plugins: [...builtins, topology({ network: east }), brpc(eastern)] });
const pces = [{ ...eastern, ...(await second.listen({ port: 0 })) }];
const western = { id: '192.0.2.100', domains: ['AS64500'], pces };
const first = createPce({ plugins: [...builtins, topology({ network: west }), brpc(western)] });

const router = createPcc({ plugins: [...builtins, domain({ peers: 'all' })] });
await router.connect(await first.listen({ port: 0 }));
const reply = await router.use(paths).request({
  source: '192.0.2.1',
  destination: '198.51.100.2',
  objects: [includeRoute('AS64500 AS64501')],
});
console.log(formatRoute(reply.paths[0]!.hops));

await Promise.all([router, first, second].map((speaker) => speaker.close()));
