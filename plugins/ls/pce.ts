import { CloseMessage, Keepalive, PCErr, type Pce, type Session } from 'pcepkit';
import { advertise } from './capability.js';
import { LsErrors, LsReport, LSRpt } from './codecs.js';
import { Database, type LsDatabase } from './database.js';
import { type LsOptions, settingsOf } from './options.js';

const NEED_NO_TOPOLOGY: readonly string[] = [LSRpt, Keepalive, PCErr, CloseMessage].map(({ kind }) => kind);

export function setUpPce(pce: Pce, options: LsOptions): LsDatabase {
  const settings = settingsOf(options, true);
  const database = new Database(pce, settings);
  const due = new Set<Session>();

  function applySoon(session: Session): void {
    if (due.has(session)) return;
    due.add(session);
    queueMicrotask(() => {
      due.delete(session);
      database.apply(session);
    });
  }

  advertise(pce, settings.remote);
  pce.on('up', (session) => database.open(session));
  pce.on('down', (session) => database.end(session));
  pce.on('close', () => database.close());

  // Reports enter the topology in batches, since a search lays the network out again after each batch: a
  // snapshot at its end, changes after each read, and either before any other message of that session.
  pce.on(LsReport, ({ ls }, session) => {
    database.receive(ls, session);
    if (!ls.sync || database.isSynchronised(session)) applySoon(session);
  });
  pce.on('message', (message, direction, session) => {
    if (direction === 'in' && !NEED_NO_TOPOLOGY.includes(message.kind)) database.apply(session);
  });

  // §6.3. A listener, because core answers a malformed TLV before any handler runs.
  pce.on('error', (error, session) => {
    const fatal = error.fromPeer ? [LsErrors.Internal, LsErrors.InternalRenumbered] : [LsErrors.Processing];
    if (session && !database.isSynchronised(session) && fatal.some(({ kind }) => kind === error.code))
      session.close('unexplained', error);
  });
  return database;
}
