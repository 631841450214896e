import { pceccSr } from 'pcepkit/pcecc-sr';
import { labelAt, topology } from 'pcepkit/topology';
import { z } from 'zod';
import type { Api, Context } from '../api.js';
import { pageOf, paginate, paging } from '../paging.js';

const Type = z.enum(['node', 'adjacency']);

const SidView = z.object({
  router: z.string(),
  type: Type,
  fec: z.string().describe('An address, or the two ends of an adjacency'),
  sid: z.int().describe('An index for a node, a label for an adjacency'),
  label: z.int().optional().describe("In the router's own label space"),
  by: z.enum(['pce', 'pcc', 'topology']).describe('Who chose it'),
  usable: z.boolean().describe('Paths may use it'),
  missingAt: z.array(z.string()).describe('The routers that have yet to acknowledge it'),
});
export type SidView = z.infer<typeof SidView>;

const endOf = (address: string, interfaceId: number | undefined): string =>
  interfaceId === undefined ? address : `${address}#${interfaceId}`;

export function serveSids(api: Api, { pce }: Context): void {
  const network = pce.use(topology);

  function sids(): SidView[] {
    return (pce.has(pceccSr) ? pce.use(pceccSr).sids() : []).map(({ fec, missingAt, ...rest }) => {
      const common = { ...rest, missingAt: [...missingAt] };
      const node = network.node(rest.router);
      if (typeof fec === 'string')
        return { ...common, type: 'node', fec, label: node && labelAt(node, rest.sid) };
      const ends = `${endOf(fec.local, fec.localInterface)} > ${endOf(fec.remote, fec.remoteInterface)}`;
      return { ...common, type: 'adjacency', fec: ends, label: rest.sid };
    });
  }

  const querystring = z.strictObject({ router: z.string().optional(), type: Type.optional(), ...paging });
  const schema = {
    summary: 'The SIDs that the PCE distributes',
    querystring,
    response: { 200: pageOf(SidView) },
  };
  api.get('/api/sids', { schema }, ({ query }) => {
    const wanted = query.router && (network.find(query.router)?.id ?? query.router);
    return paginate(
      sids().filter(({ router, type }) => router === (wanted ?? router) && type === (query.type ?? type)),
      query,
      {
        key: ({ router, type, fec }) => [router, type === 'node' ? '' : fec],
        words: ({ router, fec, label }) => [router, fec, label?.toString()],
        show: (sid) => sid,
      },
    );
  });
}
