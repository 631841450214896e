// The IRO as an ordered list of strict and loose hops (RFC 7896).
import { BaseErrors, type Element, find, is, PcepError, synchronous, type ValueOf } from 'pcepkit';
import { AsHop, Ipv4Hop, Ipv6Hop, Iro, UnnumberedHop } from 'pcepkit/paths';
import type { Exclusion, Waypoint } from 'pcepkit/search';
import type { Topology, TopologyLink, TopologyNode } from 'pcepkit/topology';
import type { Draft } from './draft.js';
import { addressPlace, asPlace, type Place, unnumberedPlace } from './places.js';

/** The waypoints of one IRO, while its subobjects are read in order. */
export class Itinerary {
  readonly waypoints: Waypoint[] = [];
  /** The nodes of the last hop; at first, the source. */
  here: readonly TopologyNode[];
  /** Exclusions that wait for the next hop. */
  readonly pending: Exclusion[] = [];
  /** Runs after the last subobject, and may add a waypoint. */
  onEnd: (() => void) | undefined;

  /** @internal */
  constructor(
    readonly topology: Topology,
    readonly draft: Draft,
  ) {
    this.here = typeof draft.spec.from === 'string' ? [] : [draft.spec.from];
  }

  /** Adds a waypoint, whose leg takes the pending exclusions. */
  add(waypoint: Waypoint & { readonly nodes?: readonly TopologyNode[] }): void {
    this.waypoints.push({ ...waypoint, avoid: [...(waypoint.avoid ?? []), ...this.pending.splice(0)] });
    this.here = [...(waypoint.nodes ?? []), ...(waypoint.links ?? []).map(({ target }) => target)];
  }

  /**
   * Adds a hop to one of the nodes of `place`, or if `overLink` across one of its links in either direction.
   * `over` replaces the links that a strict hop may take.
   */
  visit({ nodes, links }: Place, loose: boolean, overLink: boolean, over?: readonly TopologyLink[]): void {
    if (!overLink) return this.add({ nodes, strict: !loose, over });
    // Some routers list both ends of each link.
    if (links.some((link) => this.waypoints.at(-1)?.links?.includes(link))) return;
    const near = new Set([...this.here, ...nodes]);
    const approach = (node: TopologyNode): TopologyLink[] =>
      node.outgoing.filter(({ target }) => near.has(target));
    this.add({ links, over: loose ? undefined : [...links, ...(over ?? this.here.flatMap(approach))] });
  }
}

/** What a hop of RFC 5440's own kinds names, and whether that is one interface. */
export function placeOfHop(
  topology: Topology,
  hop: Element,
): { place: Place; overLink: boolean } | undefined {
  if (is(hop, UnnumberedHop)) return { place: unnumberedPlace(topology, hop), overLink: true };
  if (is(hop, AsHop)) return { place: asPlace(topology, hop), overLink: false };
  if (!is(hop, Ipv4Hop) && !is(hop, Ipv6Hop)) return undefined;
  const place = addressPlace(topology, hop);
  // An interface may borrow its router's own address.
  const isRouter = place.nodes.some(({ routerId }) => routerId === hop.address);
  return {
    place,
    overLink: place.links.length > 0 && !isRouter && hop.prefixLength >= (is(hop, Ipv4Hop) ? 32 : 128),
  };
}

export class IroReader {
  private readonly byKind = new Map<string, (hop: never, itinerary: Itinerary) => void>();

  constructor(private readonly topology: Topology) {
    for (const definition of [Ipv4Hop, Ipv6Hop, UnnumberedHop, AsHop]) {
      this.set(definition, (hop: Element & { loose: boolean }, itinerary) => {
        const { place, overLink } = placeOfHop(topology, hop)!;
        itinerary.visit(place, hop.loose, overLink);
      });
    }
  }

  set({ kind }: { readonly kind: string }, read: (hop: never, itinerary: Itinerary) => void): void {
    this.byKind.set(kind, read);
  }

  read(iro: ValueOf<typeof Iro>, draft: Draft): void {
    const { demand, spec } = draft;
    if (iro !== find(demand.objects, Iro)) return;
    const itinerary = new Itinerary(this.topology, draft);
    iro.subobjects.forEach((hop, index) => {
      const read = demand.session?.permits(hop) === false ? undefined : this.byKind.get(hop.kind);
      if (read) return synchronous('constrainHop', read(hop as never, itinerary));
      // RFC 5521 §2.2.2 and RFC 7897 §3.4.3.2: the IRO is returned up to the subobject that was not understood.
      const objects = [{ ...iro, mandatory: false, subobjects: iro.subobjects.slice(0, index + 1) }];
      const what = 'type' in hop ? `type ${hop.type}` : hop.kind;
      throw new PcepError(BaseErrors.MalformedObject, `IRO subobject ${what} is not understood`, { objects });
    });
    itinerary.onEnd?.();
    if (itinerary.pending.length) itinerary.add({ nodes: typeof spec.to === 'string' ? [] : [spec.to] });
    spec.via = [...(spec.via ?? []), ...itinerary.waypoints];
    draft.citations.push(['via', iro]);
  }
}
