import { type Element, type Pcc, PcepError, quote, type Session, toHex } from 'pcepkit';
import { setupTypes } from 'pcepkit/setup-types';
import { checkHops, MAX_PLSP_ID } from './lsp-rules.js';
import { type Operational, PCRpt, Srp } from './codecs.js';
import { StatefulErrors } from './errors.js';
import { type Initiation, Report, type Update } from './groups.js';
import {
  END_OF_SYNC,
  type LocalLsp,
  type LocalRecord,
  type LspPath,
  type ReportFlags,
  reportObjects,
} from './local-lsp.js';

/** How a product programs its data plane when a PCE, or a timeout, changes an LSP. */
export interface Forwarding {
  /**
   * Puts `path` in place of what `lsp` has, and says how far it got: for example `going-up`, with a later
   * call to `update`. Throwing refuses the path; a {@link PcepError} with a PCErr is sent as it is.
   */
  install(lsp: LocalLsp, path: LspPath): Operational | Promise<Operational>;
  /** Tears down a PCE-initiated LSP. */
  remove?(lsp: LocalLsp): void | Promise<void>;
}

/** How another plugin takes part in what a PCC does with its LSPs. */
export interface LspExtension {
  /** Changes the path that a PCE asks for, or throws to refuse it. `install` follows in the same turn, if at all. */
  amend?(lsp: LocalLsp, path: LspPath, request: Update | Initiation, session: Session): LspPath;
  /** Something that PCEs are told of has changed: about this LSP, or without one, a lost PCE's time has run out. */
  changed?(lsp: LocalLsp | undefined): void;
  /** Return true to decide when this PCE is synchronised. It then hears nothing until `synchronise` is called. */
  defers?(session: Session): boolean;
  /** Stands before {@link Forwarding.install}, which `next` calls. */
  install?(
    lsp: LocalLsp,
    path: LspPath,
    next: () => Operational | Promise<Operational>,
  ): Operational | Promise<Operational>;
  /** The LSP is gone, whoever removed it. */
  removed?(lsp: LocalLsp): void;
  /** Sends further reports before the end of a synchronisation. */
  synchronise?(session: Session): void | Promise<void>;
  /** Whether `synchronise` has anything to send. A synchronisation is then never skipped. */
  holdsState?(): boolean;
}

/** How a synchronisation differs from the whole, unasked one of RFC 8231 §5.6. */
export interface SyncPlan {
  /** Only these LSPs, removed ones included. The PCE knows the rest. */
  readonly only?: Iterable<LocalLsp>;
  /** The request that it answers. */
  readonly srpId?: number;
  /** There is none: the PCE is up to date, and gets reports from now on. */
  readonly skip?: boolean;
}

/** A synchronisation that is under way. */
interface Run {
  readonly unsent: Set<LocalRecord>;
  plan: SyncPlan;
}

/** The report for the PCE that asked carries its SRP-ID; the other PCEs get a plain one. */
export interface Cause extends ReportFlags {
  readonly session: Session;
}

const OPERATIONAL: readonly Operational[] = ['down', 'up', 'active', 'going-down', 'going-up'];

/** The LSPs of a PCC, and their reporting to every stateful PCE (RFC 8231 §5.6 and §6.1). */
export class LocalTable {
  readonly byId = new Map<number, LocalRecord>();
  readonly byName = new Map<string, LocalRecord>();
  readonly initiated = new Set<LocalRecord>();
  /** The PLSP-IDs of what other plugins report themselves. */
  readonly reserved = new Set<number>();
  readonly extensions: LspExtension[] = [];
  /** Sessions that wait for an extension to synchronise them. */
  readonly deferred = new WeakSet<Session>();
  private readonly runs = new Map<Session, Run>();
  private lastId = 0;

  constructor(private readonly pcc: Pcc) {}

  /** Reserves a name and a PLSP-ID. The LSP is not reported until it is live. */
  create(
    lsp: Pick<LocalLsp, 'name' | 'source' | 'destination' | 'setupType' | 'initiated'> & LspPath,
  ): LocalRecord {
    if (!lsp.name || this.byName.has(lsp.name))
      throw new PcepError('bad-value', `an LSP needs a name of its own, not ${quote(lsp.name)}`);
    const record: LocalRecord = {
      ...lsp,
      plspId: this.freeId(),
      operational: 'down',
      error: undefined,
      recordedHops: undefined,
      delegatedTo: undefined,
      wantsPce: false,
      declinedBy: [],
      configured: undefined,
      cancelStateTimer: undefined,
      signalled: false,
      queue: Promise.resolve(),
      life: 'creating',
    };
    this.validate(record, {});
    this.byId.set(record.plspId, record);
    this.byName.set(record.name, record);
    if (record.initiated) this.initiated.add(record);
    return record;
  }

  freeId(): number {
    if (this.byId.size + this.reserved.size >= MAX_PLSP_ID)
      throw new PcepError('bad-state', `all ${MAX_PLSP_ID} PLSP-IDs are in use`);
    do this.lastId = (this.lastId % MAX_PLSP_ID) + 1;
    while (this.byId.has(this.lastId) || this.reserved.has(this.lastId));
    return this.lastId;
  }

  /** Throws now what would otherwise fail later, in the middle of a synchronisation. */
  validate(record: LocalRecord, change: Partial<LocalLsp>): void {
    if (typeof record.destination !== 'string')
      throw new PcepError('bad-value', `LSP ${quote(record.name)} needs a destination`);
    checkHops(this.pcc.use(setupTypes), record, change.hops ?? record.hops);
    this.encode({ ...record, ...change });
  }

