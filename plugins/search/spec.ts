// What can be asked of a search, and what it answers.
import type { TopologyLink, TopologyNode } from 'pcepkit/topology';
import type { LinkMetric } from './metrics.js';

/** A node, or anything that `Topology.find` knows it by. */
export type NodeRef = TopologyNode | string;

/** Things to keep off. A link stands for its one direction. */
export interface Exclusion {
  readonly nodes?: readonly NodeRef[];
  readonly links?: readonly TopologyLink[];
  readonly srlgs?: readonly number[];
  /** Given up if no path is left with it. Earlier desired exclusions are kept in preference to later ones. */
  readonly desired?: boolean;
}

/** A place to pass: any one of `nodes`, or any one of `links`. The way to it from the one before is its leg. */
export interface Waypoint {
  readonly nodes?: readonly NodeRef[];
  readonly links?: readonly TopologyLink[];
  /** Its leg has only nodes of this waypoint and of the one before. Default false. */
  readonly strict?: boolean;
  /** The only links that its leg may use. Replaces the rule of `strict`. */
  readonly over?: readonly TopologyLink[];
  /** Exclusions for its leg alone. */
  readonly avoid?: readonly Exclusion[];
}

/** Bandwidth that the LSP being routed already has, and may use again. */
export interface Holding {
  readonly links: readonly TopologyLink[];
  readonly bandwidth: number;
  readonly holdPriority: number;
  /** It is booked in the topology. */
  readonly booked: boolean;
  /** The routers have reserved it, so their `unreserved` lacks it. */
  readonly signalled: boolean;
}

/** A path to find. */
export interface PathSpec {
  readonly from: NodeRef;
  readonly to: NodeRef;
  /** The metric to minimise. Default `igp`. */
  readonly metric?: LinkMetric;
  /** What comes before the metric: the least load on the fullest link, or the most room on the tightest. */
  readonly objective?: 'cost' | 'load' | 'residual';
  /** Upper limits: microseconds for delays, percent for loss. */
  readonly bounds?: Readonly<Partial<Record<LinkMetric, number>>>;
  /** Bits per second. */
  readonly bandwidth?: number;
  /** From 0, which may displace every other, to 7, the default, which may displace none. */
  readonly setupPriority?: number;
  readonly excludeAny?: number;
  readonly includeAny?: number;
  readonly includeAll?: number;
  readonly exclude?: readonly Exclusion[];
  /** In order. The path is loop-free all the same. */
  readonly via?: readonly Waypoint[];
  /** Asks for a list of SIDs: at most `msd` of them, and with `fewest` as few as any route allows. */
  readonly segments?: {
    readonly msd?: number;
    readonly fewest?: boolean;
    /** Use the nodes and links that have an `srv6Sid`, in place of those that have a label. */
    readonly srv6?: boolean;
  };
  readonly holding?: Holding;
}

/** A node SID, or with `link` an adjacency SID. `label` is what the router that reads it expects. */
export interface PathSegment {
  /** 0 in an SRv6 list, where the SID is the `srv6Sid` of `link`, or else of `node`. */
  readonly label: number;
  /** Where the segment ends. */
  readonly node: TopologyNode;
  readonly link?: TopologyLink;
  /** For a LAN adjacency SID, `link` leads into the LAN and this out of it. */
  readonly exit?: TopologyLink;
}

/** A path that was found. */
export interface Path {
  readonly found: true;
  /** In the metric that was minimised. No branch costs more. */
  readonly cost: number;
  /** Both ends included, and the pseudonode of each LAN that it crosses. */
  readonly nodes: readonly TopologyNode[];
  readonly links: readonly TopologyLink[];
  /** Every link that carries traffic: `links`, and with segments the other ECMP branches too. */
  readonly branches: readonly TopologyLink[];
  readonly segments: readonly PathSegment[] | undefined;
}

/** A part of a {@link PathSpec}, or of a set of them, that can stand in the way. */
export type Constraint =
  | 'bandwidth'
  | 'excludeAny'
  | 'includeAny'
  | 'includeAll'
  | 'exclude'
  | 'via'
  | `bounds.${LinkMetric}`
  | 'msd'
  | 'segments'
  | 'diversity';

/** Why there is no path. A search that gives up throws `work-limit` instead. */
export interface Obstacle {
  readonly found: false;
  readonly cause: 'unknown-node' | 'disconnected' | 'constraints';
  /** The ends that are not in the topology. */
  readonly unknown: readonly ('from' | 'to')[];
  /** Constraints that leave no path together, though any fewer of them do. */
  readonly constraints: readonly Constraint[];
  readonly message: string;
}
