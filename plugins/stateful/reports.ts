import { find, Notification, type Pce, PcepError, type Session } from 'pcepkit';
import { RSVP_TE, setupTypeOf } from 'pcepkit/setup-types';
import { bothAllow, identifiersOf, MAX_PLSP_ID } from './capability.js';
import { Lsp, SpeakerEntityId, SymbolicPathName } from './codecs.js';
import type { Database, LspChange, PeerLsps } from './database.js';
import { StatefulErrors as Errors } from './errors.js';
import { Report } from './groups.js';
import type { LspRecord } from './lsp-state.js';
import type { Operations } from './operations.js';

export interface ReportContext {
  readonly database: Database;
  readonly operations: (session: Session) => Operations;
  readonly maxLsps: number;
  onDelegated(record: LspRecord): void;
  onSynchronised(session: Session): void;
}

const RESOURCE_LIMIT = { type: 4, value: 1 };

const endsSync = ({ lsp, ero }: Report): boolean => lsp.plspId === 0 && !lsp.sync && !ero.subobjects.length;
const about = ({ plspId }: Lsp): { objects: Lsp[] } => ({ objects: [Lsp({ plspId })] });

function checkReports(pce: Pce, { database, operations }: ReportContext): void {
  pce.check(Report, (report) => {
    const { lsp } = report;
    if ((lsp.plspId === 0 && !endsSync(report)) || lsp.plspId > MAX_PLSP_ID) {
      throw new PcepError(Errors.ReportFailed, `PLSP-ID ${lsp.plspId} is reserved`, about(lsp));
    }
  });
  pce.check(Report, ({ srp, lsp }) => {
    if (lsp.plspId && setupTypeOf(srp) === RSVP_TE && !identifiersOf(lsp))
      throw new PcepError(Errors.IdentifiersMissing, `PLSP-ID ${lsp.plspId}`);
  });
  pce.check(Report, ({ lsp }) => {
    if (!lsp.create && find(lsp, SpeakerEntityId))
      throw new PcepError(Errors.SpeakerIdMisplaced, undefined, about(lsp));
  });
  pce.check(Report, ({ lsp }, session) => {
    if (
      !lsp.plspId ||
      lsp.remove ||
      find(lsp, SymbolicPathName)?.name ||
      database.of(session.peer)!.byId.has(lsp.plspId)
    )
      return;
    throw new PcepError(Errors.NameMissing, `PLSP-ID ${lsp.plspId} is new`, about(lsp));
  });
  pce.check(Report, (report, session) => operations(session).check(report));
}

/** Takes the reports of every PCC into the database (RFC 8231 §5.6 and §6.1). */
export function receiveReports(pce: Pce, context: ReportContext): void {
  const { database, operations, maxLsps } = context;

  /** The record for a PLSP-ID that this session has not used: one remembered by name, or a new one. */
  function bind(lsps: PeerLsps, { lsp }: Report, session: Session): [LspRecord, LspChange] | undefined {
    const name = find(lsp, SymbolicPathName)?.name;
    if (!name || lsp.remove) return undefined;
    const remembered = lsps.byName.get(name);
    if (remembered?.session)
      throw new PcepError(Errors.NameInUse, `PLSP-ID ${remembered.plspId} has it`, about(lsp));
    if (lsps.byId.size >= maxLsps) {
      session.notify(Notification(RESOURCE_LIMIT));
      session.close('unexplained', new PcepError('closed', `the PCC reported more than ${maxLsps} LSPs`));
      return undefined;
    }
    const record = remembered ?? database.create(lsps, session.peer, name);
    record.attach(session, lsp.plspId);
    lsps.byId.set(lsp.plspId, record);
    return [record, remembered ? 'changed' : 'added'];
  }

  checkReports(pce, context);
  pce.on(Report, (report, session) => {
    const { lsp } = report;
    const lsps = database.of(session.peer)!;
    if (endsSync(report)) {
      if (lsps.synchronised) return;
      database.synchronise(lsps);
      return context.onSynchronised(session);
    }

    const known = lsps.byId.get(lsp.plspId);
    const [record, change] = known ? [known, 'changed' as const] : (bind(lsps, report, session) ?? []);
    if (!record || !change) return;
    if (!record.apply(report)) {
      database.remove(lsps, record);
      return operations(session).reported(report, record, 'removed');
    }

    const wasDelegated = record.delegated;
    const allowed = !lsp.delegate || bothAllow(session, 'update');
    if (!lsp.remove) {
      record.returning &&= lsp.delegate;
      record.delegated = lsp.delegate && allowed && !record.returning;
    }
    if (record.delegated && !wasDelegated) context.onDelegated(record);
    database.announce(change, record);
    operations(session).reported(report, record, change);

    if (!allowed)
      throw new PcepError(Errors.NotDelegated, 'delegation needs the update capability', about(lsp));
    if (wasDelegated && !lsp.delegate && !lsp.remove && lsp.create)
      throw new PcepError(Errors.CannotRevoke, undefined, about(lsp));
  });
}
