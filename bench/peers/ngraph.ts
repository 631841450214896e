import createGraph from 'ngraph.graph';
import ngraphPath from 'ngraph.path';
import type { Problem } from '../workloads/networks.js';
import type { Totals } from '../workloads/topology.js';

type Link = Problem['links'][number];

/** A function that answers every query with NBA*, the fastest exact search of ngraph.path, which is JavaScript. */
export function ngraphSolver({ nodes, links, queries }: Problem): () => Totals {
  const graph = createGraph<undefined, Link>({ multigraph: true });
  for (let node = 0; node < nodes; node++) graph.addNode(node);
  for (const link of links) graph.addLink(link[0], link[1], link);
  let [, , needed, excluded] = queries[0]!;
  const fails = (link: Link): boolean => link[3] < needed || (link[4] & excluded) !== 0;
  const finder = ngraphPath.nba(graph, {
    oriented: true,
    distance: (_from, _to, { data }) => data[2],
    blocked: (_from, _to, { data }) => fails(data),
  });

  return () => {
    let [found, costSum] = [0, 0];
    for (const query of queries) {
      [, , needed, excluded] = query;
      const backwards = query[0] === query[1] ? [graph.getNode(query[0])!] : finder.find(query[0], query[1]);
      if (backwards.length) found++;
      // It gives nodes, but neither links nor a cost.
      for (let i = 1; i < backwards.length; i++) {
        let cheapest = Infinity;
        for (const { toId, data } of backwards[i]!.links!)
          if (toId === backwards[i - 1]!.id && !fails(data)) cheapest = Math.min(cheapest, data[2]);
        costSum += cheapest;
      }
    }
    return { found, costSum };
  };
}
