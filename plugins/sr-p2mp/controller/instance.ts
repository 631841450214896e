// A path instance as the routers have it, followed through the topology.
import type { Pce } from 'pcepkit';
import { compute, type Computer } from 'pcepkit/compute';
import type { Hop } from 'pcepkit/paths';
import type { NextHop } from 'pcepkit/pcecc';
import { SR_MPLS, SrHop } from 'pcepkit/sr-mpls';
import { farInterface, type TopologyLink, type TopologyNode } from 'pcepkit/topology';
import type { Holdings } from './holdings.js';
import { createRecall, type Recall } from './recall.js';
import { type Branch, delivers, isShared, type ReplicationSegment } from '../segment.js';
import { outputOf } from '../steering.js';

/** Shared segments that lead to each other would be followed for ever. */
const MOST_STEPS = 255;

/** Where one branch takes its copy. */
export interface Course extends Branch {
  readonly to: TopologyNode;
  /** The replication SID that it arrives with. */
  readonly label: number;
  readonly links: readonly TopologyLink[];
  /** The shared segments that it passes. */
  readonly bypass: readonly { readonly router: string; readonly label: number }[];
}

export interface Copy extends Course {
  readonly from: TopologyNode;
  readonly backup: Course | undefined;
}

export interface Instance {
  readonly owner: string;
  /** By router, those that a packet would not get to included. */
  readonly segments: ReadonlyMap<string, ReplicationSegment>;
  /** By router, the primary branches of its segment. */
  readonly copies: ReadonlyMap<string, readonly Copy[]>;
  /** By router, the branch that joins it to the root, be its link up or not. Upstream ones come first. */
  readonly feeds: ReadonlyMap<string, Copy>;
  /** The routers that deliver a packet now. */
  readonly reached: ReadonlySet<string>;
  /** False if some branch from the root means nothing in the topology, so that it is unknown where copies go. */
  readonly understood: boolean;
}

const isUp = (links: readonly TopologyLink[]): boolean => links.every(({ up }) => up);

/** The links that a next hop names. A loopback names all that lead to its router, and the router takes one that is up. */
export function linksTo(node: TopologyNode, { address, interfaceId }: NextHop): TopologyLink[] {
  const isNamed = (exit: TopologyLink): boolean => {
    const { target } = exit;
    const far = farInterface(exit);
    const isOwn = target !== node && (target.routerId === address || target.addresses.includes(address));
    return interfaceId === undefined
      ? isOwn || far.addresses.includes(address)
      : isOwn && far.id === interfaceId;
  };
  const ways = node.outgoing.flatMap((link) => {
    if (link.target.pseudonode) return link.target.outgoing.filter(isNamed).map((exit) => [link, exit]);
    return isNamed(link) ? [[link]] : [];
  });
  return (ways.some(isUp) ? ways.filter(isUp) : ways).flat();
}

/** Where a branch leads, for as long as the routers on its way hold what they held under its labels. */
interface Followed {
  readonly course: Course | undefined;
  readonly met: readonly { router: string; label: number; held: ReplicationSegment | undefined }[];
}

export class Observer {
  private readonly computer: Computer;
  /** One run looks at each instance many times, and few of its branches change meanwhile. */
  private readonly followed: Recall<Branch, { last?: Followed }>;

  constructor(
    pce: Pce,
    private readonly holdings: Holdings,
  ) {
    this.computer = pce.use(compute);
    this.followed = createRecall(pce);
  }

  /** Undefined if the topology cannot tell where the branch leads. */
  private courseOf(from: TopologyNode, branch: Branch): Course | undefined {
    const known = this.followed(branch, () => ({}));
    if (!known.last?.met.every(({ router, label, held }) => this.holdings.segmentAt(router, label) === held))
      known.last = this.follow(from, branch);
    return known.last.course;
  }

  private follow(from: TopologyNode, { pathId, hops, backupOnly, backups }: Branch): Followed {
    const { finder } = this.computer;
    const [links, stack] = [[] as TopologyLink[], [] as number[]];
    const met: Followed['met'][number][] = [];
    const lost = { course: undefined, met };
    let at = from;
    const take = (hops: readonly Hop[]): boolean => {
      const { push, via: [next] = [] } = outputOf(hops);
      const way = next ? linksTo(at, next) : [];
      stack.unshift(...push);
      links.push(...way);
      at = way.at(-1)?.target ?? at;
      return !next || way.length > 0;
    };

    if (!take(hops)) return lost;
    for (let steps = 0; stack.length > 1 && steps < MOST_STEPS; steps++) {
      const label = stack.shift()!;
      const held = this.holdings.segmentAt(at.id, label);
      met.push({ router: at.id, label, held });
      if (held) {
        if (!isShared(held) || held.branches.length !== 1 || !take(held.branches[0]!.hops)) return lost;
        continue;
      }
      const step = this.computer.setupOf(SR_MPLS).step(SrHop({ label }), at, finder);
      if (!step) return lost;
      links.push(...step.links);
      at = step.to;
    }
    if (stack.length !== 1) return lost;
    const bypass = met.filter(({ held }) => held);
    return { course: { pathId, hops, backupOnly, backups, to: at, label: stack[0]!, links, bypass }, met };
  }

  instance(owner: string, root: TopologyNode): Instance {
    const labels = this.holdings.labelsOf(owner);
    const segments = new Map<string, ReplicationSegment>();
    const copies = new Map<string, Copy[]>();
    const puzzling = new Set<string>();
    for (const [router, label] of labels) {
      const segment = this.holdings.segmentAt(router, label);
      const from = this.computer.finder.topology.node(router);
      if (!segment || !from) continue;
      const follow = (branch: Branch | undefined): Course | undefined => {
        const course = branch && this.courseOf(from, branch);
        return course && labels.get(course.to.id) === course.label ? course : undefined;
      };
      const own: Copy[] = [];
      for (const branch of segment.branches) {
        if (branch.backupOnly) continue;
        const course = follow(branch);
        if (!course) {
          puzzling.add(router);
          continue;
        }
        // Field by field, because a spread here costs as much as all the rest.
        const { pathId, hops, backupOnly, backups, to, label, links, bypass } = course;
        const spare = backups.length
          ? follow(segment.branches.find((one) => one.pathId === backups[0]))
          : undefined;
        const backup = spare?.to === to ? spare : undefined;
        own.push({ pathId, hops, backupOnly, backups, to, label, links, bypass, from, backup });
      }
      segments.set(router, segment);
      copies.set(router, own);
    }

    const feeds = new Map<string, Copy>();
    const working = new Set([root.id]);
    let understood = true;
    const queue = [root.id];
    for (const router of queue) {
      understood &&= !puzzling.has(router);
      for (const copy of copies.get(router) ?? []) {
        const { to, links, backup } = copy;
        if (to === root || feeds.has(to.id)) {
          understood = false;
          continue;
        }
        queue.push(to.id);
        feeds.set(to.id, copy);
        if (working.has(router) && (isUp(links) || (backup && isUp(backup.links)))) working.add(to.id);
      }
    }
    const reached = new Set(
      [...working].filter((router) => segments.has(router) && delivers(segments.get(router)!)),
    );
    return { owner, segments, copies, feeds, reached, understood };
  }
}
