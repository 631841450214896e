import { topology } from 'pcepkit/topology';
import { z } from 'zod';
import type { Api, Context } from '../api.js';
import { linkAt, linkIndex } from './topology.js';

/** Only for simulated routers. Real ones would go on using a link that the PCE took for failed. */
export function serveDemo(api: Api, { pce }: Context): void {
  const network = pce.use(topology);
  const schema = {
    summary: 'Fail or restore both directions of a link',
    params: z.object({ index: linkIndex }),
    body: z.strictObject({ up: z.boolean() }),
    response: { 204: z.undefined() },
  };
  api.put('/api/demo/links/:index', { schema }, ({ params, body }, reply) => {
    const link = linkAt(network, params.index);
    for (const one of [link, network.reverseOf(link)]) if (one) network.changeLink(one, body);
    return reply.code(204).send(undefined);
  });
}
