import { find, Notification, type Pce, PcepError, type Session } from 'pcepkit';
import { RSVP_TE, setupTypeOf, setupTypes } from 'pcepkit/setup-types';
import { identifiersOf, MAX_PLSP_ID } from './lsp-rules.js';
import { Lsp, SpeakerEntityId, SymbolicPathName } from './codecs.js';
import { Commons } from './commons.js';
import type { Database, PeerLsps } from './database.js';
import { StatefulErrors as Errors } from './errors.js';
import { Report } from './groups.js';
import type { LspRecord } from './lsp-state.js';
import type { Operations } from './operations.js';

export interface ReportContext {
  readonly database: Database;
  readonly operations: (session: Session) => Operations;
  readonly maxLspsPerPeer: number;
  readonly maxLsps: number;
  destinationIn(objects: Report['objects']): string | undefined;
  /** The PCC offers an LSP that we did not ask for. */
  onDelegated(record: LspRecord): void;
  onSynchronised(session: Session): void;
}

const RESOURCE_LIMIT = { type: 4, value: 1 };

const endsSync = ({ lsp, ero }: Report): boolean => lsp.plspId === 0 && !lsp.sync && !ero.subobjects.length;
const about = ({ plspId }: Lsp): { objects: Lsp[] } => ({ objects: [Lsp({ plspId })] });

function overflow(session: Session, why: string): undefined {
  session.notify(Notification(RESOURCE_LIMIT));
  session.close('unexplained', new PcepError('closed', why));
}

/** RFC 8408 §5 wants an SRP object in every report that is not RSVP-TE. Without one, the LSP itself tells. */
function setupTypeIn(pce: Pce, { srp, ero }: Report, known: LspRecord | undefined): number {
  return srp ? setupTypeOf(srp) : (known?.setupType ?? pce.use(setupTypes).of(ero.subobjects));
}

function checkReports(pce: Pce, { database, operations }: ReportContext): void {
  const recordOf = ({ plspId }: Lsp, { peer }: Session): LspRecord | undefined =>
    database.of(peer)!.byId.get(plspId);

  pce.check(Report, (report) => {
    const { lsp } = report;
    if ((lsp.plspId === 0 && !endsSync(report)) || lsp.plspId > MAX_PLSP_ID) {
      throw new PcepError(Errors.ReportFailed, `PLSP-ID ${lsp.plspId} is reserved`, about(lsp));
    }
  });
  pce.check(Report, (report, session) => {
    const { lsp } = report;
    if (lsp.plspId && !identifiersOf(lsp) && setupTypeIn(pce, report, recordOf(lsp, session)) === RSVP_TE)
      throw new PcepError(Errors.IdentifiersMissing, `PLSP-ID ${lsp.plspId}`);
  });
  pce.check(Report, ({ lsp }) => {
    if (!lsp.create && find(lsp, SpeakerEntityId))
      throw new PcepError(Errors.SpeakerIdMisplaced, undefined, about(lsp));
  });
  pce.check(Report, ({ lsp }, session) => {
    if (!lsp.plspId || lsp.remove || find(lsp, SymbolicPathName)?.name || recordOf(lsp, session)) return;
    throw new PcepError(Errors.NameMissing, `PLSP-ID ${lsp.plspId} is new`, about(lsp));
  });
  pce.check(Report, (report, session) => {
    // Only the answer to a request has anything to be compared with.
    if (!report.srp?.srpId) return;
    const known = recordOf(report.lsp, session);
    const name = known?.name ?? find(report.lsp, SymbolicPathName)?.name;
    if (name) operations(session).check(report, name, setupTypeIn(pce, report, known));
  });
}

/** Takes the reports of every PCC into the database (RFC 8231 §5.6 and §6.1). */
export function receiveReports(pce: Pce, context: ReportContext): void {
  const { database, operations, maxLspsPerPeer, maxLsps } = context;
  const commons = new Commons(database);

  /** The record for a PLSP-ID that this session has not used: one remembered by name, or a new one. */
  function bind(lsps: PeerLsps, { lsp }: Report, session: Session): LspRecord | undefined {
    const name = find(lsp, SymbolicPathName)?.name;
    if (!name || lsp.remove) return undefined;
    const remembered = lsps.byName.get(name);
    if (remembered?.session)
      throw new PcepError(Errors.NameInUse, `PLSP-ID ${remembered.plspId} has it`, about(lsp));
    if (lsps.byId.size >= maxLspsPerPeer)
      return overflow(session, `the PCC reported more than ${maxLspsPerPeer} LSPs`);
    if (!remembered && database.size >= maxLsps)
      return overflow(session, `all PCCs together reported more than ${maxLsps} LSPs`);
    const record = remembered ?? database.create(lsps, session.peer, name);
    record.attach(session, lsp.plspId);
    lsps.byId.set(lsp.plspId, record);
    return record;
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

    const requests = operations(session);
    requests.avoid(report.srp?.srpId ?? 0);
    const known = lsps.byId.get(lsp.plspId);
    const { size } = database;
    const record = known ?? bind(lsps, report, session);
    if (!record) return;
    const change = database.size > size ? 'added' : 'changed';
    if (!record.apply(report, setupTypeIn(pce, report, known), commons)) {
      database.remove(lsps, record);
      return requests.reported(report, record, 'removed');
    }

    // Until the first synchronisation is over, a delegation may only be remembered from the last session.
    const current = lsps.stale.delete(record) || lsps.synchronised;
    record.destination ??= context.destinationIn(report.objects);
    const wasDelegated = record.delegated;
    const allowed = !lsp.delegate || requests.mayUpdate;
    const asked = requests.answeredBy(report, record.name)?.takes;
    if (!lsp.remove) {
      // A D flag means nothing while our return is on its way, unless we have since asked for the LSP again.
      if (!lsp.delegate || (asked && report.srp!.srpId > record.returnId!)) record.returnId = undefined;
      record.delegated = lsp.delegate && allowed && record.returnId === undefined;
    }
    if (record.delegated && !wasDelegated && !asked) context.onDelegated(record);
    database.announce(change, record);
    requests.reported(report, record, change);

    if (!allowed)
      throw new PcepError(Errors.NotDelegated, 'delegation needs the update capability', about(lsp));
    if (current && wasDelegated && !lsp.delegate && !lsp.remove && lsp.create)
      throw new PcepError(Errors.CannotRevoke, undefined, about(lsp));
  });
}
