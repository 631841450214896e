// Cuts an IRO into the part that concerns each domain, by the rules of RFC 7897 §3.4.3.2.
import { type Element, is } from 'pcepkit';
import { placeOfHop } from 'pcepkit/compute';
import { type Domain, domainHops, domainOf, holdsNode, isGlobal } from 'pcepkit/domain';
import { Exrs } from 'pcepkit/exclusions';
import type { Topology, TopologyLink, TopologyNode } from 'pcepkit/topology';
import { editList, isLoose } from './objects.js';

/** One domain of a sequence. */
export interface Stretch {
  domain: Domain;
  /** The hops that name it. The source's domain has none. */
  readonly naming: Element[];
  /** The hops that lie in it or lead out of it. */
  readonly hops: Element[];
  /** The one router that it must be entered at, which the first of `hops` names. */
  readonly entry?: TopologyNode;
}

export const hopsOf = (stretches: readonly Stretch[]): Element[] =>
  stretches.flatMap(({ naming, hops }) => [...naming, ...hops]);

/** The domain of a router, as finely as `like` names one. */
export function domainOfNode({ as, areas }: TopologyNode, like: Domain): Domain {
  return { as, area: as === like.as && like.area !== undefined ? areas[0] : undefined };
}

/** A domain that the IRO does not name. The hop that leads into it began in `last`, so its EXRS goes on. */
export function impliedStretch(domain: Domain, last: Stretch | undefined): Stretch {
  const before = last?.hops ?? [];
  const sameAs = domain.as === last?.domain.as;
  const open = before.slice(before.findLastIndex((hop) => !is(hop, Exrs)) + 1);
  return {
    domain,
    naming: domainHops({ as: sameAs ? undefined : domain.as, area: domain.area }),
    hops: editList(open, (one) => (sameAs || domainOf(one)?.area === undefined ? [one] : [])),
  };
}

/** Where a link leads if it leaves the current AS. `near` are the owners of its address that count here. */
function farEnd(
  links: readonly TopologyLink[],
  near: readonly TopologyNode[],
  { as }: Domain,
): TopologyNode | undefined {
  for (const { source, target } of links) {
    const [here, far] = source.as === as ? [source, target] : [target, source];
    const isMeant = !near.length || near.includes(here) || near.includes(far);
    if (isMeant && here.as === as && far.as !== as && !here.pseudonode && !far.pseudonode) return far;
  }
  return undefined;
}

class Cutter {
  readonly stretches: Stretch[];

  constructor(
    private readonly topology: Topology,
    ingress: Domain | undefined,
    private readonly assumed: Domain,
  ) {
    this.stretches = ingress ? [{ domain: ingress, naming: [], hops: [] }] : [];
  }

  private get last(): Stretch | undefined {
    return this.stretches.at(-1);
  }

  private get current(): Domain {
    return this.last?.domain ?? this.assumed;
  }

  domain(hop: Element, { as, area }: Domain): void {
    const { last, current } = this;
    const justNamed = !!last?.naming.length && !last.hops.length;
    if (last && (area === undefined ? as === current.as : area === current.area)) {
      if (!justNamed) last.hops.push(hop);
    } else if (justNamed && area !== undefined && current.area === undefined) {
      last.domain = { as: current.as, area };
      last.naming.push(hop);
    } else this.stretches.push({ domain: { as: as ?? current.as, area }, naming: [hop], hops: [] });
  }

  other(hop: Element & { address?: string }): void {
    const { last, current } = this;
    const { place, overLink } = placeOfHop(this.topology, hop) ?? {};
    const global = hop.address !== undefined && isGlobal(hop.address);
    const near = place?.nodes.filter(({ as }) => global || as === current.as) ?? [];
    const far = overLink ? farEnd(place!.links, near, current) : undefined;
    if (last && far) return this.borderLink(hop, far, last);
    const router = !overLink && near.length === 1 ? near[0]! : undefined;
    if (!router || (last && holdsNode(current, router))) return void last?.hops.push(hop);
    const stretch = impliedStretch(domainOfNode(router, current), last);
    const direct = last && !isLoose(hop) && router.as !== current.as;
    this.stretches.push(
      direct ? { ...stretch, hops: [hop], entry: router } : { ...stretch, hops: [...stretch.hops, hop] },
    );
  }

  /** An inter-AS link is for the PCE before it to choose, even if the IRO has named both of its ends. */
  private borderLink(hop: Element, far: TopologyNode, last: Stretch): void {
    const before = this.stretches.at(-2);
    if (before && before.domain.as === far.as && !last.hops.length) return void before.hops.push(hop);
    last.hops.push(hop);
    this.stretches.push(impliedStretch({ as: far.as }, last));
  }
}

/**
 * `ingress` is the source's domain, if that is ours; `assumed` counts until one is named. The hops that come
 * out name every later domain, so that PCEs which do not know these routers read them the same way.
 */
export function stretchesOf(
  topology: Topology,
  hops: readonly Element[],
  ingress: Domain | undefined,
  assumed: Domain,
): Stretch[] {
  const cutter = new Cutter(topology, ingress, assumed);
  for (const hop of hops) {
    const named = domainOf(hop);
    if (named) cutter.domain(hop, named);
    else cutter.other(hop);
  }
  return cutter.stretches;
}
