/** Consecutive labels. */
export interface LabelRange {
  readonly start: number;
  readonly size: number;
}

/** The label with which a router sends a packet across a LAN to one neighbour. */
export interface LanSid {
  /** The neighbour's id, IGP ID or router ID. */
  readonly neighbour: string;
  readonly sid: number;
}

/** What can be said about a router. */
export interface NodeAttributes {
  /** For people. A node is also found by its name, if no other has it. */
  readonly name?: string;
  /** Its TE router ID, an address of either family. */
  readonly routerId?: string;
  /** What the IGP calls it, if not by its router ID: an IS-IS system ID such as `0000.0000.0001`, for one. */
  readonly igpId?: string;
  /** It is a LAN and no router. Leaving it adds nothing to any metric, and no hop names it. Default false. */
  readonly pseudonode?: boolean;
  /** Paths may start and end at it, but not pass through it: the overload bit of IS-IS. */
  readonly overloaded?: boolean;
  /** Further addresses of either family, such as loopbacks and the source of its PCEP session. */
  readonly addresses?: readonly string[];
  /** Prefixes that are reached through this node, such as `198.51.100.0/24`. */
  readonly prefixes?: readonly string[];
  /** Its AS number. */
  readonly as?: number;
  /** OSPF areas as dotted quads, IS-IS areas in hex such as `49.0001`. A border router has several. */
  readonly areas?: readonly string[];
  /** The node SID, as a label of this node's own SRGB. */
  readonly sid?: number;
  /** Default: one block that starts at 16000. */
  readonly srgb?: readonly LabelRange[];
  /** The most labels that it can push. */
  readonly msd?: number;
  /** Its SRv6 End SID. */
  readonly srv6Sid?: string;
  /** Degrees, positive to the north. */
  readonly latitude?: number;
  /** Degrees, positive to the east. */
  readonly longitude?: number;
}

/** A router. The same object stays up to date. */
export interface TopologyNode extends NodeAttributes {
  /** Unique in its topology. It never changes. */
  readonly id: string;
  /** A small number that no other node has at the moment, for use as an array index. */
  readonly index: number;
  readonly pseudonode: boolean;
  readonly addresses: readonly string[];
  readonly prefixes: readonly string[];
  readonly areas: readonly string[];
  /** The links that leave it, and those that arrive. */
  readonly outgoing: readonly TopologyLink[];
  readonly incoming: readonly TopologyLink[];
}

/** What can be said about one direction of a link. */
export interface LinkAttributes {
  readonly name?: string;
  /** Default true. No path uses a link that is down. */
  readonly up?: boolean;
  /** Default 1. */
  readonly igpMetric?: number;
  /** Default: the IGP metric. */
  readonly teMetric?: number;
  /** Microseconds. Default 0. */
  readonly delay?: number;
  /** Microseconds. Default 0. */
  readonly delayVariation?: number;
  /** Percent. Default 0. */
  readonly loss?: number;
  /** Bits per second that LSPs may book. Default: no limit. */
  readonly bandwidth?: number;
  /** Bits per second that the router says are left, at each of the 8 priorities. */
  readonly unreserved?: readonly number[];
  /** A mask of 32 colours. */
  readonly adminGroup?: number;
  /** The shared risk link groups that it is in. */
  readonly srlgs?: readonly number[];
  /** The interface addresses at each end, of either family. */
  readonly sourceAddresses?: readonly string[];
  readonly targetAddresses?: readonly string[];
  /** The interface IDs of an unnumbered link. */
  readonly sourceInterface?: number;
  readonly targetInterface?: number;
  /** The adjacency SID, a label of the source. */
  readonly sid?: number;
  /** On a link to a pseudonode, these take the place of `sid`. */
  readonly lanSids?: readonly LanSid[];
  /** The SRv6 End.X SID of the source for this link. */
  readonly srv6Sid?: string;
  /** Default: the first area that both ends are in. */
  readonly area?: string;
}

/** One direction of a link. The same object stays up to date. */
export interface TopologyLink extends LinkAttributes {
  /** A small number that no other link has at the moment, for use as an array index. */
  readonly index: number;
  readonly source: TopologyNode;
  readonly target: TopologyNode;
  readonly up: boolean;
  readonly igpMetric: number;
  readonly teMetric: number;
  /** False while the TE metric follows the IGP metric. */
  readonly ownTeMetric: boolean;
  readonly delay: number;
  readonly delayVariation: number;
  readonly loss: number;
  readonly bandwidth: number;
  readonly adminGroup: number;
  readonly srlgs: readonly number[];
  readonly sourceAddresses: readonly string[];
  readonly targetAddresses: readonly string[];
}

/** One change to a topology. `before` has the earlier values of the attributes that changed. */
export type TopologyChange =
  | { readonly type: 'node-added' | 'node-removed'; readonly node: TopologyNode }
  | { readonly type: 'node-changed'; readonly node: TopologyNode; readonly before: NodeAttributes }
  | { readonly type: 'link-added' | 'link-removed' | 'link-booked'; readonly link: TopologyLink }
  | { readonly type: 'link-changed'; readonly link: TopologyLink; readonly before: LinkAttributes };
