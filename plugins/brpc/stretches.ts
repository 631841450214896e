// Cuts an IRO into the part that concerns each domain, by the rules of RFC 7897 §3.4.3.2.
import type { Element } from 'pcepkit';
import { placeOfHop } from 'pcepkit/compute';
import { type Domain, domainHops, domainOf, holdsNode, isGlobal } from 'pcepkit/domain';
import type { Topology, TopologyNode } from 'pcepkit/topology';

/** One domain of a sequence, with the hops that name it and those that lie in it. */
export interface Stretch {
  domain: Domain;
  readonly hops: Element[];
  /** The one router that it must be entered at. */
  readonly entry?: TopologyNode;
}

export const stretchFor = (domain: Domain): Stretch => ({ domain, hops: domainHops(domain) });

/** The domain of a router, as finely as `like` names one. */
export function domainOfNode({ as, areas }: TopologyNode, like: Domain): Domain {
  return { as, area: as === like.as && like.area !== undefined ? areas[0] : undefined };
}

/** The router that a hop names, if its address can tell of another domain. */
function routerOf(
  topology: Topology,
  hop: Element & { address?: string },
  current: Domain,
): TopologyNode | undefined {
  const { place, overLink } = (hop.address === undefined ? undefined : placeOfHop(topology, hop)) ?? {};
  const nodes = place?.nodes.filter(({ as }) => as === current.as || isGlobal(hop.address!)) ?? [];
  return !overLink && nodes.length === 1 ? nodes[0] : undefined;
}

/**
 * `ingress` is the source's domain, if we know it. The hops that come out name every domain, that one included,
 * so that PCEs which do not know these routers read them the same way. `as` is assumed until one is named.
 */
export function stretchesOf(
  topology: Topology,
  hops: readonly Element[],
  ingress: Domain | undefined,
  as: number | undefined,
): Stretch[] {
  const stretches: Stretch[] = ingress ? [stretchFor(ingress)] : [];
  for (const hop of hops) {
    const last = stretches.at(-1);
    const current = last?.domain ?? { as };
    const named = domainOf(hop);
    const router = named ? undefined : routerOf(topology, hop, current);
    if (router && !(last && holdsNode(current, router))) {
      const entry = last && !Reflect.get(hop, 'loose') && router.as !== current.as ? router : undefined;
      const { domain, hops: naming } = stretchFor(domainOfNode(router, current));
      stretches.push({ domain, hops: [...naming, hop], entry });
    } else if (!named) {
      last?.hops.push(hop);
    } else if (last && (named.area === undefined ? named.as === current.as : named.area === current.area)) {
      // Naming the current domain again says nothing new.
    } else if (
      last &&
      named.area !== undefined &&
      current.area === undefined &&
      last.hops.length === 1 &&
      !(ingress && last === stretches[0])
    ) {
      last.domain = { as: current.as, area: named.area };
      last.hops.push(hop);
    } else {
      stretches.push({ domain: { as: named.as ?? current.as, area: named.area }, hops: [hop] });
    }
  }
  return stretches;
}
