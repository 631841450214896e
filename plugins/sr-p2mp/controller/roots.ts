// A PCE's dealings with roots about their candidate paths: what they report, and what it asks of them.
import {
  find,
  findAll,
  Notification,
  type Pce,
  PcepError,
  type PcepObject,
  type Session,
  type Waiter,
  type Group,
  quote,
} from 'pcepkit';
import { association, associationsIn } from 'pcepkit/association';
import { leavesAfter } from 'pcepkit/p2mp';
import { Ero } from 'pcepkit/paths';
import type { Carrier } from 'pcepkit/pcecc';
import { Lsp, type Operational, Srp, stateful, StatefulErrors, Update } from 'pcepkit/stateful';
import { store } from 'pcepkit/store';
import { allLeaves, associationFor, constraintsIn, type Rank, rankIn, srpFor } from '../candidate.js';
import { TreeCandidateId } from '../codecs.js';
import { TreeInitiation, TreeReport, TreeUpdate } from '../groups.js';
import { isZero, lspFor, type Named, namedIn, zeroLike } from '../identity.js';
import type { Settings } from '../options.js';

const RESOURCE_LIMIT = { type: 4, value: 1 };

/** A candidate path as its root last reported it. The same object stays up to date. */
export interface Reported extends Named {
  readonly session: Session;
  /** The names that the PCE knows the policy and the candidate path by. */
  readonly policy: string;
  readonly candidate: string;
  readonly initiated: boolean;
  readonly delegated: boolean;
  readonly administrative: boolean;
  readonly operational: Operational;
  readonly active: boolean;
  readonly rank: Rank | undefined;
  readonly leaves: readonly string[];
  readonly constraints: readonly PcepObject[];
  /** The last update that it has answered. Undefined while we cannot be sure what it is bound to. */
  told?: Order;
}

/** What a PCE asks of a candidate path. */
export interface Order {
  readonly instanceId: number;
  /** The CC-ID of the root's segment of that instance, if it has one. */
  readonly ccId: number | undefined;
  readonly administrative: boolean;
  readonly rank: Rank;
  readonly leaves: readonly string[];
}

interface View {
  readonly byId: Map<number, Reported>;
  readonly pending: Map<number, Waiter<Reported | undefined>>;
}

const ownTreeName = ({ root, treeId }: Named): string => `${root}#${treeId}`;

function namesOf(named: Named, initiated: boolean): Pick<Reported, 'policy' | 'candidate'> {
  const name = named.name.replace(/\p{Surrogate}/gu, '\ufffd');
  if (!initiated) return { policy: ownTreeName(named), candidate: name };
  const [policy, ...rest] = name.split('/');
  return { policy: policy!.replaceAll('#', '/'), candidate: rest.join('/') };
}

export class Roots {
  private readonly views = new Map<Session, View>();
  private readonly byPolicy = new Map<string, Set<Reported>>();

  constructor(
    private readonly pce: Pce,
    private readonly settings: Settings,
    private readonly carrier: Carrier,
    /** Hears of each report that answers no request of ours. */
    private readonly changed: (policy: string) => void,
  ) {
    carrier.listen(TreeReport, (objects, session) => this.receive(objects, session));
    pce.on('error', (error, session, subjects) => {
      for (const { srpId } of findAll(subjects, Srp))
        this.views.get(session!)?.pending.get(srpId)?.reject(error);
    });
  }

  policies(): Iterable<string> {
    return this.byPolicy.keys();
  }

  /** On every session that is remembered, ended ones too. */
  of(policy: string): Reported[] {
    return [...(this.byPolicy.get(policy) ?? [])];
  }

  on(session: Session): Reported[] {
    return [...(this.views.get(session)?.byId.values() ?? [])];
  }

  /** Forgets the sessions that have ended, but for those that still stand for their routers. */
  prune(standing: ReadonlySet<Session>): void {
    for (const [session, { byId }] of this.views) {
      if (session.state === 'up' || standing.has(session)) continue;
      for (const reported of byId.values()) {
        this.forget(reported);
        this.changed(reported.policy);
      }
      this.views.delete(session);
    }
  }

  async create(
    session: Session,
    named: Omit<Named, 'plspId' | 'instanceId'>,
    rank: Rank,
    leaves: readonly string[],
  ): Promise<Reported> {
    const asked = { ...named, plspId: 0, instanceId: 0 };
    const reported = await this.request(session, TreeInitiation, asked, [
      lspFor(asked, { delegate: true, administrative: true }),
      associationFor(this.settings.associationType, asked, rank),
      ...allLeaves(named.root, leaves),
    ]);
    if (reported?.name !== named.name || !reported.initiated)
      throw new PcepError('peer-error', `${session.peer} reported something else for a new candidate path`);
    reported.told = { instanceId: reported.instanceId, ccId: undefined, administrative: true, rank, leaves };
    return reported;
  }

  /** Takes over one that an earlier PCE created (RFC 8281 §6). */
  async adopt(reported: Reported): Promise<void> {
    await this.request(reported.session, TreeInitiation, reported, [
      lspFor(reported, { delegate: true, administrative: true }),
    ]);
  }

