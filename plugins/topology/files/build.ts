import type { LinkAttributes } from '../elements.js';
import { Topology } from '../topology.js';
import type { Plan, PlannedLink } from './plan.js';

function wayBack({ attributes, reverse }: PlannedLink): LinkAttributes {
  const { sourceAddresses, targetAddresses, sourceInterface, targetInterface } = attributes;
  const back = { ...attributes };
  if (sourceAddresses ?? targetAddresses) {
    Object.assign(back, { sourceAddresses: targetAddresses, targetAddresses: sourceAddresses });
  }
  if ((sourceInterface ?? targetInterface) !== undefined) {
    Object.assign(back, { sourceInterface: targetInterface, targetInterface: sourceInterface });
  }
  back.sid = reverse?.sid;
  return back;
}

export function build({ nodes, links }: Plan): Topology {
  const topology = new Topology();
  for (const { id, attributes } of nodes) topology.addNode(id, attributes);
  for (const link of links) {
    topology.addLink(link.source.id, link.target.id, link.attributes);
    if (link.reverse) topology.addLink(link.target.id, link.source.id, wayBack(link));
  }
  return topology;
}
