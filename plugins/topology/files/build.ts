import type { LinkAttributes } from '../elements.js';
import { Topology } from '../topology.js';
import type { Plan, PlannedLink } from './plan.js';

function wayBack({ source, attributes, reverse }: PlannedLink): LinkAttributes {
  const { sourceAddresses, targetAddresses, sourceInterface, targetInterface } = attributes;
  const back = { ...attributes };
  if (sourceAddresses ?? targetAddresses) {
    Object.assign(back, { sourceAddresses: targetAddresses, targetAddresses: sourceAddresses });
  }
  if ((sourceInterface ?? targetInterface) !== undefined) {
    Object.assign(back, { sourceInterface: targetInterface, targetInterface: sourceInterface });
  }
  back.sid = reverse?.sid;
  back.srv6Sid = reverse?.srv6Sid;
  if (!source.attributes.pseudonode) delete back.lanSids;
  return back;
}

export function build({ nodes, links }: Plan): Topology {
  const topology = new Topology();
  for (const { id, attributes } of nodes) topology.addNode(id, attributes);
  for (const link of links) {
    // The LAN SIDs of a two-way link are those of its router, whichever end that is.
    const outOfLan = link.source.attributes.pseudonode && link.reverse;
    const attributes = outOfLan ? { ...link.attributes, lanSids: undefined } : link.attributes;
    topology.addLink(link.source.id, link.target.id, attributes);
    if (link.reverse) topology.addLink(link.target.id, link.source.id, wayBack(link));
  }
  return topology;
}
