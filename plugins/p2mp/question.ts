// The leaves of a request, and the routes that the old ones have (RFC 8306 §3.9, §3.10).
import { BaseErrors, find, is, PcepError, type PcepObject } from 'pcepkit';
import type { Computer } from 'pcepkit/compute';
import { PathErrors, Rp, Rro } from 'pcepkit/paths';
import { RSVP_TE } from 'pcepkit/setup-types';
import type { TopologyLink, TopologyNode } from 'pcepkit/topology';
import { type Leaves, Srro } from './codecs.js';
import { P2mpErrors as Errors } from './errors.js';
import { checkLeaves, isLeaves } from './leaves.js';

type Route = ReturnType<typeof Rro | typeof Srro>;
export const isRoute = (object: PcepObject): object is Route => is(object, Rro) || is(object, Srro);

/** Gives the END-POINTS objects of a request that makes sense, and throws the PCErr for one that does not. */
export function checkQuestion(objects: readonly PcepObject[]): Leaves[] {
  const rp = find(objects, Rp)!;
  const lists = objects.filter(isLeaves);
  const has = (...types: Leaves['leafType'][]): boolean =>
    lists.some(({ leafType, leaves }) => leaves.length && types.includes(leafType));
  if (!lists.length) throw new PcepError(PathErrors.EndPointsMissing);
  const lax = [rp, ...lists].find(({ mandatory }) => !mandatory);
  if (lax) throw new PcepError(PathErrors.MandatoryFlagClear, lax.kind);
  if (!rp.requestId) throw new PcepError(BaseErrors.UnknownRequest, 'request ID 0 is invalid');
  checkLeaves(lists);
  if (has('replace')) throw new PcepError(Errors.InconsistentLeaves, 'leaf type 5 has no place in a request');
  if (!has('reoptimise', 'keep')) {
    if (has('remove')) throw new PcepError(Errors.NoLeavesToKeep, 'the other old leaves must be listed');
    if (rp.reoptimisation) throw new PcepError(Errors.NoLeavesToReoptimise);
    if (!has('add')) throw new PcepError(Errors.InconsistentLeaves, 'there is no leaf');
  } else if (!objects.some(isRoute))
    throw new PcepError(PathErrors.RroMissing, 'old leaves need their routes');
  return lists;
}

/** The links of the old tree, by the node that each leads to. A SRRO starts at the node that it first names. */
export function oldTree(
  computer: Computer,
  root: TopologyNode,
  objects: readonly PcepObject[],
): Map<TopologyNode, TopologyLink> {
  const { step } = computer.setupOf(RSVP_TE);
  const { finder } = computer;
  const entries = new Map<TopologyNode, TopologyLink>();
  for (const route of objects.filter(isRoute)) {
    const [first] = route.subobjects;
    const address = first && ((Reflect.get(first, 'address') ?? Reflect.get(first, 'routerId')) as string);
    let at = is(route, Rro) ? root : address && finder.topology.find(address);
    for (const hop of route.subobjects) {
      const next = at ? step(hop, at, finder) : undefined;
      for (const link of next?.links ?? []) if (link.target !== root) entries.set(link.target, link);
      at = next?.to;
    }
  }
  return entries;
}

/** Undefined if the old routes do not lead from the root to this leaf. */
export function oldPath(
  entries: ReadonlyMap<TopologyNode, TopologyLink>,
  root: TopologyNode,
  leaf: TopologyNode,
): TopologyLink[] | undefined {
  const path: TopologyLink[] = [];
  for (let at = leaf; at !== root; at = path.at(-1)!.source) {
    if (!entries.has(at) || path.length > entries.size) return undefined;
    path.push(entries.get(at)!);
  }
  return path.reverse();
}
