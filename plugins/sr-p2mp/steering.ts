// How a copy gets to the next replication segment (§4.5.4).
import { BaseErrors, findAll, hasFlag, PcepError, withFlag } from 'pcepkit';
import type { Hop } from 'pcepkit/paths';
import { adjacencyOf, type LabelOutput, nextHopOf } from 'pcepkit/pcecc';
import { SrErrors, SrHop } from 'pcepkit/sr-mpls';
import { farInterface, type TopologyLink } from 'pcepkit/topology';
import { DirectFlag } from './codecs.js';

const IMPLICIT_NULL = 3;

const isNextHop = ({ label, index }: SrHop): boolean => label === undefined && index === undefined;

/** A first subobject without a SID is the next hop, and the others are the labels, top first. */
export function outputOf(hops: readonly Hop[]): LabelOutput {
  const segments = findAll(hops, SrHop);
  const push = segments.map(({ label = IMPLICIT_NULL }) => label).filter((label) => label !== IMPLICIT_NULL);
  const nai = segments[0] && isNextHop(segments[0]) ? segments[0].nai! : undefined;
  if (nai === undefined) return { push };
  return { push, via: [typeof nai === 'string' ? { address: nai } : nextHopOf(nai)] };
}

/** Takes the place of the checks of RFC 8664 §5.2.1 that a next hop breaks. A bypass may end by popping (§3.3.5). */
export function checkSteering(hops: readonly Hop[], msd: number, mayPop: boolean): void {
  const segments = findAll(hops, SrHop);
  const { push, via } = outputOf(hops);
  if (segments.length < hops.length)
    throw new PcepError(BaseErrors.UnsupportedParameter, 'a branch has only SR-MPLS subobjects');
  if (segments.slice(1).some(isNextHop))
    throw new PcepError(SrErrors.InconsistentSids, 'only the first subobject may be a next hop');
  if (segments.some(({ index }) => index !== undefined))
    throw new PcepError(BaseErrors.UnsupportedParameter, 'a branch has labels, not indexes');
  if (segments.some((segment) => hasFlag(segment, DirectFlag) && typeof segment.nai !== 'string'))
    throw new PcepError(BaseErrors.MalformedObject, 'the D flag needs the address of a node');
  if (!mayPop && segments.some(({ label }) => label === IMPLICIT_NULL))
    throw new PcepError(SrErrors.BadLabel, 'implicit null cannot be pushed');
  if (!push.length && !(mayPop && via))
    throw new PcepError(SrErrors.BadLabel, 'a branch must end in a replication SID');
  if (push.length > msd)
    throw new PcepError(SrErrors.TooManySegments, `${push.length} SIDs against an MSD of ${msd}`);
}

/** The next hop over one link, or the two that cross a LAN: an interface address, an unnumbered link or a loopback. */
export function hopOver(way: readonly TopologyLink[]): SrHop | undefined {
  const exit = way.at(-1)!;
  const adjacency = adjacencyOf(way[0]!, exit);
  if (!adjacency) return undefined;
  if (adjacency.localInterface !== undefined) return SrHop({ nai: adjacency });
  const hop = SrHop({ nai: adjacency.remote });
  return farInterface(exit).addresses.includes(adjacency.remote) ? hop : withFlag(hop, DirectFlag);
}
