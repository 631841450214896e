// From a tree of links to the routers that replicate, and the branches between them.
import type { Steps } from 'pcepkit';
import type { Computer } from 'pcepkit/compute';
import { maxPaths } from 'pcepkit/multipath';
import type { TreeConstraints } from 'pcepkit/p2mp';
import { type LinkMetric, measure, type PathSpec, type Tree } from 'pcepkit/search';
import type { TopologyLink, TopologyNode } from 'pcepkit/topology';
import type { Bookings } from './bookings.js';
import type { Holdings } from './holdings.js';
import type { Copy, Instance } from './instance.js';
import { isSidList, Legs, type Route } from './legs.js';
import type { Wish } from './policy.js';

/** Why a leaf gets no copy. */
export type Shortfall = 'unknown-node' | 'no-path' | 'cannot-replicate' | 'branch-limit';

export interface Leg extends Route {
  readonly to: Stop;
  backup?: Route;
}

/** A router that has a segment. */
export interface Stop {
  readonly node: TopologyNode;
  readonly parent: Stop | undefined;
  readonly depth: number;
  readonly delivers: boolean;
  legs: Leg[];
}

export interface Plan {
  /** By router, upstream ones first. Empty if no leaf is reached. */
  readonly stops: ReadonlyMap<string, Stop>;
  readonly reached: ReadonlySet<string>;
  /** By router. */
  readonly missed: ReadonlyMap<string, Shortfall>;
  /** What the objective minimises. */
  readonly cost: number;
}

export interface Question {
  readonly leaves: readonly TopologyNode[];
  /** Whether a router can have a segment. */
  able(router: string): boolean;
  /** The instance whose paths are kept where they can be. */
  readonly keep?: Instance;
}

/** The part of a tree between two routers that have segments. */
interface Stretch {
  readonly from: TopologyNode;
  readonly links: readonly TopologyLink[];
}

const sumOf = (links: readonly TopologyLink[], metric: LinkMetric): number =>
  links.length && measure({ nodes: [], links, branches: links }, metric);

/** By the router that each leads to, upstream ones first. */
function* stretchesOf(
  { root, paths }: Tree,
  replicates: (node: TopologyNode) => boolean,
): Steps<Map<TopologyNode, Stretch>> {
  const stretches = new Map<TopologyNode, Stretch>();
  for (const [leaf, path] of paths) {
    let [from, start] = [root, 0];
    path.forEach(({ target }, i) => {
      if (target !== leaf && !replicates(target)) return;
      if (!stretches.has(target)) stretches.set(target, { from, links: path.slice(start, i + 1) });
      [from, start] = [target, i + 1];
    });
    yield;
  }
  return stretches;
}

/** It works in steps, between which the network may change. Such a change also wakes the policy for another run. */
export class Planner {
  private readonly legs: Legs;

  constructor(
    private readonly computer: Computer,
    private readonly holdings: Holdings,
    private readonly bookings: Bookings,
    private readonly wish: Wish,
    private readonly constraints: TreeConstraints,
  ) {
    this.legs = new Legs(computer, holdings, wish, constraints);
  }

  /** Without backups. Routers that can neither replicate nor be crossed are found out by trying, and then avoided. */
  *plan(question: Question): Steps<Plan> {
    const impassable = new Set<TopologyNode>();
    let best: Plan | undefined;
    for (let known = -1; known < impassable.size;) {
      known = impassable.size;
      const plan = yield* this.attempt(question, impassable);
      if (plan.reached.size > (best?.reached.size ?? -1)) best = plan;
    }
    return best!;
  }

  /** Adds the backups that are wished for. Each takes a search, so it is left until a plan is likely to be used. */
  *protect(plan: Plan, keep?: Instance): Steps<Plan> {
    if (this.wish.protect) for (const stop of plan.stops.values()) yield* this.protectLegs(stop, keep);
    return plan;
  }

  /** Whether its links are still there, and have room for it. */
  fits({ stops }: Plan): boolean {
    const releases: (() => void)[] = [];
    const fits = [...stops.values()].every(({ legs }) => legs.every((leg) => this.takeRoom(leg, releases)));
    for (const release of releases) release();
    return fits;
  }

