import {
  find,
  findAll,
  type Group,
  type Pce,
  PcepError,
  type PcepObject,
  quote,
  type Session,
  type Waiter,
} from 'pcepkit';
import { SetupTypeErrors, setupTypeTlvs } from 'pcepkit/setup-types';
import { bothAllow } from './capability.js';
import { type LspError, LspErrorCode, Srp } from './codecs.js';
import { StatefulErrors } from './errors.js';
import type { Report } from './groups.js';
import type { LspChange } from './database.js';
import type { LspRecord, LspState } from './lsp-state.js';

/** A PCUpd or PCInitiate, and what will count as its answer. */
export interface Operation {
  readonly group: Group;
  readonly setupType: number;
  /** Everything after the SRP object. */
  readonly objects: readonly PcepObject[];
  /** The LSP concerned, or the name of the one to be created. */
  readonly target: LspRecord | string;
  readonly removes?: boolean;
  /** It asks for control of the LSP. */
  readonly takes?: boolean;
  /** What an update asks for, so that the next one can build on it before the answer comes. */
  readonly intent?: Intent;
  onSent?(srpId: number): void;
  /** The PCC answered with a PCErr. */
  onRefused?(): void;
}

export type Intent = Pick<LspState, 'hops' | 'attributes' | 'administrative'>;

interface Pending extends Operation, Waiter<LspRecord> {}

const LAST_SRP_ID = 0xfffffffe;
/** The codes that are about a request. The others say why a path is down, perhaps since long before. */
const REFUSALS: readonly LspError[] = [
  'limit-reached',
  'too-many-updates',
  'unacceptable-parameters',
  'internal-error',
];

/** FRR cuts a long name short, and adds a stray character to some. */
const sameName = (asked: string, reported: string): boolean =>
  asked.startsWith(reported) || reported.startsWith(asked);

/** Gives out the SRP-IDs of one session, and matches reports and errors to them. */
export class Operations {
  readonly mayUpdate: boolean;
  private readonly pending = new Map<number, Pending>();
  private readonly byLsp = new Map<LspRecord, Set<number>>();
  private readonly unanswerable = new Map<number, Waiter<never>['reject']>();
  private lastId = 0;

  constructor(private readonly session: Session) {
    this.mayUpdate = bothAllow(session, 'update');
  }

  nextId(): number {
    return (this.lastId = (this.lastId % LAST_SRP_ID) + 1);
  }

  /** Sends without waiting for the answer. Returns the SRP-ID. */
  send({ group, setupType, objects, removes }: Omit<Operation, 'target'>): number {
    const srpId = (this.lastId % LAST_SRP_ID) + 1;
    this.session.send(group, [Srp({ srpId, remove: removes, tlvs: setupTypeTlvs(setupType) }), ...objects]);
    return (this.lastId = srpId);
  }

  /** Sends, and returns what undoes the bookkeeping. */
  start(operation: Operation, waiter: Waiter<LspRecord>): () => void {
    const srpId = this.send(operation);
    const { target } = operation;
    this.pending.set(srpId, { ...operation, ...waiter });
    if (typeof target !== 'string') this.byLsp.set(target, (this.byLsp.get(target) ?? new Set()).add(srpId));
    operation.onSent?.(srpId);
    return () => {
      this.pending.delete(srpId);
      if (typeof target === 'string') return;
      if (this.byLsp.get(target)?.delete(srpId) && !this.byLsp.get(target)!.size) this.byLsp.delete(target);
    };
  }

  /** Calls `reject` for a PCErr about a request that no single report answers. Returns what stops that. */
  onFailure(srpId: number, reject: Waiter<never>['reject']): () => void {
    this.unanswerable.set(srpId, reject);
    return () => void this.unanswerable.delete(srpId);
  }

  /** What the latest unanswered update of this LSP asks for. */
  intentFor(record: LspRecord): Intent | undefined {
    return [...(this.byLsp.get(record) ?? [])].map((id) => this.pending.get(id)!.intent).findLast(Boolean);
  }