  amend(record: LocalRecord, path: LspPath, request: Update | Initiation, session: Session): LspPath {
    return this.extensions.reduce((next, { amend }) => amend?.(record, next, request, session) ?? next, path);
  }

  changed(record?: LocalRecord): void {
    for (const { changed } of this.extensions) changed?.(record);
  }

  /** Has `forwarding` install a path, and records the outcome. */
  async install(
    record: LocalRecord,
    path: LspPath,
    forwarding: Forwarding,
    onInstalled: () => void,
  ): Promise<void> {
    const result = this.extensions.reduce(
      (next, { install }) => (install ? () => install(record, path, next) : next),
      () => forwarding.install(record, path),
    )();
    // Awaiting a plain answer would let it overwrite an `update` that follows at once.
    const operational = typeof result === 'object' ? await result : result;
    if (!OPERATIONAL.includes(operational))
      throw new PcepError(
        'bad-value',
        `forwarding.install must give an operational state, not ${quote(operational)}`,
      );
    if (record.life === 'removed') return;
    onInstalled();
    Object.assign(record, path, { operational, error: undefined, recordedHops: undefined });
  }

  /** Compares as on the wire, where a bandwidth has lost digits and a P flag or the order means nothing. */
  differs(record: LocalRecord, path: LspPath): boolean {
    const byKind = (a: Element, b: Element): number => a.kind.localeCompare(b.kind);
    const [before, after] = [record, path].map(({ hops, administrative, ...lists }) => {
      const attributes = lists.attributes.map((object) => ({ ...object, mandatory: false })).sort(byKind);
      return toHex(
        this.encode({ ...record, hops, administrative, attributes, tlvs: lists.tlvs.toSorted(byKind) }),
      );
    });
    return before !== after;
  }

  private encode(record: LocalRecord): Uint8Array {
    return this.pcc.codec.encode(PCRpt({ objects: reportObjects(record, {}) }));
  }

  remove(record: LocalRecord, cause?: Cause): void {
    const { life } = record;
    if (life === 'removed') return;
    record.cancelStateTimer?.();
    record.life = 'removed';
    record.operational = 'down';
    this.byId.delete(record.plspId);
    this.byName.delete(record.name);
    this.initiated.delete(record);
    if (life === 'live') this.report(record, cause);
    record.delegatedTo = undefined;
    for (const { removed } of this.extensions) removed?.(record);
  }

  /** Runs `work` after the earlier work on this LSP. */
  enqueue(record: LocalRecord, work: () => Promise<void>): Promise<void> {
    const result = record.queue.then(work);
    record.queue = result.catch(() => {});
    return result;
  }

  /** Whether a PCE can be told of this LSP at all. */
  suits(session: Session, record: LocalRecord): boolean {
    return this.pcc.use(setupTypes).shared(session).includes(record.setupType);
  }

  report(record: LocalRecord, cause?: Cause): void {
    record.signalled ||= record.operational !== 'down';
    this.changed(record);
    for (const session of this.pcc.sessions)
      this.reportTo(session, record, session === cause?.session ? cause : {});
  }

  /** A report that cannot be sent to one PCE does not keep the others from theirs. */
  reportTo(session: Session, record: LocalRecord, flags: ReportFlags): void {
    try {
      this.send(session, record, flags);
    } catch (thrown) {
      this.pcc.reportError(thrown, session);
    }
  }

  private send(session: Session, record: LocalRecord, flags: ReportFlags): void {
    const run = this.runs.get(session);
    const isNews = run?.unsent.delete(record) && !run.plan.only;
    if (session.state !== 'up' || this.deferred.has(session) || !this.suits(session, record)) return;
    // The answer to a request that was under way when the PCE asked for a synchronisation is no part of that.
    const sync = run !== undefined && !(run.plan.srpId && flags.srpId);
    if (sync && isNews && record.life === 'removed') return;
    const all = { srpId: run?.plan.srpId, ...flags, sync, delegate: record.delegatedTo === session.peer };
    session.send(Report, reportObjects(record, all, session));
  }

  /** Sends every LSP and then the end marker, as fast as the PCE reads. */
  async synchronise(session: Session, plan: SyncPlan = {}): Promise<void> {
    this.deferred.delete(session);
    if (plan.skip) return;
    const running = this.runs.get(session);
    const run = running ?? { unsent: new Set<LocalRecord>(), plan };
    const { unsent } = run;
    for (const record of (plan.only as Iterable<LocalRecord> | undefined) ?? this.byId.values())
      if (record.life !== 'creating') unsent.add(record);
    // One that is under way starts over, so that a PCE cannot pile them up.
    if (running) return void (run.plan = plan);
    this.runs.set(session, run);
    try {
      for (const { synchronise } of this.extensions) {
        const sending = session.state === 'up' && synchronise?.(session);
        if (sending) await sending;
      }
      for (const record of unsent) {
        this.send(session, record, {});
        if (session.congested) await session.drained();
      }
      const { srpId } = run.plan;
      if (session.state === 'up')
        session.send(Report, srpId ? [Srp({ srpId }), ...END_OF_SYNC] : END_OF_SYNC);
    } catch (cause) {
      session.sendError(new PcepError(StatefulErrors.SyncFailed, (cause as Error).message, { cause }));
    } finally {
      this.runs.delete(session);
    }
  }
}
