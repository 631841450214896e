// Which PCE controls each candidate path of a root (RFC 8231 §5.7, RFC 8281 §6).
import type { Pcc, Session } from 'pcepkit';
import type { Candidate, LocalTable } from './local-trees.js';

/** The pause before a delegation that a PCE gave back is offered again. */
const RETRY_MS = 5000;

/** A candidate path that loses its PCE goes to the next at once, because a tree needs one to be repaired. */
export class Delegation {
  private readonly declined = new WeakMap<Candidate, Set<Session>>();
  /** The state timers of initiated candidate paths that no PCE has taken on. */
  private readonly orphans = new Map<Candidate, () => void>();
  private cancelRetry: (() => void) | undefined;

  constructor(
    private readonly pcc: Pcc,
    private readonly table: LocalTable,
    private readonly stateTimeoutMs: number,
  ) {
    pcc.on('down', (session) => {
      for (const candidate of table.byId.values())
        if (candidate.delegatedTo === session) this.lose(candidate);
    });
    pcc.on('close', () => {
      this.cancelRetry?.();
      for (const cancel of this.orphans.values()) cancel();
    });
  }

  /** Gives it to the first PCE that has not declined it. Says whether that changed anything. */
  offer(candidate: Candidate): boolean {
    if (candidate.delegatedTo) return false;
    candidate.delegatedTo = this.pcc.sessions.find((session) => !this.declined.get(candidate)?.has(session));
    return !!candidate.delegatedTo;
  }

  /** Its PCE has acted on it, which an offer alone does not show. */
  confirm(candidate: Candidate): void {
    this.orphans.get(candidate)?.();
    this.orphans.delete(candidate);
    this.declined.delete(candidate);
  }

  /** A standby gives a delegation back, and may come to lead, so all are asked again after a while. */
  decline(candidate: Candidate, session: Session): void {
    this.declined.set(candidate, (this.declined.get(candidate) ?? new Set()).add(session));
    this.lose(candidate);
    if (candidate.delegatedTo) return;
    this.cancelRetry ??= this.pcc.clock.after(RETRY_MS, () => {
      this.cancelRetry = undefined;
      for (const one of this.table.byId.values()) {
        this.declined.delete(one);
        if (this.offer(one)) this.table.report(one);
      }
    });
  }

  private lose(candidate: Candidate): void {
    candidate.delegatedTo = undefined;
    if (this.offer(candidate)) this.table.report(candidate);
    if (!candidate.initiated || this.orphans.has(candidate)) return;
    const expire = (): void => {
      this.orphans.delete(candidate);
      this.table.remove(candidate).catch((thrown: unknown) => this.pcc.reportError(thrown));
    };
    this.orphans.set(candidate, this.pcc.clock.after(this.stateTimeoutMs, expire));
  }
}