  private *attempt(question: Question, impassable: Set<TopologyNode>): Steps<Plan> {
    const { leaves, able, keep } = question;
    const { spec } = this.constraints;
    const { finder } = this.computer;
    const tree = yield* finder.treeInSteps({
      ...spec,
      leaves: leaves.filter(({ id }) => able(id)),
      exclude: [
        ...(spec.exclude ?? []),
        { nodes: [...impassable].filter((node) => finder.topology.has(node)) },
      ],
      keep: keep && [...keep.copies.values()].flat().flatMap(({ links }) => links),
    });
    const stretches = yield* stretchesOf(
      tree,
      (node) => !this.wish.spray && !node.pseudonode && able(node.id),
    );
    const routes = yield* this.route(tree, stretches, keep);
    const failures = new Map<TopologyNode, Shortfall>();
    const top: Stop = {
      node: tree.root,
      parent: undefined,
      depth: 0,
      delivers: tree.paths.has(tree.root),
      legs: [],
    };
    const stops = new Map([[tree.root.id, top]]);
    for (const [node, { from, links }] of stretches) {
      const [parent, route] = [stops.get(from.id), routes.get(node)];
      if (!parent) failures.set(node, failures.get(from)!);
      else if (!route) {
        failures.set(node, 'no-path');
        for (const { source } of this.wish.spray ? [] : links.slice(1))
          if (!source.pseudonode) impassable.add(source);
      } else if (parent.legs.length >= this.roomAt(from)) failures.set(node, 'branch-limit');
      else {
        const stop = { node, parent, depth: parent.depth + 1, delivers: tree.paths.has(node), legs: [] };
        parent.legs.push({ ...route, to: stop });
        stops.set(node.id, stop);
      }
    }
    for (const stop of [...stops.values()].reverse()) {
      stop.legs = stop.legs.filter(({ to }) => stops.has(to.node.id));
      if (!stop.delivers && !stop.legs.length) stops.delete(stop.node.id);
    }

    const reached = leaves.filter(({ id }) => stops.get(id)?.delivers);
    const causeOf = (leaf: TopologyNode): Shortfall =>
      able(leaf.id) ? (failures.get(leaf) ?? 'no-path') : 'cannot-replicate';
    const missed = new Map(
      leaves.flatMap((leaf) => (stops.get(leaf.id)?.delivers ? [] : [[leaf.id, causeOf(leaf)] as const])),
    );
    let cost = spec.objective === 'cheapest' ? tree.cost : 0;
    for (const leaf of spec.objective === 'cheapest' ? [] : reached) {
      cost += sumOf(tree.paths.get(leaf)!, spec.metric!);
      yield;
    }
    return { stops, reached: new Set(reached.map(({ id }) => id)), missed, cost };
  }

  /** The search counted one copy on each link. Stretches that share a link need room for one each. */
  private *route(
    tree: Tree,
    stretches: ReadonlyMap<TopologyNode, Stretch>,
    keep: Instance | undefined,
  ): Steps<Map<TopologyNode, Route>> {
    const routes = new Map<TopologyNode, Route>();
    const releases: (() => void)[] = [];
    const settle = (to: TopologyNode, route: Route | undefined): void => {
      if (route && this.takeRoom(route, releases)) routes.set(to, route);
    };
    const parents = new Set([...stretches.values()].map(({ from }) => from));
    try {
      for (const [to, { links }] of stretches) yield settle(to, this.legs.direct(links));
      for (const [to, { from, links }] of stretches) {
        if (routes.has(to)) continue;
        const bounds = this.boundsOf(links, parents.has(to) ? undefined : tree.paths.get(to));
        yield settle(
          to,
          this.legs.unicast(links, bounds, copyOf(keep, from, to)) ?? this.legs.direct(links, true),
        );
      }
    } finally {
      for (const release of releases) release();
    }
    return routes;
  }

  /** Sets aside the bandwidth of one copy, if its links are there and have it. */
  private takeRoom({ links }: Route, releases: (() => void)[]): boolean {
    const { topology } = this.computer.finder;
    const { bandwidth = 0, setupPriority = 0 } = this.constraints.spec;
    const hasRoom = (link: TopologyLink): boolean =>
      topology.has(link) && (!bandwidth || topology.available(link, setupPriority) >= bandwidth);
    if (!links.every(hasRoom)) return false;
    if (bandwidth) releases.push(this.bookings.setAside({ links, bandwidth, holdPriority: setupPriority }));
    return true;
  }

  /** A stretch may be no longer than the search made it. The last one of a `path` may use up what is left. */
  private boundsOf(
    links: readonly TopologyLink[],
    path: readonly TopologyLink[] | undefined,
  ): PathSpec['bounds'] {
    const [bound] = Object.entries(this.constraints.spec.bounds ?? {}) as [LinkMetric, number][];
    if (!bound) return undefined;
    const [metric, limit] = bound;
    const left = path ? limit - sumOf(path.slice(0, -links.length), metric) : 0;
    return { [metric]: Math.max(sumOf(links, metric), left) };
  }

  /** Unicast SIDs are protected by the IGP, so only next hops get a backup. */
  private *protectLegs({ node, legs }: Stop, keep: Instance | undefined): Steps<void> {
    let room = this.roomAt(node) - legs.length;
    for (const leg of legs) {
      if (room < 1 || isSidList(leg)) continue;
      leg.backup = this.legs.backup(leg, leg.to.node, copyOf(keep, node, leg.to.node)?.backup);
      if (leg.backup) room--;
      yield;
    }
  }

  /** A router that has left meanwhile fails its download, which does less harm than a plan without its branches. */
  private roomAt({ id }: TopologyNode): number {
    const session = this.holdings.sessionOf(id);
    return session ? maxPaths(session) : Infinity;
  }
}

export const copyOf = (
  instance: Instance | undefined,
  from: TopologyNode,
  to: TopologyNode,
): Copy | undefined => {
  const feed = instance?.feeds.get(to.id);
  return feed?.from === from ? feed : instance?.copies.get(from.id)?.find((copy) => copy.to === to);
};
