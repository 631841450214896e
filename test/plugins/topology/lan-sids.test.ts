import { readTopology } from 'pcepkit/topology';
import { expect, test } from 'vitest';

test.each(['neighbour', 'neighbor'])('a LAN adjacency SID may name its %s', async (key) => {
  const network = await readTopology(`
nodes: [a, b, { id: lan, pseudonode: true }]
directed: true
links: [{ source: a, target: lan, lanSids: [{ ${key}: b, sid: 24001 }] }, { source: lan, target: b }]
`);
  expect(network.node('a').outgoing[0].lanSids).toEqual([{ neighbour: 'b', sid: 24001 }]);
});
