// The policies that a PCC is the root of, and the choice of each one's active candidate path (§3.3.3).
import { type Pcc, PcepError, type PcepObject, quote, type Session } from 'pcepkit';
import { AssociationErrors } from 'pcepkit/association';
import type { Carrier, LabelGuard } from 'pcepkit/pcecc';
import { StatefulErrors } from 'pcepkit/stateful';
import { allLeaves, associationFor, byRank, type Rank, sameIdentity, srpFor } from '../candidate.js';
import { TreeReport } from '../groups.js';
import { type InstanceId, lspFor, zeroLike } from '../identity.js';
import type { LocalIds, LocalLsp } from './local-ids.js';
import type { Settings } from '../options.js';
import { Turns } from '../turns.js';

/** Trees that a PCE creates are numbered from here, and the PCC's own from 1, so that they seldom meet. */
const FIRST_INITIATED_TREE = 0x10000;

/** The `match` of the label table's entry that sends a packet into a tree at its root. */
export const treeEntry = (treeId: number): string => `tree ${treeId}`;

export interface Policy {
  readonly root: string;
  readonly treeId: number;
  readonly candidates: Set<Candidate>;
  /** The leaves that this router has found out about. */
  discovered: readonly string[];
  active?: Candidate;
  /** The replication SID that its entry leads to. */
  label?: number;
}

export interface Candidate {
  readonly policy: Policy;
  readonly lsp: LocalLsp;
  readonly initiated: boolean;
  readonly constraints: readonly PcepObject[];
  rank: Rank;
  /** The leaves that a PCE has given it. */
  given: readonly string[];
  administrative: boolean;
  failed: boolean;
  /** Of the instance that it is bound to, or else for its first. */
  instanceId: number;
  /** The CC-ID of that instance. */
  bound?: number;
  delegatedTo?: Session;
}

/** The request that a report answers. */
export interface Cause {
  readonly session: Session;
  readonly srpId: number;
}

/** Undefined if there is nothing to change or report. */
type Changes = Partial<Candidate> | undefined;

type NewCandidate = Pick<Candidate, 'initiated' | 'constraints' | 'rank' | 'given' | 'administrative'>;

const isValid = ({ bound, administrative, failed }: Candidate): boolean =>
  bound !== undefined && administrative && !failed;

export const leavesOf = ({ given, policy }: Candidate): string[] => [
  ...new Set([...given, ...policy.discovered]),
];

export const stateOf = (candidate: Candidate): 'down' | 'up' | 'active' =>
  candidate === candidate.policy.active ? 'active' : isValid(candidate) ? 'up' : 'down';

export class LocalTable {
  readonly policies = new Map<number, Policy>();
  readonly byId = new Map<number, Candidate>();
  private readonly turns = new Turns<Policy>();

  constructor(
    private readonly pcc: Pcc,
    private readonly settings: Settings,
    private readonly ids: LocalIds,
    private readonly guard: LabelGuard,
    private readonly carrier: Carrier,
  ) {}

  /** Adds a candidate path, to a new policy if `treeId` is 0 or unknown. It is not reported yet. */
  create(name: string, { root, treeId }: Omit<InstanceId, 'instanceId'>, config: NewCandidate): Candidate {
    const { maxCandidates } = this.settings;
    if (!treeId)
      for (treeId = config.initiated ? FIRST_INITIATED_TREE : 1; this.policies.has(treeId);) treeId++;
    const policy = this.policies.get(treeId) ?? { root, treeId, candidates: new Set(), discovered: [] };
    if (this.byId.size >= maxCandidates)
      throw new PcepError(StatefulErrors.InitiatedLimit, `${maxCandidates} candidate paths`);
    if ([...policy.candidates].some(({ rank }) => sameIdentity(rank, config.rank)))
      throw new PcepError(
        AssociationErrors.CannotJoin,
        `tree ${treeId} has a candidate path with this CPATH-ID`,
      );
    this.checkSize(config.given, policy.discovered);
    const lsp = this.ids.named(name);
    if (lsp.isCandidate) throw new PcepError(StatefulErrors.NameInUse, quote(name));
    lsp.isCandidate = true;
    const candidate = { ...config, policy, lsp, failed: false, instanceId: this.freeInstance(policy, lsp) };
    this.policies.set(treeId, policy);
    this.byId.set(lsp.plspId, candidate);
    policy.candidates.add(candidate);
    return candidate;
  }

  /** A report has the leaves of both lists, and a PCE with the same limit would refuse it. */
  checkSize(given: readonly string[], discovered: readonly string[]): void {
    const { maxLeaves } = this.settings;
    if (given.length + discovered.length <= maxLeaves) return;
    const { size } = new Set([...given, ...discovered]);
    if (size > maxLeaves)
      throw new PcepError(StatefulErrors.UnacceptableParameters, `${size} leaves are more than ${maxLeaves}`);
  }

  /** An Instance-ID that nothing in the policy has (§3.2.2). */
  freeInstance(policy: Policy | undefined, lsp: LocalLsp): number {
    const candidates = [...(policy?.candidates ?? [])];
    const instances = [lsp, ...candidates.map((one) => one.lsp)].flatMap(({ instances }) => [
      ...instances.values(),
    ]);
    return this.ids.nextInstance([...candidates, ...instances].map(({ instanceId }) => instanceId));
  }

