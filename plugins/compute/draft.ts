import { BaseErrors, PcepError, type PcepObject, type Session } from 'pcepkit';
import type { Hop } from 'pcepkit/paths';
import type { Constraint, Diversity, FixedPath, Obstacle, Path, PathSpec } from 'pcepkit/search';
import type { TopologyLink } from 'pcepkit/topology';

/** A path that is wanted: by a request, for an LSP, or by the application. */
export interface Demand {
  /** The PCC that will use it. */
  readonly session: Session | undefined;
  /** Default: the PCC's own node. */
  readonly source: string | undefined;
  readonly destination: string;
  readonly setupType: number;
  /** Its constraints. One with the P flag that cannot be honoured is an error. */
  readonly objects: readonly PcepObject[];
  /** What it is for, such as the request or the LSP. */
  readonly subject?: unknown;
  /** Adds what no object says. It runs after `objects` are read, and before any policy. */
  readonly refine?: (spec: Draft['spec']) => void;
}

/** A path in the form that its PCC takes. */
export interface Routed extends Path {
  readonly hops: readonly Hop[];
  /** What goes with the ERO, such as the metrics that were asked for. */
  readonly objects: readonly PcepObject[];
}

/** Why a demand has no path. */
export interface Unrouted extends Obstacle {
  /** It failed only because another demand of its batch has no path. */
  readonly bystander?: boolean;
  /** The NO-PATH object and the constraints that are to blame. */
  readonly objects: readonly PcepObject[];
}

/** What became of a demand. */
export type Outcome = Routed | Unrouted;

/** A demand while plugins turn its objects into a search. */
export interface Draft {
  readonly demand: Demand;
  readonly spec: { -readonly [K in keyof PathSpec]: PathSpec[K] };
  /** The objects that NO-PATH returns if a constraint is to blame. */
  readonly citations: [Constraint, PcepObject][];
  /** The links that it takes now. Of answers that tie, one that keeps them is given. */
  incumbent?: readonly TopologyLink[];
  /** Each may add to, or change, the objects of the outcome. */
  readonly finishers: ((outcome: Outcome) => readonly PcepObject[] | void)[];
}

/** A wish for diversity. Each level is tried in turn, and if the last cannot be met there is no path. */
export interface Relation {
  levels: Diversity[];
}

/** Demands that are computed as one problem. */
export interface Batch {
  /** A {@link Diversity} names these by position. Add paths that the demands must make room for at the end. */
  readonly members: (Draft | FixedPath)[];
  readonly relations: Relation[];
  /** Each member's path, once there are any. */
  readonly paths: readonly FixedPath[] | undefined;
}

/** Tells the demands of a {@link Batch} from the paths that are already there. */
export const isDraft = (member: Draft | FixedPath): member is Draft => 'spec' in member;

/** Whether a search threw because it gave up, which leaves open whether there is a path. */
export const isWorkLimit = (thrown: unknown): thrown is PcepError =>
  thrown instanceof PcepError && thrown.code === 'work-limit';

/** The error for a constraint that we cannot honour. Without the P flag, its object is passed over instead. */
export function unsupported(detail: string): PcepError {
  return new PcepError(BaseErrors.UnsupportedParameter, detail);
}
