import type { Place } from 'pcepkit/compute';
import type { Exclusion, Waypoint } from 'pcepkit/search';
import { areaOf, type Topology, type TopologyLink, type TopologyNode } from 'pcepkit/topology';
import { covers, type Domain, holdsNode, holdsStep } from './domains.js';
import { areasOf, linksOf, type Step, stepsOf } from './steps.js';

/**
 * Reads a domain sequence hop by hop, keeping the current AS and area (RFC 7897 §3.4.3.2), and says what each
 * hop means for a search.
 */
export class DomainWalk {
  /** The current AS. */
  as: number | undefined;
  /** The current area. It is several at a border router, and none while it is not known. */
  areas: readonly string[];
  /** The last domain that was named, for as long as the hops stay in it. */
  private named: Domain | undefined;
  private afterDomain = false;
  private afterLooseDomain = false;
  private allSteps: readonly Step[] | undefined;

  constructor(
    private readonly topology: Topology,
    source: TopologyNode | undefined,
  ) {
    this.as = source?.as;
    this.areas = source ? areasOf(source) : [];
  }

  /** The waypoint for an AS or for an area of the current AS. A strict one directly follows the domain before. */
  enter({ as, area }: Domain, loose: boolean): Waypoint & { readonly nodes: readonly TopologyNode[] } {
    const next = { as: as ?? this.as, area };
    const nodes = this.topology.nodes().filter((node) => holdsNode(next, node));
    // The ingress domain need not be named. It is then as coarse as the hop that follows it.
    const current = area === undefined ? [this.named ?? { as: this.as }] : this.currentAreas();
    const over = loose ? undefined : this.waysInto(current, next, new Set(nodes));
    // A loose AS may be met at any of its routers, even if it is the current one.
    if (area !== undefined || as !== this.as || loose) this.areas = area === undefined ? [] : [area];
    this.as = next.as;
    this.named = next;
    this.afterDomain = true;
    this.afterLooseDomain = loose;
    return { nodes, over };
  }

  /** The part of `place` that an address which is not `global`, or an unnumbered link, stands for here. */
  resolve({ nodes, links }: Place, global: boolean): Place {
    if (global) return { nodes, links };
    const near = links.filter(({ source, target }) => source.as === this.as || target.as === this.as);
    const ends = new Set(near.map(({ source }) => source).concat(near.map(({ target }) => target)));
    // The far end of an inter-AS link is known in this AS too, but an owner inside it comes first.
    const own = nodes.filter(({ as }) => as === this.as);
    if (own.length)
      return {
        nodes: own,
        links: near.filter(({ source, target }) => own.includes(source) || own.includes(target)),
      };
    return { nodes: nodes.filter((node) => ends.has(node)), links: near };
  }

  /**
   * Moves on to a node or a link. For a strict hop that follows a domain, gives the links that may lead to it:
   * those of that domain.
   */
  visit(place: Place, { loose = false, global = true, overLink = false } = {}): TopologyLink[] | undefined {
    const { named, afterDomain } = this;
    const over = !loose && afterDomain ? this.waysInto([named!], undefined, new Set(place.nodes)) : undefined;
    const [first] = place.nodes;
    if (first && global && !place.nodes.some(({ as }) => as === this.as))
      [this.as, this.areas] = [first.as, []];

    const own = place.nodes.filter(({ as }) => as === this.as);
    const areas = overLink ? place.links.flatMap((link) => areaOf(link) ?? []) : [];
    const found = [...new Set(areas.length ? areas : own.flatMap(areasOf))];
    const kept = this.areas.filter((area) => found.includes(area));
    if (found.length) this.areas = kept.length && named?.area !== undefined ? kept : found;

    if (named && (named.as !== this.as || (named.area !== undefined && !this.areas.includes(named.area))))
      this.named = undefined;
    this.afterDomain = this.afterLooseDomain = false;
    return over;
  }

  /**
   * Call it when an EXRS follows the last of `waypoints`. The way to a loose domain then ends at the first router
   * of it, since it could otherwise go on through what is excluded.
   */
  settle(waypoints: Waypoint[]): void {
    if (!this.afterLooseDomain) return;
    this.afterLooseDomain = false;
    const over = linksOf(this.steps.filter(({ source }) => !holdsNode(this.named!, source)));
    waypoints.push({ ...waypoints.pop(), over });
  }

  /** A path that ends in the last domain named does not leave it on the way. Any other ending is loose. */
  finish(
    destination: TopologyNode | undefined,
  ): (Waypoint & { readonly nodes: readonly TopologyNode[] }) | undefined {
    const { named } = this;
    if (!named || !destination || !holdsNode(named, destination)) return undefined;
    return { nodes: [destination], over: this.linksIn(named) };
  }

  /** What it means to keep out of an AS, or an area of the current AS. Its border routers stay usable. */
  exclude({ as = this.as, area }: Domain): Exclusion {
    const domain = { as, area };
    const nodes = this.topology
      .nodes()
      .filter((node) => holdsNode(domain, node) && (area === undefined || areasOf(node).length === 1));
    return {
      nodes,
      links: area === undefined ? [] : this.linksIn(domain),
    };
  }

  private get steps(): readonly Step[] {
    return (this.allSteps ??= stepsOf(this.topology));
  }

  private linksIn(domain: Domain): TopologyLink[] {
    return linksOf(this.steps.filter((step) => holdsStep(domain, step)));
  }

  private currentAreas(): Domain[] {
    return this.areas.length ? this.areas.map((area) => ({ as: this.as, area })) : [{ as: this.as }];
  }

  /** The links inside `current`, and those that leave it straight for one of `targets`. */
  private waysInto(
    current: readonly Domain[],
    next: Domain | undefined,
    targets: ReadonlySet<TopologyNode>,
  ): TopologyLink[] {
    // Where one domain holds the other, the first router of the next ends the leg. It could otherwise wander.
    const nested = !!next && current.some((domain) => covers(domain, next) || covers(next, domain));
    const leadsOn = (step: Step): boolean => {
      const { source, target, area } = step;
      if (!current.some((domain) => holdsNode(domain, source)) || (nested && targets.has(source)))
        return false;
      if (current.some((domain) => holdsStep(domain, step))) return true;
      // From a border router the next area needs no step, and one taken here would escape that area's EXRS.
      if (next && targets.has(source)) return false;
      return targets.has(target) && (!next || area === undefined || area === next.area);
    };
    return linksOf(this.steps.filter(leadsOn));
  }
}
