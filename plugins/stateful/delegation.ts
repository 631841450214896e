import type { Pcc, Session } from 'pcepkit';
import { bothAllow } from './capability.js';
import type { LocalRecord } from './local-lsp.js';
import type { Forwarding, LocalTable } from './local-table.js';

interface Timeouts {
  readonly redelegationTimeoutMs: number;
  readonly stateTimeoutMs: number;
}

/** Decides which PCE controls each LSP, and what becomes of one that has none (RFC 8231 §5.7, RFC 8281 §6). */
export class Delegation {
  /** Redelegation timers, by the PCE that went away. */
  private readonly absent = new Map<string, () => void>();
  private closed = false;

  constructor(
    private readonly pcc: Pcc,
    private readonly table: LocalTable,
    private readonly forwarding: Forwarding | undefined,
    private readonly timeouts: Timeouts,
  ) {
    pcc.on('down', (session) => this.lost(session.peer));
    pcc.on('close', () => {
      this.closed = true;
      for (const cancel of this.absent.values()) cancel();
      for (const record of table.byId.values()) record.cancelStateTimer?.();
    });
  }

  canTake(session: Session, record: LocalRecord): boolean {
    return bothAllow(session, 'update') && this.table.suits(session, record);
  }

  grant(record: LocalRecord, { peer }: Session): void {
    record.delegatedTo = peer;
    record.wantsPce = true;
    this.stopStateTimer(record);
  }

  /** Gives an LSP to the first PCE that has not declined it. Without one, its state starts to time out. */
  place(record: LocalRecord): void {
    record.delegatedTo = undefined;
    const taker = this.takerOf(record);
    if (taker && record.wantsPce) this.grant(record, taker);
    else this.startStateTimer(record);
  }

  /** Call before the synchronisation, so that it carries the delegations. */
  arrived(session: Session): void {
    const { peer } = session;
    this.absent.get(peer)?.();
    this.absent.delete(peer);
    for (const record of this.table.byId.values()) {
      record.declinedBy = record.declinedBy.filter((other) => other !== peer);
      if (!record.wantsPce || (record.delegatedTo ?? peer) !== peer) continue;
      if (this.canTake(session, record)) {
        if (!record.delegatedTo && record.life === 'live') this.table.changed(record);
        this.grant(record, session);
      } else if (record.delegatedTo) this.handOver(record);
    }
  }

  /** Call after installing a PCE's path: that PCE may have lost control in the meantime. */
  installed(record: LocalRecord): void {
    if (record.delegatedTo === undefined || this.absent.has(record.delegatedTo)) this.startStateTimer(record);
  }

  /** Places an LSP whose PCE is gone, and tells the PCE that gets it. */
  handOver(record: LocalRecord): void {
    this.place(record);
    if (record.life === 'live') this.table.changed(record);
    const taker = this.pcc.sessions.find(({ peer }) => peer === record.delegatedTo);
    if (taker && record.life === 'live') this.table.reportTo(taker, record, {});
  }

  private takerOf(record: LocalRecord): Session | undefined {
    return this.pcc.sessions.find(
      (session) => this.canTake(session, record) && !record.declinedBy.includes(session.peer),
    );
  }

  private heldBy(peer: string): LocalRecord[] {
    return [...this.table.byId.values()].filter(({ delegatedTo }) => delegatedTo === peer);
  }

  private lost(peer: string): void {
    if (this.absent.has(peer)) return;
    const redelegate = (): void => {
      this.absent.delete(peer);
      this.table.changed();
      for (const record of this.heldBy(peer)) {
        // A standby declines while another PCE leads, so it is asked again if no other is left.
        if (!this.takerOf(record)) record.declinedBy = [];
        this.handOver(record);
      }
    };
    this.absent.set(peer, this.pcc.clock.after(this.timeouts.redelegationTimeoutMs, redelegate));
    for (const record of this.heldBy(peer)) this.startStateTimer(record);
  }

  private stopStateTimer(record: LocalRecord): void {
    record.cancelStateTimer?.();
    record.cancelStateTimer = undefined;
  }

  private startStateTimer(record: LocalRecord): void {
    if (this.closed || record.life === 'removed' || record.cancelStateTimer) return;
    if (!record.initiated && !record.configured) return;
    record.cancelStateTimer = this.pcc.clock.after(this.timeouts.stateTimeoutMs, () => {
      record.cancelStateTimer = undefined;
      this.table
        .enqueue(record, () => this.flush(record))
        .catch((thrown: unknown) => this.pcc.reportError(thrown));
    });
  }

  /** Removes what a PCE set: the LSP itself, or its path in favour of the operator's. */
  private async flush(record: LocalRecord): Promise<void> {
    const { configured } = record;
    if (record.delegatedTo !== undefined || record.life !== 'live') return;
    if (record.initiated) {
      await this.forwarding!.remove?.(record);
      this.table.remove(record);
    } else if (configured) {
      await this.table.install(record, configured, this.forwarding!, () => (record.configured = undefined));
      if (record.life === 'live') this.table.report(record);
    }
  }
}
