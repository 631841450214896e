// The way from one replication segment to the next, and the way around it (§3.3.5, §3.3.6).
import { is } from 'pcepkit';
import { type Computer, confined, type Demand, type Draft } from 'pcepkit/compute';
import type { TreeConstraints } from 'pcepkit/p2mp';
import type { Hop } from 'pcepkit/paths';
import type { PathSpec } from 'pcepkit/search';
import { RSVP_TE } from 'pcepkit/setup-types';
import { SR_MPLS, SrHop } from 'pcepkit/sr-mpls';
import type { TopologyLink, TopologyNode } from 'pcepkit/topology';
import { BYPASS, type Holdings } from './holdings.js';
import { type Course, linksTo } from './instance.js';
import type { Wish } from './policy.js';
import { hopOver, outputOf } from '../steering.js';

/** A bypass is named by its hops, and a key of the store has a limit. */
const MOST_BYPASS_HOPS = 12;

/** A shared segment. Its owner names the rest of its route, so trees that need the same one share it. */
export interface BypassStop {
  readonly router: string;
  readonly owner: string;
  readonly hop: SrHop;
  readonly next: BypassStop | undefined;
}

export interface Route {
  /** All that stands above the replication SID, or above the label of `bypass`. */
  readonly hops: readonly Hop[];
  readonly links: readonly TopologyLink[];
  readonly bypass?: BypassStop;
}

/** Cuts a path at each router. */
function waysOf(links: readonly TopologyLink[]): TopologyLink[][] {
  const ways: TopologyLink[][] = [];
  for (const link of links) {
    if (link.source.pseudonode) ways.at(-1)!.push(link);
    else ways.push([link]);
  }
  return ways;
}

export const isSidList = ({ hops: [first] }: Pick<Route, 'hops'>): boolean =>
  is(first, SrHop) && first.label !== undefined;

export class Legs {
  constructor(
    private readonly computer: Computer,
    private readonly holdings: Holdings,
    private readonly wish: Wish,
    private readonly constraints: TreeConstraints,
  ) {}

  /** A next hop, if `links` lead to a neighbour and the hop names no parallel link with them. */
  direct(links: readonly TopologyLink[], vaguely = false): Route | undefined {
    const hop = waysOf(links).length === 1 ? hopOver(links) : undefined;
    const named = hop && linksTo(links[0]!.source, outputOf([hop]).via![0]!);
    return named && (vaguely || named.length === links.length) ? { hops: [hop], links: named } : undefined;
  }

  /** Unicast SIDs in place of `links`. They may take another way that is within `bounds`. */
  unicast(
    links: readonly TopologyLink[],
    bounds: PathSpec['bounds'],
    present: Course | undefined,
  ): Route | undefined {
    const { topology } = this.computer.finder;
    const demand = this.demand(links[0]!.source, links.at(-1)!.target, SR_MPLS, (spec) => {
      spec.bounds = bounds;
      // Waypoints belong to whole paths from the root, so here the tree's own links must do.
      if (this.constraints.spec.via) spec.exclude = confined(topology, spec, links).exclude;
    });
    return this.segmentsFor(demand, present);
  }

  /** The way around the link of a direct branch. */
  backup(primary: Route, to: TopologyNode, present: Course | undefined): Route | undefined {
    const from = primary.links[0]!.source;
    const links = primary.links.filter(({ source }) => source === from);
    const around = (spec: Draft['spec']): void => {
      spec.bounds = undefined;
      spec.exclude = [...(spec.exclude ?? []), { links }];
    };
    const labels =
      this.wish.protect === 'shared'
        ? undefined
        : this.segmentsFor(this.demand(from, to, SR_MPLS, around), present);
    if (labels) return labels;

    const unable = this.computer.finder.topology
      .nodes()
      .filter((node) => !node.pseudonode && node !== from && node !== to)
      .filter(({ id }) => !this.holdings.willing(id) && !present?.bypass.some(({ router }) => router === id));
    const demand = this.demand(from, to, RSVP_TE, (spec) => {
      around(spec);
      spec.exclude = [...spec.exclude!, { nodes: unable }];
    });
    if (present && !isSidList(present) && this.computer.allows(demand, present.links))
      return this.shared(present.links);
    const [outcome] = this.computer.solve([demand]);
    return outcome!.found ? this.shared(outcome!.links) : undefined;
  }

  /** Each router between the ends gets a shared segment, and the last of them pops. */
  private shared(links: readonly TopologyLink[]): Route | undefined {
    const ways = waysOf(links);
    const routes = ways.map((way) => this.direct(way, true));
    if (ways.length > MOST_BYPASS_HOPS || routes.includes(undefined)) return undefined;
    let bypass: BypassStop | undefined;
    for (let i = ways.length - 1; i > 0; i--) {
      const hop = routes[i]!.hops[0] as SrHop;
      const { address, interfaceId } = outputOf([hop]).via![0]!;
      const name = interfaceId === undefined ? address : `${address}#${interfaceId}`;
      const owner = bypass ? `${BYPASS}${name},${bypass.owner.slice(BYPASS.length)}` : BYPASS + name;
      bypass = { router: ways[i]![0]!.source.id, owner, hop, next: bypass };
    }
    return { hops: routes[0]!.hops, links, bypass };
  }

  private segmentsFor(demand: Demand, present: Course | undefined): Route | undefined {
    if (present && isSidList(present) && this.computer.allows(demand, present.links))
      return { hops: present.hops.slice(0, -1), links: present.links };
    const [outcome] = this.computer.solve([demand]);
    return outcome!.found ? { hops: outcome!.hops, links: outcome!.branches } : undefined;
  }

  private demand(
    from: TopologyNode,
    to: TopologyNode,
    setupType: number,
    refine: (spec: Draft['spec']) => void,
  ): Demand {
    return {
      session: this.holdings.sessionOf(from.id),
      source: from.id,
      destination: to.id,
      setupType,
      objects: this.constraints.pathObjects,
      refine: (spec) => {
        this.wish.refine?.(spec);
        // The replication SID takes one place in the stack.
        if (spec.segments) spec.segments = { ...spec.segments, msd: (spec.segments.msd ?? Infinity) - 1 };
        refine(spec);
      },
    };
  }
}
