import type { Session } from 'pcepkit';
import { bothAllow } from './capability.js';
import type { ReportContext } from './reports.js';

/** For a plugin that changes how a PCE synchronises. Each `session` must be up. */
export interface SyncControl {
  /** Whether the LSPs of a PCC are still there. */
  remembers(peer: string): boolean;
  /** Drops the LSPs of a PCC that is away. */
  forget(peer: string): void;
  /** Takes the remembered LSPs as they were last reported, so that the end of the synchronisation keeps them. */
  resume(session: Session): void;
  /** Starts another synchronisation. Requests wait for its end, which removes what was not reported again. */
  restart(session: Session): void;
  /** Ends the synchronisation without the PCC's marker. Every LSP of this session stays. */
  finish(session: Session): void;
}

export function controlSync({ database, onDelegated, onSynchronised }: ReportContext): SyncControl {
  return {
    remembers: (peer) => !!database.of(peer)?.byName.size,
    forget: (peer) => void (database.of(peer)?.away && database.forget(peer)),
    resume(session) {
      const { byName, byId } = database.of(session.peer)!;
      for (const record of byName.values()) {
        record.resume(session);
        byId.set(record.plspId, record);
        record.delegated = record.object.delegate && bothAllow(session, 'update');
        if (record.delegated) onDelegated(record);
      }
      for (const record of byName.values()) database.announce('changed', record);
    },
    restart({ peer }) {
      const lsps = database.of(peer)!;
      lsps.synchronised = false;
      for (const record of lsps.byId.values()) lsps.stale.add(record);
    },
    finish(session) {
      const lsps = database.of(session.peer)!;
      if (lsps.synchronised) return;
      lsps.stale.clear();
      database.synchronise(lsps);
      onSynchronised(session);
    },
  };
}
