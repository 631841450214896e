// A path instance as the routers have it, followed through the topology.
import type { Computer } from 'pcepkit/compute';
import type { Hop } from 'pcepkit/paths';
import type { NextHop } from 'pcepkit/pcecc';
import { SR_MPLS, SrHop } from 'pcepkit/sr-mpls';
import { farInterface, type TopologyLink, type TopologyNode } from 'pcepkit/topology';
import type { Holdings } from './holdings.js';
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

export class Observer {
  constructor(
    private readonly computer: Computer,
    private readonly holdings: Holdings,
  ) {}

  /** Undefined if the topology cannot tell where the branch leads. */
  follow(from: TopologyNode, branch: Branch): Course | undefined {
    const { finder } = this.computer;
    const [links, bypass, stack] = [[] as TopologyLink[], [] as Course['bypass'][number][], [] as number[]];
    let at = from;
    const take = (hops: readonly Hop[]): boolean => {
      const { push, via: [next] = [] } = outputOf(hops);
      const way = next ? linksTo(at, next) : [];
      stack.unshift(...push);
      links.push(...way);
      at = way.at(-1)?.target ?? at;
      return !next || way.length > 0;
    };

    if (!take(branch.hops)) return undefined;
    for (let steps = 0; stack.length > 1 && steps < MOST_STEPS; steps++) {
      const label = stack.shift()!;
      const shared = this.holdings.segmentAt(at.id, label);
      if (shared) {
        bypass.push({ router: at.id, label });
        if (!isShared(shared) || shared.branches.length !== 1 || !take(shared.branches[0]!.hops))
          return undefined;
        continue;
      }
      const step = this.computer.setupOf(SR_MPLS).step(SrHop({ label }), at, finder);
      if (!step) return undefined;
      links.push(...step.links);
      at = step.to;
    }
    return stack.length === 1 ? { ...branch, to: at, label: stack[0]!, links, bypass } : undefined;
  }

  instance(owner: string, root: TopologyNode): Instance {
    const labels = this.holdings.labelsOf(owner);
    const segments = new Map<string, ReplicationSegment>();
    const copies = new Map<string, Copy[]>();
    const puzzling = new Set<string>();
    for (const [router, label] of labels) {
      const [segment, from] = [
        this.holdings.segmentAt(router, label),
        this.computer.finder.topology.node(router),
      ];
      if (!segment || !from) continue;
      const follow = (branch: Branch | undefined): Course | undefined => {
        const course = branch && this.follow(from, branch);
        return course && labels.get(course.to.id) === course.label ? course : undefined;
      };
      const byId = new Map(segment.branches.map((branch) => [branch.pathId, branch]));
      const own = segment.branches.flatMap((branch) => {
        const course = branch.backupOnly ? undefined : follow(branch);
        if (!course && !branch.backupOnly) puzzling.add(router);
        const backup = course && follow(byId.get(branch.backups[0] ?? -1));
        return course ? { ...course, from, backup: backup?.to === course.to ? backup : undefined } : [];
      });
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