  async tell(reported: Reported, order: Order): Promise<void> {
    const { session, root, told } = reported;
    const { instanceId, administrative, rank, leaves } = order;
    reported.told = undefined;
    try {
      await this.request(session, TreeUpdate, reported, [
        lspFor({ ...reported, instanceId }, { delegate: true, administrative }),
        associationFor(this.settings.associationType, reported, rank),
        ...allLeaves(root, leaves),
      ]);
    } catch (thrown) {
      if ((thrown as PcepError).fromPeer) reported.told = told;
      throw thrown;
    }
    if (order.ccId !== undefined && reported.instanceId !== instanceId)
      throw new PcepError('peer-error', `${session.peer} did not take up path instance ${instanceId}`);
    reported.told = order;
  }

  /** §3.3.3: the R flag in both objects, and all zeros for every instance. */
  async remove(reported: Reported): Promise<void> {
    const lsp = lspFor({ ...reported, ...zeroLike(reported.root) }, { delegate: true, remove: true });
    if (await this.request(reported.session, TreeInitiation, reported, [lsp], true))
      throw new PcepError('peer-error', `${reported.session.peer} kept PLSP-ID ${reported.plspId}`);
  }

  /** As a plain empty update (RFC 8231 §5.7.3), which is the one message that a standby may send. */
  giveBack(reported: Reported): void {
    const { session, administrative } = reported;
    const srp = srpFor(this.pce.use(stateful).nextSrpId(session));
    session.send(Update, [srp, lspFor(reported, { administrative }), Ero({})]);
    Object.assign(reported, { delegated: false, told: undefined });
  }

  private request(
    session: Session,
    group: Group,
    { name }: Named,
    objects: readonly PcepObject[],
    remove = false,
  ): Promise<Reported | undefined> {
    const wait = { timeoutMs: this.settings.timeoutMs };
    return session.wait(`the answer of ${session.peer} about ${quote(name)}`, wait, (waiter) => {
      if (!this.pce.use(store).leading)
        throw new PcepError('not-leader', 'this PCE does not lead; nothing was sent');
      const { pending } = this.viewOf(session);
      const srpId = this.pce.use(stateful).nextSrpId(session);
      this.carrier.send(session, group, [srpFor(srpId, remove), ...objects]);
      pending.set(srpId, waiter);
      return () => void pending.delete(srpId);
    });
  }

  private viewOf(session: Session): View {
    if (!this.views.has(session)) this.views.set(session, { byId: new Map(), pending: new Map() });
    return this.views.get(session)!;
  }

  private receive(objects: readonly PcepObject[], session: Session): void {
    const { byId, pending } = this.viewOf(session);
    const named = namedIn(objects);
    const known = byId.get(named.plspId);
    let reported: Reported | undefined;
    if (!find(objects, Lsp)!.remove) reported = this.note(objects, session, known);
    // The removal of another instance only ends a make-before-break (§3.3.4).
    else if (known && !isZero(named) && named.instanceId !== known.instanceId) return;
    else if (known) this.forget(known);

    const waiter = pending.get(find(objects, Srp)?.srpId ?? 0);
    if (waiter) waiter.resolve(reported);
    else if (reported ?? known) this.changed((reported ?? known)!.policy);
  }

  private note(
    objects: readonly PcepObject[],
    session: Session,
    known: Reported | undefined,
  ): Reported | undefined {
    const { associationType, maxCandidates, maxLeaves } = this.settings;
    const { byId } = this.viewOf(session);
    const named = namedIn(objects);
    const {
      plspId,
      create: initiated,
      delegate: delegated,
      administrative,
      operational,
      sync,
    } = find(objects, Lsp)!;
    if (!plspId) throw new PcepError(StatefulErrors.ReportFailed, 'PLSP-ID 0 is reserved');
    if (!known && !named.name) throw new PcepError(StatefulErrors.NameMissing, `PLSP-ID ${plspId} is new`);
    const rank = rankIn(objects, associationType, this.pce.use(association), session) ?? known?.rank;
    const leaves = leavesAfter(sync ? [] : (known?.leaves ?? []), objects);
    if (leaves.length > maxLeaves)
      throw new PcepError(StatefulErrors.ReportFailed, `${leaves.length} leaves are more than ${maxLeaves}`);
    // A root need not repeat its constraints in an answer.
    const constraints = find(objects, Srp)?.srpId && known ? known.constraints : constraintsIn(objects);
    const active =
      operational === 'active' || associationsIn(objects).some((one) => find(one, TreeCandidateId)?.active);
    const state = {
      instanceId: named.instanceId,
      active,
      delegated,
      administrative,
      operational,
      rank,
      leaves,
      constraints,
    };
    if (known) return Object.assign(known, state, delegated ? {} : { told: undefined });

    if (byId.size >= maxCandidates) {
      session.notify(Notification(RESOURCE_LIMIT));
      session.close(
        'unexplained',
        new PcepError('closed', `the PCC reported more than ${maxCandidates} candidate paths`),
      );
      return undefined;
    }
    const reported = { ...named, ...namesOf(named, initiated), ...state, session, initiated };
    byId.set(plspId, reported);
    this.byPolicy.set(reported.policy, (this.byPolicy.get(reported.policy) ?? new Set()).add(reported));
    return reported;
  }

  private forget(reported: Reported): void {
    const { session, plspId, policy } = reported;
    this.views.get(session)!.byId.delete(plspId);
    if (this.byPolicy.get(policy)!.delete(reported) && !this.byPolicy.get(policy)!.size)
      this.byPolicy.delete(policy);
  }
}
