import { find, type Pce, PcepError, type Session } from 'pcepkit';
import { Report, stateful } from 'pcepkit/stateful';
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

  constructor(private readonly pce: Pce) {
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
    pce.on('down', () => this.prune());
  }

  of(peer: string): bigint | undefined {
    const copy = this.copies.get(peer);
    return copy && !copy.flawed && this.pce.use(stateful).sync.remembers(peer) ? copy.version : undefined;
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
    this.copies.set(peer, { speaker, version: kept ? version : undefined, flawed: false });
    if (!holds && modeOf(session) !== 'full')
      throw new PcepError(SyncErrors.VersionMismatch, 'we do not hold the database that our Open named');
  }

  /** RFC 8232 §3.2.1: the LSPs that this router reported from another address are now known twice. */
  supersede(session: Session): void {
    const speaker = speakerOf(session);
    for (const [peer, copy] of speaker === undefined ? [] : this.copies)
      if (copy.speaker === speaker && peer !== session.peer) this.pce.use(stateful).sync.forget(peer);
  }

  private prune(): void {
    const present = new Set(this.pce.sessions.map(({ peer }) => peer));
    for (const peer of this.copies.keys())
      if (!present.has(peer) && !this.pce.use(stateful).sync.remembers(peer)) this.copies.delete(peer);
  }
}
