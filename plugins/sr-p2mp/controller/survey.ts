// All that is known of one policy at one moment.
import { find, isIpv6, type Pce, type Session } from 'pcepkit';
import { Lspa } from 'pcepkit/paths';
import { type Store, store } from 'pcepkit/store';
import { canonicalAddress, type Topology, topology, type TopologyNode } from 'pcepkit/topology';
import { type Holdings, ownersOf } from './holdings.js';
import type { Instance, Observer } from './instance.js';
import { candidatesOf, policyKey, type TreePolicy, type Wish, wishOf } from './policy.js';
import { createRecall, type Recall } from './recall.js';
import type { Reported, Roots } from './roots.js';

/** A candidate path that should exist. */
export interface Wanted {
  readonly name: string;
  /** Undefined for one that its root has configured. */
  readonly preference: number | undefined;
  readonly wish: Wish;
  /** Undefined until its root has it. */
  readonly reported: Reported | undefined;
}

export interface Survey {
  readonly name: string;
  /** Undefined for a PCC's own tree, and for one that is deleted. */
  readonly policy: TreePolicy | undefined;
  readonly root: TopologyNode | undefined;
  /** The one that the root has or last had. */
  readonly session: Session | undefined;
  /** The most preferred first. */
  readonly candidates: readonly Wanted[];
  /** What a PCE has created and we do not want. */
  readonly unwanted: readonly Reported[];
}

export function addressOf({ routerId, addresses }: TopologyNode, like?: string): string | undefined {
  return [routerId, ...addresses].find((own) => own && (like === undefined || isIpv6(own) === isIpv6(like)));
}

/** The L flag of the LSPA asks for protection. What cannot be honoured of a report is passed over. */
const wishIn = ({ constraints }: Reported): Wish => ({
  objects: constraints.map((object) => ({ ...object, mandatory: false })),
  protect: find(constraints, Lspa)?.localProtection,
});

export class Surveyor {
  private readonly network: Topology;
  private readonly state: Store;
  private readonly addresses: Recall<readonly string[], Map<string, readonly string[]>>;
  private readonly nodes: Recall<readonly string[], readonly (TopologyNode | string)[]>;

  constructor(
    pce: Pce,
    private readonly holdings: Holdings,
    private readonly roots: Roots,
    private readonly observer: Observer,
  ) {
    [this.network, this.state] = [pce.use(topology), pce.use(store)];
    this.addresses = createRecall(pce);
    this.nodes = createRecall(pce);
  }

  policyOf(name: string): TreePolicy | undefined {
    return this.state.get(policyKey(name)) as TreePolicy | undefined;
  }

  survey(name: string): Survey {
    const { routers } = this.holdings.controller;
    const policy = this.policyOf(name);
    const ownRoot = /^(.*)#\d+$/.exec(name)?.[1];
    const key = policy?.root ?? ownRoot;
    const root = key === undefined ? undefined : this.network.find(key);
    const session = root && this.holdings.sessionOf(root.id);
    const all = this.roots.of(name);
    const atRoot = all.filter((one) => one.session === session);
    const candidates: Wanted[] = policy
      ? candidatesOf(policy).map((one) => ({
          name: one.name,
          preference: one.preference,
          wish: wishOf(one),
          reported: atRoot.find(({ candidate }) => candidate === one.name),
        }))
      : atRoot.map((reported) => ({
          name: reported.candidate,
          preference: undefined,
          wish: wishIn(reported),
          reported,
        }));
    const isCurrent = (one: Reported): boolean =>
      routers.ready(routers.nodeOf(one.session)?.id ?? '') === one.session;
    // While the root of a policy is not in the topology, it cannot be told from another router.
    const unwanted =
      policy && !root
        ? []
        : all.filter(
            (one) => one.initiated && isCurrent(one) && !candidates.some(({ reported }) => reported === one),
          );
    const preferenceOf = ({ preference, reported }: Wanted): number =>
      preference ?? reported?.rank?.preference ?? 0;
    return {
      name,
      policy,
      root,
      session,
      candidates: candidates.sort((a, b) => preferenceOf(b) - preferenceOf(a)),
      unwanted,
    };
  }

  /** The instance that the root is bound to, or else the one that has come furthest; and then the other. */
  instancesOf({ name, root }: Survey, candidate: Wanted): [Instance, Instance] {
    const weightOf = ({ segments }: Instance): number => {
      const [own, { reported }] = [segments.get(root!.id), candidate];
      return own && own.plspId === reported?.plspId && own.instanceId === reported.instanceId
        ? Infinity
        : segments.size;
    };
    const [one, other] = ownersOf(name, candidate.name).map((owner) =>
      this.observer.instance(owner, root!),
    ) as [Instance, Instance];
    return weightOf(other) > weightOf(one) ? [other, one] : [one, other];
  }

  /** The address that stands for a leaf of a policy in END-POINTS. */
  leafAddress(leaf: string, root: string): string | undefined {
    const address = canonicalAddress(leaf);
    if (address && isIpv6(address) === isIpv6(root)) return address;
    const node = this.network.find(leaf);
    return node && addressOf(node, root);
  }

  /** The same for all its leaves, each once. */
  leafAddresses({ leaves }: TreePolicy, root: string): readonly string[] {
    const byRoot = this.addresses(leaves, () => new Map());
    if (!byRoot.has(root))
      byRoot.set(root, [...new Set(leaves.flatMap((leaf) => this.leafAddress(leaf, root) ?? []))]);
    return byRoot.get(root)!;
  }

  /** The node of each leaf, or as it is given if the topology has none. */
  resolve(leaves: readonly string[]): readonly (TopologyNode | string)[] {
    return this.nodes(leaves, () => leaves.map((leaf) => this.network.find(leaf) ?? leaf));
  }

  leavesOf({ leaves }: Reported): TopologyNode[] {
    return [...new Set(this.resolve(leaves).filter((leaf) => typeof leaf !== 'string'))];
  }
}
