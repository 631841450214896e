import { find, type Pce, PcepError, type PcepObject, type Session } from 'pcepkit';
import { Lsp, type LspState, Srp, stateful, Update } from 'pcepkit/stateful';
import type { Store } from './store.js';

/** Every update, initiation and download has an SRP object (RFC 8231 §7.2), whichever plugin sends it. */
export function silenceStandby(pce: Pce, store: Store): void {
  const returns = new WeakSet<PcepObject>();
  pce.beforeSend(Update, (objects) => {
    const srp = find(objects, Srp);
    if (srp && find(objects, Lsp)?.delegate === false) returns.add(srp);
  });
  pce.beforeSend(Srp, (srp, { peer }) => {
    if (!store.leading && !returns.has(srp))
      throw new PcepError('not-leader', `this PCE does not lead, so it cannot instruct ${peer}`);
  });
}

/** Keeps delegations with the leader: a standby returns them (RFC 8231 §5.7.3), and a new leader gets them back. */
export function followLead(pce: Pce, store: Store, reclaimMs: number): void {
  const database = pce.use(stateful);
  /** What we gave back on a session, and have not had since. */
  const returned = new Map<LspState, Session>();
  const underWay = new Map<LspState, AbortController>();
  let cancelReclaim = (): void => {};

  function handBack(lsp: LspState): void {
    if (underWay.has(lsp)) return;
    const session = lsp.session!;
    const controller = new AbortController();
    underWay.set(lsp, controller);
    returned.set(lsp, session);
    // A return waits for the end of the synchronisation, however long that takes, and FRR never confirms one.
    database.returnDelegation(lsp, { signal: controller.signal, timeoutMs: Infinity }).then(
      () => {
        underWay.delete(lsp);
        if (lsp.delegated && !store.leading) handBack(lsp);
      },
      (thrown: unknown) => {
        underWay.delete(lsp);
        if (!controller.signal.aborted && lsp.delegated && session.state === 'up')
          pce.reportError(thrown, session);
      },
    );
  }

  /** A PCC need not offer an LSP twice on one session, but it does on a new one. */
  function reclaim(): void {
    const reason = new PcepError('closed', 'this PCE now leads, and needs the delegations that it gave back');
    const lacking = [...returned].filter(([lsp]) => !lsp.delegated);
    for (const session of new Set(lacking.map(([, session]) => session)))
      session.close('unexplained', reason);
    returned.clear();
  }

  database.watch((_, lsp) => {
    if (lsp.delegated && !store.leading) handBack(lsp);
    else if (lsp.delegated || !lsp.session) returned.delete(lsp);
  });
  const unwatch = store.watchLeading((leading) => {
    cancelReclaim();
    if (!leading) return database.all({ delegated: true }).forEach(handBack);
    for (const controller of underWay.values()) controller.abort();
    if (returned.size) cancelReclaim = pce.clock.after(reclaimMs, reclaim);
  });
  pce.on('close', () => {
    unwatch();
    cancelReclaim();
  });
}
