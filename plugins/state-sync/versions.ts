import { find, type Pce, PcepError, type Session } from 'pcepkit';
import { Report, stateful, type SyncControl } from 'pcepkit/stateful';
import { LspDbVersion, SyncErrors } from './codecs.js';
import { agreed, checkVersion, modeOf, speakerOf } from './rules.js';

/** What a PCE knows about the database of one PCC. */
interface Copy {
  readonly speaker: string | undefined;
  version: bigint | undefined;
  /** We refused something, so no version describes what we hold. */
  flawed: boolean;
}

/** The last version that each PCC reported (RFC 8232 §3.2). */
export class Versions {
  private readonly copies = new Map<string, Copy>();
  /** The copy whose version went into each Open. */
  private readonly offered = new WeakMap<Session, Copy | undefined>();
  /** The PCCs that are away, in the order in which they left. */
  private readonly absent = new Set<string>();
  /** The peer as which each speaker last synchronised. */
  private readonly addresses = new Map<string, string>();
  private readonly sync: SyncControl;

  constructor(pce: Pce) {
    this.sync = pce.use(stateful).sync;
    pce.check(Report, ({ lsp }, session) => {
      if (!agreed(session, 'avoid')) return;
      const version = find(lsp, LspDbVersion)?.version;
      if (version === undefined) throw new PcepError(SyncErrors.VersionMissing, `PLSP-ID ${lsp.plspId}`);
      checkVersion(version);
    });
    pce.on(Report, ({ lsp }, session) => {
      if (agreed(session, 'avoid')) this.copies.get(session.peer)!.version = find(lsp, LspDbVersion)!.version;
    });
    pce.on('error', ({ numbers, fromPeer, code }, session) => {
      const copy = session?.state === 'up' && this.copies.get(session.peer);
      if (copy && numbers && !fromPeer && code !== SyncErrors.NotTriggered.kind) copy.flawed = true;
    });
    pce.on('down', ({ peer }) => this.leave(peer));
  }

  of(peer: string): bigint | undefined {
    const copy = this.copies.get(peer);
    return copy && !copy.flawed && this.sync.remembers(peer) ? copy.version : undefined;
  }

  offer(session: Session): bigint | undefined {
    this.offered.set(session, this.copies.get(session.peer));
    return this.of(session.peer);
  }

  /** Throws if the PCC relies on a version that turns out to be another router's, or to have expired since our Open. */
  arrive(session: Session): void {
    const { peer } = session;
    const speaker = speakerOf(session);
    const old = this.copies.get(peer);
    const version = this.of(peer);
    const holds = version !== undefined && old === this.offered.get(session) && old!.speaker === speaker;
    const kept = holds && modeOf(session) === 'skipped' && agreed(session, 'avoid');
    if (old?.speaker !== speaker) this.drop(peer);
    this.absent.delete(peer);
    this.copies.set(peer, { speaker, version: kept ? version : undefined, flawed: false });
    if (!holds && modeOf(session) !== 'full')
      throw new PcepError(SyncErrors.VersionMismatch, 'we do not hold the database that our Open named');
  }

  /** RFC 8232 §3.2.1: the LSPs that this router reported from another address are now known twice. */
  supersede(session: Session): void {
    const speaker = speakerOf(session);
    if (speaker === undefined) return;
    const before = this.addresses.get(speaker);
    this.addresses.set(speaker, session.peer);
    if (before !== undefined && before !== session.peer) this.sync.forget(before);
  }

  /** LSPs expire in the order in which their PCCs left, so the search for expired ones ends at the first that is not. */
  private leave(peer: string): void {
    if (this.sync.remembers(peer)) this.absent.add(peer);
    else this.drop(peer);
    for (const oldest of this.absent) {
      if (this.sync.remembers(oldest)) break;
      this.drop(oldest);
    }
  }

  private drop(peer: string): void {
    const speaker = this.copies.get(peer)?.speaker;
    if (speaker !== undefined && this.addresses.get(speaker) === peer) this.addresses.delete(speaker);
    this.copies.delete(peer);
    this.absent.delete(peer);
  }
}