  /** The request that a report answers: its SRP-ID alone may be stale, so the LSP must match too. */
  answeredBy({ srp, lsp }: Report, name: string): Pending | undefined {
    const pending = srp && !lsp.sync ? this.pending.get(srp.srpId) : undefined;
    if (!pending) return undefined;
    const { target } = pending;
    return (typeof target === 'string' ? sameName(target, name) : target.plspId === lsp.plspId)
      ? pending
      : undefined;
  }

  /** RFC 8408 §5: a report must have the setup type of the request that it answers. */
  check(report: Report, name: string, setupType: number): void {
    const pending = this.answeredBy(report, name);
    if (!pending || pending.removes || pending.setupType === setupType) return;
    throw new PcepError(SetupTypeErrors.Mismatched, `we asked for ${pending.setupType} and got ${setupType}`);
  }

  /** FRR repeats SRP-IDs from its last session. Ours stay above them, so that none is taken for an answer. */
  avoid(srpId: number): void {
    if (srpId > this.lastId && srpId < LAST_SRP_ID / 2) this.lastId = srpId;
  }

  /** `record` is what the report was about; `change` is what it did to the database. */
  reported(report: Report, record: LspRecord, change: LspChange): void {
    if (!this.pending.size) return;
    const waiting = [...(this.byLsp.get(record) ?? [])].map((id) => this.pending.get(id)!);
    if (change === 'removed') {
      for (const { removes, resolve, reject } of waiting) {
        if (removes) resolve(record);
        else reject(new PcepError('cancelled', `${quote(record.name)} was removed`, { fromPeer: true }));
      }
      return;
    }
    const answered = report.srp && !report.lsp.sync ? this.pending.get(report.srp.srpId) : undefined;
    if (typeof answered?.target === 'string') return this.created(answered, answered.target, record, change);
    // RFC 8231 §5.8.3: the answer to a later update stands for the earlier ones.
    for (const pending of waiting.slice(0, waiting.indexOf(answered!) + 1))
      if (!pending.removes) this.updated(pending, report, record);
  }

  private updated({ intent, takes, resolve, reject }: Pending, { lsp }: Report, record: LspRecord): void {
    const code = find(lsp, LspErrorCode)?.code;
    const refuse = (why: string): void => reject(new PcepError('peer-error', why, { fromPeer: true }));
    const failed =
      code !== undefined &&
      (intent?.hops.length ? code !== 'administratively-down' : !!intent && REFUSALS.includes(code));
    if (failed) refuse(`the PCC did not apply the update of ${quote(record.name)}: ${code}`);
    else if (takes && !lsp.delegate) refuse(`the PCC did not delegate ${quote(record.name)}`);
    else resolve(record);
  }

  /** FRR answers a second creation for one colour and end point with a report of the old LSP. */
  private created(pending: Pending, name: string, record: LspRecord, change: LspChange): void {
    if (change === 'added' ? sameName(name, record.name) : name === record.name)
      return pending.resolve(record);
    if (change === 'added') return;
    const detail = `the PCC created nothing and answered with ${quote(record.name)}`;
    pending.reject(new PcepError(StatefulErrors.NameInUse, detail, { fromPeer: true, numbers: undefined }));
  }

  failed(error: PcepError, subjects: readonly PcepObject[]): void {
    for (const { srpId } of findAll(subjects, Srp)) {
      const pending = this.pending.get(srpId);
      (pending?.reject ?? this.unanswerable.get(srpId))?.(error);
      if (error.fromPeer) pending?.onRefused?.();
    }
  }
}

/** One {@link Operations} for each session that is up. */
export function trackOperations(pce: Pce): (session: Session) => Operations {
  const bySession = new WeakMap<Session, Operations>();
  pce.on('up', (session) => bySession.set(session, new Operations(session)));
  pce.on('error', (error, session, subjects) => bySession.get(session!)?.failed(error, subjects));
  return (session) => bySession.get(session)!;
}
