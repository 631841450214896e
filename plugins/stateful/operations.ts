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
import { setupTypeOf, SetupTypeErrors, setupTypeTlvs } from 'pcepkit/setup-types';
import { LspErrorCode, Srp } from './codecs.js';
import { StatefulErrors } from './errors.js';
import type { Report } from './groups.js';
import type { LspRecord } from './lsp-state.js';

/** A PCUpd or PCInitiate, and what will count as its answer. */
export interface Operation {
  readonly group: Group;
  readonly setupType: number;
  /** Everything after the SRP object. */
  readonly objects: readonly PcepObject[];
  /** The LSP concerned, or the name of the one to be created. */
  readonly target: LspRecord | string;
  readonly removes?: boolean;
}

interface Pending extends Operation, Waiter<LspRecord> {}

const LAST_SRP_ID = 0xfffffffe;

/** Gives out the SRP-IDs of one session, and matches reports and errors to them. */
export class Operations {
  private readonly pending = new Map<number, Pending>();
  private readonly byLsp = new Map<LspRecord, Set<number>>();
  private lastId = 0;

  constructor(private readonly session: Session) {}

  /** Sends without waiting for the answer. Returns the SRP-ID. */
  send({ group, setupType, objects, removes }: Operation): number {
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
    return () => {
      this.pending.delete(srpId);
      if (typeof target === 'string') return;
      if (this.byLsp.get(target)?.delete(srpId) && !this.byLsp.get(target)!.size) this.byLsp.delete(target);
    };
  }

  /** RFC 8408 §5: a report must have the setup type of the request that it answers. */
  check({ srp, lsp }: Report): void {
    const pending = srp && !lsp.sync ? this.pending.get(srp.srpId) : undefined;
    if (!pending || pending.removes || pending.setupType === setupTypeOf(srp)) return;
    if (typeof pending.target !== 'string' && pending.target.plspId !== lsp.plspId) return;
    throw new PcepError(
      SetupTypeErrors.Mismatched,
      `we asked for ${pending.setupType} and got ${setupTypeOf(srp)}`,
    );
  }

  /** `record` is what the report was about; `change` is what it did to the database. */
  reported({ srp, lsp }: Report, record: LspRecord, change: 'added' | 'changed' | 'removed'): void {
    const srpId = srp?.srpId ?? 0;
    // FRR repeats SRP-IDs from its last session. Ours stay above them, so that none is taken for an answer.
    if (lsp.sync && srpId > this.lastId && srpId < LAST_SRP_ID / 2) this.lastId = srpId;
    const answered = lsp.sync ? undefined : this.pending.get(srpId);
    if (typeof answered?.target === 'string') this.created(answered, record, change);

    for (const id of this.byLsp.get(record) ?? []) {
      const pending = this.pending.get(id)!;
      if (change === 'removed') {
        if (pending.removes) pending.resolve(record);
        else
          pending.reject(new PcepError('cancelled', `${quote(record.name)} was removed`, { fromPeer: true }));
      } else if (answered?.target === record && id <= srpId && !pending.removes) {
        // RFC 8231 §5.8.3: the answer to a later update stands for the earlier ones.
        const code = find(lsp, LspErrorCode)?.code;
        const refusal = `the PCC did not apply the update of ${quote(record.name)}: ${code}`;
        if (code === undefined || code === 'administratively-down') pending.resolve(record);
        else pending.reject(new PcepError('peer-error', refusal, { fromPeer: true }));
      }
    }
  }

  /** FRR answers a second creation for one colour and end point with a report of the old LSP. */
  private created(pending: Pending, record: LspRecord, change: string): void {
    if (change === 'added' || (change === 'changed' && record.name === pending.target))
      return pending.resolve(record);
    if (change === 'removed') return;
    const detail = `the PCC created nothing and answered with ${quote(record.name)}`;
    pending.reject(new PcepError(StatefulErrors.NameInUse, detail, { fromPeer: true, numbers: undefined }));
  }

  failed(error: PcepError, subjects: readonly PcepObject[]): void {
    for (const { srpId } of findAll(subjects, Srp)) this.pending.get(srpId)?.reject(error);
  }
}

/** One {@link Operations} for each session that is up. */
export function trackOperations(pce: Pce): (session: Session) => Operations {
  const bySession = new WeakMap<Session, Operations>();
  pce.on('up', (session) => bySession.set(session, new Operations(session)));
  pce.on('error', (error, session, subjects) => bySession.get(session!)?.failed(error, subjects));
  return (session) => bySession.get(session)!;
}
