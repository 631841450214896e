// Puts acknowledged SIDs into the topology, where path computation finds them.
import type { TopologyNode } from 'pcepkit/topology';
import { type Domain, type Member, pairText } from './domain.js';
import type { Gaps } from './guard.js';
import { keyOf, type SidRecord } from './records.js';
import type { Slots } from './slots.js';

/**
 * A SID is usable while its own router holds it. A node SID also waits, at first, for the answer of every
 * router that is connected; `hasFailed` says that one has refused it or timed out. Returns who lacks what.
 */
export function publish(
  slots: Slots,
  domain: Domain,
  records: ReadonlyMap<string, SidRecord>,
  hasFailed: (member: Member, record: SidRecord) => boolean,
): Gaps {
  const members = domain.members();
  const holdings = new Map(members.map((member) => [member.node, domain.holdings(member)]));
  const holds = (node: TopologyNode, { fec, sid }: SidRecord): boolean =>
    !!holdings.get(node)?.has(pairText(fec, sid));
  const isAwaited = (record: SidRecord, member: Member): boolean =>
    member.session.state === 'up' &&
    record.sid < domain.sizeOf(member.node) &&
    !holds(member.node, record) &&
    !hasFailed(member, record);

  const all = slots.all();
  const shown: [TopologyNode, SidRecord][] = [];
  for (const slot of all) {
    const { node, link, fec, given } = slot;
    const record = fec && given === undefined ? records.get(keyOf(node.id, fec)) : undefined;
    const usable =
      record &&
      holds(node, record) &&
      (link || slot.shown === record.sid || !members.some((member) => isAwaited(record, member)));
    slots.show(slot, usable ? record.sid : undefined);
    if (usable && !link) shown.push([node, record]);
  }

  const gaps = new Map<TopologyNode, Set<TopologyNode>>();
  for (const { node, link } of all) {
    if (link || (node.sid === undefined && !node.srgb)) continue;
    const lacking = shown.filter(([, record]) => !holds(node, record));
    if (lacking.length) gaps.set(node, new Set(lacking.map(([target]) => target)));
  }
  return gaps;
}