  /**
   * Applies what `changes` gives when its turn comes, points the policy at its best candidate path, and reports.
   * If the data plane refuses, nothing has changed.
   */
  change(candidate: Candidate, changes: () => Changes | Promise<Changes>, cause?: Cause): Promise<void> {
    return this.turns.take(candidate.policy, async () => {
      if (!candidate.policy.candidates.has(candidate)) {
        if (cause) throw new PcepError(StatefulErrors.UnknownLsp, `${candidate.lsp.plspId}`);
        return;
      }
      const wanted = await changes();
      if (!wanted) return;
      const before = { ...candidate };
      const others = await this.select(candidate, { ...candidate, ...wanted });
      Object.assign(candidate, wanted);
      for (const one of [candidate, ...others]) this.report(one, one === candidate ? cause : undefined);
      // §3.3.4: the new instance is reported up, and then the old one gone.
      if (before.bound !== undefined && before.instanceId !== candidate.instanceId)
        this.reportRemoval(candidate, { ...candidate.policy, instanceId: before.instanceId });
    });
  }

  /** Takes the traffic off a segment. It waits for its turn, since an update under way may be binding to it. */
  async unbind(plspId: number, ccId: number): Promise<void> {
    const candidate = this.byId.get(plspId);
    if (candidate)
      await this.change(candidate, () => (candidate.bound === ccId ? { bound: undefined } : undefined));
  }

  /** `clear` runs once no traffic takes it, and before the PCEs hear of it. */
  async remove(candidate: Candidate, cause?: Cause, clear?: () => Promise<unknown>): Promise<void> {
    const { policy, lsp } = candidate;
    const others = await this.turns.take(policy, async () => {
      if (!policy.candidates.has(candidate)) return undefined;
      const changed = await this.select(candidate, { ...candidate, failed: true });
      policy.candidates.delete(candidate);
      this.byId.delete(lsp.plspId);
      if (!policy.candidates.size) this.policies.delete(policy.treeId);
      lsp.isCandidate = false;
      return changed;
    });
    if (!others && !cause) return;
    let answered: Cause | undefined;
    try {
      await clear?.();
      answered = cause;
    } finally {
      // It is gone even if a segment is left, and the request gets an error.
      this.reportRemoval(candidate, zeroLike(policy.root), answered);
      this.reportSuccessor(lsp);
      for (const other of others ?? []) if (policy.candidates.has(other)) this.report(other);
      this.ids.tidy(lsp);
    }
  }

  /** One that was created during the removal of its namesake has the same PLSP-ID, and so was reported gone too. */
  reportSuccessor({ plspId }: LocalLsp): void {
    const successor = this.byId.get(plspId);
    if (successor) this.report(successor);
  }

  report(candidate: Candidate, cause?: Cause): void {
    for (const session of this.pcc.sessions)
      this.reportTo(session, candidate, session === cause?.session ? cause.srpId : 0);
  }

  reportTo(session: Session, candidate: Candidate, srpId: number, sync = false): void {
    const { policy, lsp, instanceId, initiated: create, administrative, rank, constraints } = candidate;
    const named = { ...policy, ...lsp, instanceId };
    const operational = stateOf(candidate);
    const delegate = candidate.delegatedTo === session;
    this.carrier.send(session, TreeReport, [
      srpFor(srpId),
      lspFor(named, { sync, create, delegate, administrative, operational }),
      associationFor(this.settings.associationType, named, rank, operational === 'active'),
      ...allLeaves(policy.root, leavesOf(candidate)),
      ...constraints.filter((object) => session.permits(object, TreeReport)),
    ]);
  }

  private reportRemoval(candidate: Candidate, instance: InstanceId, cause?: Cause): void {
    for (const session of this.pcc.sessions) {
      const srp = session === cause?.session ? srpFor(cause.srpId, true) : srpFor(0);
      const flags = {
        remove: true,
        create: candidate.initiated,
        delegate: candidate.delegatedTo === session,
      };
      this.carrier.send(session, TreeReport, [srp, lspFor({ ...instance, ...candidate.lsp }, flags)]);
    }
  }

  /** Makes the choice as if `candidate` were `next`. Gives the other candidate paths whose state that changes. */
  private async select(candidate: Candidate, next: Candidate): Promise<Candidate[]> {
    const { policy } = candidate;
    const valid = [...policy.candidates].map((one) => (one === candidate ? next : one)).filter(isValid);
    const [best] = valid.sort((a, b) => byRank(a.rank, b.rank));
    const label = best?.lsp.instances.get(best.bound!)!.label;
    const match = treeEntry(policy.treeId);
    if (label === undefined) await this.guard.remove(match, match);
    else if (label !== policy.label) await this.guard.install(match, { match, outputs: [{ push: [label] }] });
    const [before, after] = [policy.active, best === next ? candidate : best];
    Object.assign(policy, { label, active: after });
    return before === after
      ? []
      : [before, after].filter((one) => one !== undefined).filter((one) => one !== candidate);
  }
}
