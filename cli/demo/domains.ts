import type { Endpoint } from 'pcepkit';
import { brpc } from 'pcepkit/brpc';
import { domain, includeRoute } from 'pcepkit/domain';
import { paths } from 'pcepkit/paths';
import { RSVP_TE } from 'pcepkit/setup-types';
import { stateful } from 'pcepkit/stateful';
import { Topology, topology } from 'pcepkit/topology';
import { demoNetwork } from './network.js';
import type { Scene } from './stage.js';

const OPERATORS = {
  64500: ['lon', 'ams', 'par'],
  64501: ['fra', 'ber'],
  64502: ['zrh', 'mil'],
  64503: ['vie'],
};

/** What one operator's PCE knows: its own routers, and the far ends of the links that leave them. */
function viewOf(network: Topology, as: number): Topology {
  const view = new Topology();
  for (const { source, target, igpMetric } of network.links()) {
    if (source.as !== as && target.as !== as) continue;
    for (const { id, routerId, as } of [source, target])
      if (!view.node(id)) view.addNode(id, { routerId, as });
    view.addLink(source.id, target.id, { igpMetric });
  }
  return view;
}

/** Domain sequences, across PCEs that each know one AS. */
export const domainScene: Scene = async (stage) => {
  const network = demoNetwork();
  for (const [as, ids] of Object.entries(OPERATORS))
    for (const id of ids) network.changeNode(id, { as: Number(as) });

  // Each PCE asks only those that were started before it, whose ports are known by then.
  const pces: (Endpoint & { id: string; domains: string[] })[] = [];
  for (const as of [64503, 64502, 64501, 64500]) {
    const own = { id: `198.51.100.${as - 64499}`, domains: [`AS${as}`] };
    // All of them call from 127.0.0.1, so each gives a name in its Open.
    const client = { plugins: [stateful({ speakerId: own.id })] };
    const plugins = [topology({ network: viewOf(network, as) }), brpc({ ...own, pces: [...pces], client })];
    pces.push({ ...own, ...(await stage.startPce(plugins)).at });
  }
  const { host, port } = pces.at(-1)!;
  const router = await stage.startRouter(network.node('lon')!, { host, port }, [domain({ peers: 'all' })]);

  stage.heading('Domains: four operators, each with a PCE that knows only its own AS (BRPC)');
  for (const sequence of ['AS64501 AS64503', 'AS64502 AS64503', 'AS64501 AS64502 AS64503']) {
    const ends = { source: network.node('lon')!.routerId!, destination: network.node('vie')!.routerId! };
    const reply = await router.pcc
      .use(paths)
      .request({ ...ends, setupType: RSVP_TE, objects: [includeRoute(sequence)] });
    const route = reply.paths[0]?.hops.map((hop) => network.find(Reflect.get(hop, 'address'))!.id);
    stage.say(`lon to vie by ${sequence}: ${route ? ['lon', ...route].join(' > ') : 'no path'}`);
  }
};
