import { type Element, type Pcc, PcepError, quote, type Session, toHex } from 'pcepkit';
import { setupTypes } from 'pcepkit/setup-types';
import { checkHops, MAX_PLSP_ID } from './capability.js';
import { type Operational, PCRpt } from './codecs.js';
import { StatefulErrors } from './errors.js';
import { Report } from './groups.js';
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
   * call to `change`. Throwing refuses the path; a {@link PcepError} with a PCErr is sent as it is.
   */
  install(lsp: LocalLsp, path: LspPath): Operational | Promise<Operational>;
  /** Tears down a PCE-initiated LSP. */
  remove?(lsp: LocalLsp): void | Promise<void>;
}

/** How another plugin takes part in what a PCC does with its LSPs. */
export interface LspExtension {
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
  readonly extensions: LspExtension[] = [];
  /** For each session that is synchronising, the LSPs that it has still to hear of. */
  private readonly unsent = new Map<Session, Set<LocalRecord>>();
  private lastId = 0;

  constructor(private readonly pcc: Pcc) {}

  /** Reserves a name and a PLSP-ID. The LSP is not reported until it is live. */
  create(
    lsp: Pick<LocalLsp, 'name' | 'source' | 'destination' | 'setupType' | 'initiated'> & LspPath,
  ): LocalRecord {
    if (!lsp.name || this.byName.has(lsp.name))
      throw new PcepError('bad-value', `an LSP needs a name of its own, not ${quote(lsp.name)}`);
    if (this.byId.size >= MAX_PLSP_ID)
      throw new PcepError('bad-state', `all ${MAX_PLSP_ID} PLSP-IDs are in use`);
    do this.lastId = (this.lastId % MAX_PLSP_ID) + 1;
    while (this.byId.has(this.lastId));
    const record: LocalRecord = {
      ...lsp,
      plspId: this.lastId,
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

  /** Throws now what would otherwise fail later, in the middle of a synchronisation. */
  validate(record: LocalRecord, change: Partial<LocalLsp>): void {
    if (typeof record.destination !== 'string')
      throw new PcepError('bad-value', `LSP ${quote(record.name)} needs a destination`);
    checkHops(this.pcc.use(setupTypes), record, change.hops ?? record.hops);
    this.encode({ ...record, ...change });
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
    // Awaiting a plain answer would let it overwrite a `change` that follows at once.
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
    for (const session of this.pcc.sessions)
      this.reportTo(session, record, session === cause?.session ? cause : {});
  }

  /** A report that cannot be sent to one PCE does not keep the others from theirs. */
  reportTo(session: Session, record: LocalRecord, flags: ReportFlags): void {
    try {
      this.send(session, record, flags);
    } catch (thrown) {
      this.pcc.report(thrown, session);
    }
  }

  private send(session: Session, record: LocalRecord, flags: ReportFlags): void {
    const unsent = this.unsent.get(session);
    const isNews = unsent?.delete(record);
    if (session.state !== 'up' || !this.suits(session, record) || (isNews && record.life === 'removed'))
      return;
    const all = { ...flags, sync: unsent !== undefined, delegate: record.delegatedTo === session.peer };
    session.send(Report, reportObjects(record, all, session));
  }

  /** Sends every LSP and then the end marker, as fast as the PCE reads. */
  async synchronise(session: Session): Promise<void> {
    const unsent = new Set([...this.byId.values()].filter(({ life }) => life === 'live'));
    this.unsent.set(session, unsent);
    try {
      for (const { synchronise } of this.extensions) {
        const sending = session.state === 'up' && synchronise?.(session);
        if (sending) await sending;
      }
      for (const record of unsent) {
        this.send(session, record, {});
        if (session.congested) await session.drained();
      }
      if (session.state === 'up') session.send(Report, END_OF_SYNC);
    } catch (cause) {
      session.sendError(new PcepError(StatefulErrors.SyncFailed, (cause as Error).message, { cause }));
    } finally {
      this.unsent.delete(session);
    }
  }
}
