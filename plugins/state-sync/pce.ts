import { findAll, type Pce, PcepError, quote, type Session, type Waiter, type WaitOptions } from 'pcepkit';
import { Ero } from 'pcepkit/paths';
import { setupTypes, setupTypeTlvs } from 'pcepkit/setup-types';
import { Lsp, type LspState, Report, Srp, stateful, StatefulErrors } from 'pcepkit/stateful';
import { SyncErrors, SyncTrigger } from './codecs.js';
import { agreed, modeOf, negotiateSync, type SyncFeatures, type SyncMode } from './rules.js';
import { Versions } from './versions.js';

/** Options of {@link stateSync} on a PCE. */
export interface SyncPceOptions extends SyncFeatures {
  /** PCE: a PCC's first synchronisation is triggered when this settles. Default: at once. */
  readonly beforeTrigger?: (session: Session) => unknown;
}

/** What `pce.use(stateSync)` gives. */
export interface Synchronisations {
  modeOf(session: Session): SyncMode;
  /** The version that we would offer this PCC. */
  versionOf(peer: string): bigint | undefined;
  /** Has the PCC report every LSP again, and removes the others. Requests wait until it is done. */
  resynchronise(session: Session, options?: WaitOptions): Promise<void>;
  /** Has the PCC report one LSP again. Gives undefined if it has no such LSP, which is then removed. */
  refresh(lsp: LspState, options?: WaitOptions): Promise<LspState | undefined>;
}

interface Request extends Waiter<void> {
  readonly plspId: number;
}

interface Progress {
  phase: 'untriggered' | 'due' | 'begun';
  /** By SRP-ID. */
  readonly requests: Map<number, Request>;
  resync?: Promise<void>;
}

export function setUpPce(pce: Pce, options: SyncPceOptions): Synchronisations {
  const database = pce.use(stateful);
  const versions = new Versions(pce);
  const progress = new WeakMap<Session, Progress>();

  function trigger(session: Session, lsp?: LspState): number {
    const srpId = database.nextSrpId(session);
    const tlvs = setupTypeTlvs(lsp?.setupType ?? pce.use(setupTypes).shared(session)[0]!);
    const head = Lsp({
      plspId: lsp?.plspId ?? 0,
      sync: true,
      delegate: lsp?.delegated,
      administrative: lsp?.administrative,
    });
    session.send(SyncTrigger, [Srp({ srpId, tlvs }), head, Ero()]);
    return srpId;
  }

  function ask(session: Session, lsp: LspState | undefined, wait: WaitOptions): Promise<void> {
    const { requests } = progress.get(session)!;
    return session.wait<void>('the resynchronisation', wait, (waiter) => {
      const srpId = trigger(session, lsp);
      requests.set(srpId, { ...waiter, plspId: lsp?.plspId ?? 0 });
      if (!lsp) database.sync.restart(session);
      return () => {
        requests.delete(srpId);
        // RFC 8232 §6.2: if it fails, the LSPs are no longer stale.
        if (!lsp && session.state === 'up') database.sync.finish(session);
      };
    });
  }

  function requireResync(session: Session): Progress {
    if (progress.has(session) && agreed(session, 'resync')) return progress.get(session)!;
    throw new PcepError('not-negotiated', `resynchronisation was not negotiated with ${session.peer}`);
  }

  async function triggerFirst(session: Session): Promise<void> {
    try {
      await options.beforeTrigger?.(session);
    } catch (thrown) {
      pce.reportError(thrown, session);
    }
    if (session.state !== 'up') return;
    progress.get(session)!.phase = 'due';
    trigger(session);
  }

  negotiateSync(pce, (session) => ({ ...options, version: versions.offer(session) }));
  pce.on('up', (session) => {
    if (session.state !== 'up') return undefined;
    const mode = modeOf(session);
    const phase = mode === 'skipped' ? 'begun' : agreed(session, 'triggered') ? 'untriggered' : 'due';
    progress.set(session, { phase, requests: new Map() });
    try {
      versions.arrive(session);
    } catch (thrown) {
      return session.sendError(thrown as PcepError);
    }
    if (mode !== 'full') database.sync.resume(session);
    if (mode === 'skipped') database.sync.finish(session);
    return phase === 'untriggered' ? triggerFirst(session) : undefined;
  });
  pce.check(Report, ({ lsp }, session) => {
    const state = progress.get(session)!;
    if (state.phase === 'untriggered') throw new PcepError(SyncErrors.NotTriggered);
    if (state.phase === 'due' && lsp.plspId && !lsp.sync && agreed(session, 'avoid'))
      throw new PcepError(SyncErrors.VersionMismatch, 'the PCC skipped the synchronisation');
    state.phase = 'begun';
  });
  pce.on(Report, ({ srp, lsp }, session) => {
    if (!lsp.plspId) versions.supersede(session);
    // The end marker need not have the SRP-ID.
    for (const [srpId, { plspId, resolve }] of progress.get(session)!.requests)
      if (plspId === lsp.plspId && (!plspId || srpId === srp?.srpId)) resolve();
  });
  pce.on('error', (error, session, subjects) => {
    const named = findAll(subjects, Srp).map(({ srpId }) => srpId);
    for (const [srpId, { plspId, reject }] of (error.fromPeer && progress.get(session!)?.requests) || [])
      if (named.includes(srpId) || (!plspId && error.code === StatefulErrors.SyncFailed.kind)) reject(error);
  });

  return {
    modeOf,
    versionOf: (peer) => versions.of(peer),
    async resynchronise(session, wait = {}) {
      const state = requireResync(session);
      // Two at once would share one end marker, so a second call joins the first.
      state.resync ??= database
        .whenSynchronised(session, wait)
        .then(() => ask(session, undefined, wait))
        .finally(() => (state.resync = undefined));
      return state.resync;
    },
    async refresh(lsp, wait = {}) {
      const { session } = lsp;
      if (!session)
        throw new PcepError('bad-state', `${quote(lsp.name)} is removed, or its PCC ${lsp.peer} is away`);
      requireResync(session);
      await database.whenSynchronised(session, wait);
      if (lsp.session) await ask(session, lsp, wait);
      return lsp.session && lsp;
    },
  };
}
