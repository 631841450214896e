// What a PCE shows of a policy: how the routers have it, whatever was planned.
import type { Topology, TopologyLink } from 'pcepkit/topology';
import type { Memo } from './builder.js';
import type { Instance } from './instance.js';
import type { Shortfall } from './plan.js';
import type { TreePolicy } from './policy.js';
import type { TreeRole } from '../segment.js';
import type { Survey, Surveyor, Wanted } from './survey.js';

/** A leaf that gets no copy. `pending`: it has a path, or has not been looked at, and is not served yet. */
export interface UnreachedLeaf {
  readonly leaf: string;
  readonly cause: Shortfall | 'pending';
}

/** One router's part in a tree. */
export interface SegmentStatus {
  /** The id of its node. */
  readonly router: string;
  readonly role: TreeRole;
  /** Its replication SID. */
  readonly label: number;
  readonly branches: readonly {
    readonly pathId: number;
    /** The router that has the next segment. */
    readonly to: string;
    readonly links: readonly TopologyLink[];
    /** The links of its backup, if it has one. */
    readonly backup: readonly TopologyLink[] | undefined;
  }[];
}

/** One candidate path, with the instance that its root is bound to. */
export interface CandidateStatus {
  readonly name: string;
  readonly preference: number | undefined;
  /** As its root reports it. `up` is ready to take over. */
  readonly state: 'down' | 'up' | 'active';
  readonly instanceId: number | undefined;
  /** Upstream ones first. */
  readonly segments: readonly SegmentStatus[];
  /** Each once, without those of backups. */
  readonly links: readonly TopologyLink[];
  readonly unreached: readonly UnreachedLeaf[];
}

/** A policy, as it was when it was asked for. */
export interface TreeStatus {
  /** A PCC's own tree is named `ROOT#TREE-ID`, by its root's address. */
  readonly name: string;
  /** What was given to `set`. Undefined for a PCC's own tree. */
  readonly policy: TreePolicy | undefined;
  /** The id of its node, as are `leaves`, if the topology has it. */
  readonly root: string;
  readonly treeId: number | undefined;
  /** Those of the policy, and those that the root has found. */
  readonly leaves: readonly string[];
  /** Whether all, some or none of the leaves get a copy. `waiting`: nothing can be done now, for `problem`. */
  readonly state: 'up' | 'partial' | 'down' | 'waiting';
  readonly problem: string | undefined;
  /** Those of the active candidate path. */
  readonly links: readonly TopologyLink[];
  readonly unreached: readonly UnreachedLeaf[];
  /** The most preferred first. */
  readonly candidates: readonly CandidateStatus[];
}

function segmentsOf({ segments, copies, feeds }: Instance, root: string): SegmentStatus[] {
  return [root, ...feeds.keys()].flatMap((router) => {
    const segment = segments.get(router);
    if (!segment) return [];
    const branches = copies
      .get(router)!
      .map(({ pathId, to, links, backup }) => ({ pathId, to: to.id, links, backup: backup?.links }));
    return { router, role: segment.role, label: segment.label, branches };
  });
}

export function statusOf(
  network: Topology,
  surveyor: Surveyor,
  survey: Survey,
  memo: Memo | undefined,
): TreeStatus | undefined {
  const { name, policy, root } = survey;
  if (!survey.candidates.length) return undefined;
  const reports = survey.candidates.flatMap(({ reported }) => reported ?? []);
  const all = [...(policy ? [policy] : []), ...reports].flatMap(({ leaves }) => surveyor.resolve(leaves));
  const leaves = [...new Set(all.map((leaf) => (typeof leaf === 'string' ? leaf : leaf.id)))];

  function describe(candidate: Wanted): CandidateStatus {
    const { reported } = candidate;
    const instance = root && surveyor.instancesOf(survey, candidate)[0];
    const segments = instance ? segmentsOf(instance, root.id) : [];
    const causeOf = (leaf: string): UnreachedLeaf['cause'] => {
      const isNamed = network.node(leaf) && (!reported || surveyor.leafAddress(leaf, reported.root));
      return isNamed ? (memo?.missed.get(candidate.name)?.get(leaf) ?? 'pending') : 'unknown-node';
    };
    const { operational } = reported ?? {};
    return {
      name: candidate.name,
      preference: candidate.preference ?? reported?.rank?.preference,
      state: reported?.active ? 'active' : operational === 'up' ? 'up' : 'down',
      instanceId: reported?.instanceId,
      segments,
      links: [...new Set(segments.flatMap(({ branches }) => branches.flatMap(({ links }) => links)))],
      unreached: leaves
        .filter((leaf) => !instance?.reached.has(leaf))
        .map((leaf) => ({ leaf, cause: causeOf(leaf) })),
    };
  }

  const candidates = survey.candidates.map(describe);
  const active = candidates.find(({ state }) => state === 'active');
  const causes = new Map(candidates[0]!.unreached.map(({ leaf, cause }) => [leaf, cause]));
  const unreached =
    active?.unreached ?? leaves.map((leaf) => ({ leaf, cause: causes.get(leaf) ?? ('pending' as const) }));
  const served = unreached.length === leaves.length ? 'down' : unreached.length ? 'partial' : 'up';
  return {
    name,
    policy,
    root: root?.id ?? policy!.root,
    treeId: reports[0]?.treeId,
    leaves,
    state: memo?.waiting ? 'waiting' : served,
    problem: memo?.problem,
    links: active?.links ?? [],
    unreached,
    candidates,
  };
}
