import {
  type Topology,
  topology,
  type TopologyLink,
  type TopologyNode,
  topologyToJson,
} from 'pcepkit/topology';
import { z } from 'zod';
import { type Api, type Context, nodeNamed } from '../api.js';
import { pageOf, paginate, paging } from '../paging.js';
import { Refusal } from '../refusal.js';

const NodeView = z.object({
  id: z.string(),
  name: z.string().optional(),
  routerId: z.string().optional(),
  pseudonode: z.boolean(),
  as: z.int().optional(),
  areas: z.array(z.string()),
  sid: z.int().optional(),
  msd: z.int().optional(),
  latitude: z.number().optional(),
  longitude: z.number().optional(),
});
export type NodeView = z.infer<typeof NodeView>;

const LinkView = z.object({
  index: z.int().describe('Names this direction of the link for as long as it exists'),
  reverse: z.int().optional().describe('The index of the other direction'),
  source: z.string(),
  target: z.string(),
  name: z.string().optional(),
  up: z.boolean(),
  igpMetric: z.number(),
  teMetric: z.number(),
  delay: z.number().describe('Microseconds'),
  bandwidth: z.number().optional().describe('Bits per second. Absent if there is no limit'),
  used: z.number().describe('Bits per second that are booked, or that the router says are reserved'),
  sid: z.int().optional(),
  srlgs: z.array(z.int()),
});
export type LinkView = z.infer<typeof LinkView>;

function showNode(node: TopologyNode): NodeView {
  const { id, name, routerId, pseudonode, as, areas, sid, msd, latitude, longitude } = node;
  return { id, name, routerId, pseudonode, as, areas: [...areas], sid, msd, latitude, longitude };
}

function showLink(network: Topology, link: TopologyLink): LinkView {
  const { index, source, target, name, up, igpMetric, teMetric, delay, bandwidth, sid, srlgs } = link;
  const limited = bandwidth < Infinity;
  return {
    index,
    reverse: network.reverseOf(link)?.index,
    source: source.id,
    target: target.id,
    name,
    up,
    igpMetric,
    teMetric,
    delay,
    bandwidth: limited ? bandwidth : undefined,
    used: limited ? bandwidth - network.available(link) : network.booked(link),
    sid,
    srlgs: [...srlgs],
  };
}

export function linkAt(network: Topology, index: number): TopologyLink {
  const link = network.links().find((one) => one.index === index);
  if (link) return link;
  throw new Refusal(404, 'not-found', `there is no link with the index ${index}`);
}

export const linkIndex = z.coerce.number().int().min(0);

export function serveTopology(api: Api, { pce, feed }: Context): void {
  const network = pce.use(topology);
  const changeOf = (type: string): string => type.slice(type.indexOf('-') + 1);
  feed.supply('node', (emit) =>
    network.watch(
      (event) => 'node' in event && emit(() => ({ change: changeOf(event.type), ...showNode(event.node) })),
    ),
  );
  feed.supply('link', (emit) =>
    network.watch(
      (event) =>
        'link' in event && emit(() => ({ change: changeOf(event.type), ...showLink(network, event.link) })),
    ),
  );

  const file = { 200: { content: { 'application/json': { schema: z.looseObject({}) } } } };
  api.get(
    '/api/topology',
    { schema: { summary: 'The whole network, as a native topology file', response: file } },
    (_, reply) => {
      reply.type('application/json').send(topologyToJson(network) as never);
    },
  );
  api.get(
    '/api/topology/nodes',
    {
      schema: { summary: 'Nodes', querystring: z.strictObject(paging), response: { 200: pageOf(NodeView) } },
    },
    ({ query }) =>
      paginate(network.nodes(), query, {
        key: ({ id }) => [id],
        words: ({ id, name, routerId }) => [id, name, routerId],
        show: showNode,
      }),
  );
  const querystring = z.strictObject({
    node: z.string().optional().describe('Only links to or from it'),
    up: z.stringbool().optional(),
    ...paging,
  });
  api.get(
    '/api/topology/links',
    { schema: { summary: 'One-way links and their load', querystring, response: { 200: pageOf(LinkView) } } },
    ({ query }) => {
      const node = query.node === undefined ? undefined : nodeNamed(network, query.node);
      const links = node ? [...new Set([...node.outgoing, ...node.incoming])] : network.links();
      return paginate(
        links.filter(({ up }) => up === (query.up ?? up)),
        query,
        {
          key: ({ source, target, index }) => [source.id, target.id, `${index}`],
          words: ({ source, target, name }) => [source.id, source.name, target.id, target.name, name],
          show: (link) => showLink(network, link),
        },
      );
    },
  );
}
