import { isIpv6 } from 'pcepkit';
import type { LabelRange } from '../elements.js';
import { DEFAULT_SRGB_START, LAST_LABEL, labelAt, sidIndexAt } from '../labels.js';
import { canonicalAddress } from '../prefix.js';
import { adjacencies, type Plan, type PlannedNode, type Report } from './plan.js';
import { ipv4Of } from './values.js';

const FIRST_ROUTER_ID = 0x0a000001;
const FIRST_ADJACENCY_SID = 24000;
/** A LAN needs a SID for each pair of its routers, so a very large one gets none. */
const LARGEST_LAN = 32;

const routersLacking = ({ nodes }: Plan, key: string): PlannedNode[] =>
  nodes.filter(({ attributes }) => !attributes.pseudonode && !(key in attributes));

function addressesInUse({ nodes, links }: Plan): Set<string | undefined> {
  return new Set([
    ...nodes.flatMap(({ attributes: { routerId, addresses = [] } }) => [routerId, ...addresses]),
    ...links.flatMap(({ attributes: { sourceAddresses = [], targetAddresses = [] } }) => [
      ...sourceAddresses,
      ...targetAddresses,
    ]),
  ]);
}

export function fillRouterIds(plan: Plan, report: Report): void {
  const used = addressesInUse(plan);
  const lacking = (): PlannedNode[] => routersLacking(plan, 'routerId');
  const named = lacking().filter(({ id }) => !isIpv6(id) && canonicalAddress(id) === id && !used.has(id));
  for (const { id, attributes } of named) attributes.routerId = id;
  report(named.length, 'node', (these) => `Took the router ID of ${these} from the id, which is an address.`);

  // An id wins over an address when a node is looked up, so it would hide the node that got it.
  for (const { id } of plan.nodes) used.add(id);
  const rest = lacking();
  let next = FIRST_ROUTER_ID;
  for (const { attributes } of rest) {
    do attributes.routerId = ipv4Of(next++);
    while (used.has(attributes.routerId));
  }
  const first = rest[0]?.attributes.routerId;
  report(rest.length, 'node', (these) => `Gave ${these} a router ID, from ${first} in file order.`);
}

export function fillNodeSids(plan: Plan, report: Report): void {
  const used = new Set(plan.nodes.map(({ attributes }) => sidIndexAt(attributes, attributes.sid)));
  for (const [from, { sid }] of adjacencies(plan)) used.add(sidIndexAt(from.attributes, sid));
  const lacking = routersLacking(plan, 'sid');
  let index = 1;
  for (const { attributes } of lacking) {
    while (used.has(index)) index++;
    attributes.sid = labelAt(attributes, index);
    if (attributes.sid) index++;
  }
  const given = lacking.filter(({ attributes }) => attributes.sid);
  const first = given[0]?.attributes.sid;
  report(given.length, 'node', (these) => `Gave ${these} a node SID, from ${first} in file order.`);
  report(lacking.length - given.length, 'node', (these) => `Gave ${these} no SID: the SRGB is full.`);
}

/** The labels from 24000 that stand for a node SID at no node. */
function* localLabels(nodes: readonly PlannedNode[]): Generator<number, undefined> {
  const last = nodes.reduce(
    (max, { attributes }) => Math.max(max, sidIndexAt(attributes, attributes.sid) ?? 0),
    0,
  );
  const blocks: LabelRange[] = [
    ...nodes.flatMap(({ attributes }) => attributes.srgb ?? []),
    { start: DEFAULT_SRGB_START, size: last + 1 },
    { start: LAST_LABEL + 1, size: 0 },
  ];
  let label = FIRST_ADJACENCY_SID;
  for (const { start, size } of blocks.sort((a, b) => a.start - b.start)) {
    while (label < start) yield label++;
    label = Math.max(label, start + size);
  }
}

function routersOnLans({ links }: Plan): Map<PlannedNode, Set<PlannedNode>> {
  const lans = new Map<PlannedNode, Set<PlannedNode>>();
  for (const { source, target } of links) {
    const [lan, router] = source.attributes.pseudonode ? [source, target] : [target, source];
    if (lan.attributes.pseudonode) lans.set(lan, (lans.get(lan) ?? new Set()).add(router));
  }
  return lans;
}

export function fillAdjacencySids(plan: Plan, report: Report): void {
  const supply = localLabels(plan.nodes);
  const labels: (number | undefined)[] = [];
  const degrees = new Map<PlannedNode, number>();
  const nextLabel = (node: PlannedNode): number | undefined => {
    const nth = degrees.get(node) ?? 0;
    degrees.set(node, nth + 1);
    return (labels[nth] ??= supply.next().value);
  };
  const lans = routersOnLans(plan);
  let given = 0;
  for (const [from, holder, { source, target, attributes }] of adjacencies(plan)) {
    if (!from.attributes.sid || from.attributes.pseudonode || 'sid' in holder) continue;
    const lan = lans.get(from === source ? target : source);
    if (!lan) {
      holder.sid = nextLabel(from);
      if (holder.sid) given++;
    } else if (lan.size <= LARGEST_LAN && !('lanSids' in attributes)) {
      attributes.lanSids = [...lan].flatMap((router) => {
        const sid = router !== from && nextLabel(from);
        return sid ? { neighbour: router.id, sid } : [];
      });
      given++;
    }
  }
  report(
    given,
    'link direction',
    (these) => `Gave ${these} an adjacency SID, from ${labels[0]} at each node.`,
  );
}
