// A plan as the segments that routers are sent.
import { SrHop } from 'pcepkit/sr-mpls';
import type { Instance } from './instance.js';
import type { BypassStop, Route } from './legs.js';
import { copyOf, type Plan, type Stop } from './plan.js';
import type { Branch, ReplicationSegment, TreeRole } from '../segment.js';

export type Behaviour = Pick<ReplicationSegment, 'role' | 'branches'>;

/** Gives 0 for a label that is not allocated yet. */
export type LabelOf = (router: string, owner: string) => number;

function roleOf({ parent, delivers, legs }: Stop): TreeRole {
  if (delivers) return legs.length ? 'bud' : 'leaf';
  return parent ? 'transit' : 'ingress';
}

/** §3.4.3: a branch keeps its Path ID for as long as it leads to the same router. */
export function behaviourAt(stop: Stop, present: Instance, labelOf: LabelOf): Behaviour {
  const held = present.segments.get(stop.node.id)?.branches ?? [];
  let lastId = held.reduce((most, { pathId }) => Math.max(most, pathId), 0);
  const branches = stop.legs.flatMap((leg): Branch[] => {
    const { node } = leg.to;
    const before = copyOf(present, stop.node, node);
    const hopsOf = ({ hops, bypass }: Route): Branch['hops'] => [
      ...hops,
      ...(bypass ? [SrHop({ label: labelOf(bypass.router, bypass.owner) })] : []),
      SrHop({ label: labelOf(node.id, present.owner) }),
    ];
    const primary = { pathId: before?.pathId || ++lastId, hops: hopsOf(leg), backupOnly: false, backups: [] };
    if (!leg.backup) return [primary];
    const pathId = before?.backups[0] || ++lastId;
    return [
      { ...primary, backups: [pathId] },
      { pathId, hops: hopsOf(leg.backup), backupOnly: true, backups: [] },
    ];
  });
  return { role: roleOf(stop), branches };
}

export function behaviourOfBypass({ hop, next }: BypassStop, labelOf: LabelOf): Behaviour {
  const hops = next ? [hop, SrHop({ label: labelOf(next.router, next.owner) })] : [hop];
  return { role: 'transit', branches: [{ pathId: 1, hops, backupOnly: false, backups: [] }] };
}

/** Each shared segment of a plan once, after the one that it leads to. */
export function bypassesOf({ stops }: Plan): BypassStop[] {
  const all = new Map<string, BypassStop>();
  const add = (stop: BypassStop | undefined): void => {
    if (!stop) return;
    add(stop.next);
    all.set(`${stop.owner} ${stop.router}`, stop);
  };
  for (const { legs } of stops.values()) for (const { backup } of legs) add(backup?.bypass);
  return [...all.values()];
}
