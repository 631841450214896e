import { createPce } from 'pcepkit';
import { builtins } from 'pcepkit/builtins';
import { PathFinder } from 'pcepkit/search';
import { RSVP_TE } from 'pcepkit/setup-types';
import { SR_MPLS } from 'pcepkit/sr-mpls';
import { topology } from 'pcepkit/topology';
import type { Figure, Settings } from '../figure.js';
import { check, inTurns } from '../measure.js';
import { boost, BOOST_ROUNDS, boostRate } from '../peers/index.js';
import { startRouters } from '../routers/index.js';
import { networks } from '../workloads/networks.js';
import { pathRequests } from '../workloads/requests.js';
import { solveAll, specsOf, topologyOf } from '../workloads/topology.js';

/** PCReq to PCRep over TCP, pipelined, as the router times it, beside Boost's bare search for the same paths. */
export async function* requests({ sprint }: Settings): AsyncGenerator<Figure> {
  for (const [name, whole] of networks(sprint, [])) {
    // A PCE has no path to give from a node to itself.
    const problem = { ...whole, queries: whole.queries.filter(([from, to]) => from !== to) };
    const network = topologyOf(problem);
    const expected = solveAll(new PathFinder(network, { landmarks: false }), specsOf(problem, network));
    const pce = createPce({ plugins: [...builtins, topology({ network })] });
    const routers = startRouters();
    await routers.order('connect', (await pce.listen({ port: 0 })).port, 1);

    for (const [setup, setupType] of Object.entries({ 'RSVP-TE': RSVP_TE, 'SR-MPLS': SR_MPLS })) {
      const [bytes, count] = [pathRequests(problem.queries, setupType), problem.queries.length];
      const round = async (): Promise<number> => {
        const { found, costSum, seconds } = await routers.order('ask', bytes, count);
        check('the number of paths in the replies', found, expected.found);
        check('the sum of the costs in the replies', costSum, expected.costSum);
        return count / seconds;
      };
      const rates = await inTurns(10, {
        ours: async () => (await inTurns(BOOST_ROUNDS.count, { round })).round,
        peer: () => boostRate(problem, expected),
      });
      yield {
        work: `Request over TCP, ${name}, ${setup}`,
        value: rates.ours,
        unit: 'replies/s',
        peer: boost(rates.peer),
      };
    }
    await routers.order('disconnect');
    routers.close();
    await pce.close();
  }
}
