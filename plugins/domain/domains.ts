import { type Element, is, parseAddress } from 'pcepkit';
import { type Excluded, ExcludedAs } from 'pcepkit/exclusions';
import { AsHop, type Hop } from 'pcepkit/paths';
import type { TopologyLink, TopologyNode } from 'pcepkit/topology';
import {
  As4Hop,
  ExcludedAs4,
  ExcludedIsisArea,
  ExcludedOspfArea,
  IsisAreaHop,
  isOspfArea,
  OspfAreaHop,
} from './codecs.js';
import { areasOf, type Step, stepsAlong } from './steps.js';

/** An AS, or an area of one. As a hop it has one of the two, and an area belongs to the current AS. */
export interface Domain {
  readonly as?: number;
  readonly area?: string;
}

/** A domain subobject, which may stand in an IRO or an ERO. */
export type DomainHop = Hop & ReturnType<typeof As4Hop | typeof OspfAreaHop | typeof IsisAreaHop>;

/** The domain that a subobject of any route object names, if it names one. */
export function domainOf(subobject: Element): Domain | undefined {
  if (
    is(subobject, As4Hop) ||
    is(subobject, AsHop) ||
    is(subobject, ExcludedAs4) ||
    is(subobject, ExcludedAs)
  )
    return { as: subobject.as };
  const isArea =
    is(subobject, OspfAreaHop) ||
    is(subobject, IsisAreaHop) ||
    is(subobject, ExcludedOspfArea) ||
    is(subobject, ExcludedIsisArea);
  return isArea ? { area: subobject.area } : undefined;
}

/** The hops that name a domain: its AS, then its area. `loose` concerns the first. */
export function domainHops({ as, area }: Domain, { loose = false } = {}): DomainHop[] {
  const hops: DomainHop[] = as === undefined ? [] : [As4Hop({ as, loose })];
  if (area !== undefined)
    hops.push((isOspfArea(area) ? OspfAreaHop : IsisAreaHop)({ area, loose: loose && !hops.length }));
  return hops;
}

/** The subobject that excludes an area of the current AS, or else an AS. */
export function excludedDomain({ as, area }: Domain, { desired = false } = {}): Excluded {
  return area === undefined
    ? ExcludedAs4({ as: as!, desired })
    : (isOspfArea(area) ? ExcludedOspfArea : ExcludedIsisArea)({ area, desired });
}

/** Whether a router is in a domain. A border router is in each of its areas, and a LAN is in no domain. */
export function holdsNode({ as, area }: Domain, node: TopologyNode): boolean {
  return !node.pseudonode && node.as === as && (area === undefined || areasOf(node).includes(area));
}

export function holdsStep({ as, area }: Domain, step: Step): boolean {
  return step.source.as === as && step.target.as === as && (area === undefined || step.area === area);
}

/** Whether `outer` is `inner`, or the AS that it is an area of. */
export function covers(outer: Domain, inner: Domain): boolean {
  return outer.as === inner.as && (outer.area === undefined || outer.area === inner.area);
}

/** The domains that links cross, in order, as strict hops. The first is that of `from`. */
export function domainsAlong(from: TopologyNode, links: readonly TopologyLink[]): Domain[] {
  const soleArea = ({ areas }: TopologyNode): string | undefined =>
    areas.length === 1 ? areas[0] : undefined;
  const domains: Domain[] = [];
  const pass = (as: number | undefined, area: string | undefined): void => {
    const last = domains.at(-1);
    if (last && last.as === as && (area === undefined || area === last.area)) return;
    // A border router shows which of its areas a path is in only by the next link.
    if (last && last.as === as && last.area === undefined) domains.pop();
    domains.push({ as, area });
  };
  pass(from.as, soleArea(from));
  for (const { source, target, area, links: taken } of stepsAlong(links)) {
    // An area that is only assumed is not passed on as a fact.
    const isStated = source.areas.length > 0 || taken[0]!.area !== undefined;
    pass(source.as, isStated ? area : undefined);
    pass(target.as, soleArea(target));
  }
  return domains;
}

/** The hops for a sequence of domains. An AS is named only where it changes. */
export function sequenceHops(domains: readonly Domain[]): DomainHop[] {
  return domains.flatMap(({ as, area }, i) =>
    domainHops({ as: i && domains[i - 1]!.as === as ? undefined : as, area }),
  );
}

/** Private, shared, loopback and link-local blocks, as their first octets and a prefix length. */
const LOCAL_BLOCKS = {
  4: [
    [10, 0, 8],
    [100, 64, 10],
    [127, 0, 8],
    [169, 254, 16],
    [172, 16, 12],
    [192, 168, 16],
  ],
  16: [
    [0xfc, 0, 7],
    [0xfe, 0x80, 10],
  ],
} as const;

/** Whether an address can have only one owner in the world. The blocks for documentation count as such. */
export function isGlobal(address: string): boolean {
  const octets = parseAddress(address)!;
  const head = (octets[0]! << 8) | octets[1]!;
  return !LOCAL_BLOCKS[octets.length as 4 | 16].some(
    ([first, second, length]) => !((head ^ ((first << 8) | second)) >> (16 - length)),
  );
}
