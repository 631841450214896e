// Router IDs and SIDs that could not work together in a real network.
import { quote } from 'pcepkit';
import { sidIndexAt } from '../labels.js';
import { mistake } from './draft.js';
import { adjacencies, type Plan, type PlannedLink, type PlannedNode } from './plan.js';

type Owners = Map<string, PlannedNode>;

const inAs = ({ attributes }: PlannedNode, value: string | number): string => `${attributes.as} ${value}`;

function claim(owners: Owners, node: PlannedNode, key: 'routerId' | 'sid', value: string | number): void {
  const owner = owners.get(inAs(node, value));
  owners.set(inAs(node, value), node);
  if (!owner) return;
  const given = node.attributes[key];
  const what = given === owner.attributes[key] ? `${key} ${given}` : `SID index ${value}`;
  throw mistake(node.placeOf(key), `nodes ${quote(owner.id)} and ${quote(node.id)} both have the ${what}`);
}

function nodeSidOwners(nodes: readonly PlannedNode[]): Owners {
  const owners: Owners = new Map();
  for (const node of nodes) {
    const { sid } = node.attributes;
    if (sid === undefined) continue;
    const index = sidIndexAt(node.attributes, sid);
    if (index === undefined) {
      throw mistake(node.placeOf('sid'), `the sid ${sid} of node ${quote(node.id)} is outside its srgb`);
    }
    claim(owners, node, 'sid', index);
  }
  return owners;
}

/** Each adjacency SID, those for LANs included: the node that reads it, the label, and where it is given. */
function* localLabels(plan: Plan): Generator<[PlannedNode, number, PlannedLink, string]> {
  for (const [from, { sid }, link, key] of adjacencies(plan)) {
    if (sid !== undefined) yield [from, sid, link, key];
    const far = from === link.source ? link.target : link.source;
    if (far.attributes.pseudonode)
      for (const one of link.attributes.lanSids ?? []) yield [from, one.sid, link, 'lanSids'];
  }
}

/** An adjacency SID is a label of one node, so other nodes may have the same one. */
function checkAdjacencySids(plan: Plan, nodeSids: Owners): void {
  const taken = new Set<string>();
  for (const [from, sid, link, key] of localLabels(plan)) {
    const index = sidIndexAt(from.attributes, sid);
    const owner = index === undefined ? undefined : nodeSids.get(inAs(from, index));
    if (owner || taken.has(`${sid} ${from.id}`)) {
      const use = owner ? `the node SID of ${quote(owner.id)}` : 'another link';
      throw mistake(link.placeOf(key), `node ${quote(from.id)} already uses the label ${sid} for ${use}`);
    }
    taken.add(`${sid} ${from.id}`);
  }
}

export function refuseClashes(plan: Plan): void {
  const routerIds: Owners = new Map();
  for (const node of plan.nodes) {
    if (node.attributes.routerId) claim(routerIds, node, 'routerId', node.attributes.routerId);
  }
  checkAdjacencySids(plan, nodeSidOwners(plan.nodes));
}
