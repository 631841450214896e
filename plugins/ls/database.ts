import type { Pce, Session } from 'pcepkit';
import { Topology, topology } from 'pcepkit/topology';
import { allowsRemote } from './capability.js';
import type { LsObject } from './codecs.js';
import { Damper } from './damper.js';
import { unusable } from './descriptors.js';
import { Merger, type Scope } from './merger.js';
import type { Settings } from './options.js';
import { type Report, Source } from './source.js';

const LAST_LS_ID = 2n ** 64n - 1n;

/** What one PCC says about one node, link or prefix. */
export interface LsEntry {
  readonly peer: string;
  /** The first report with every update applied. */
  readonly object: LsObject;
  /** Its session has ended, and it will expire. */
  readonly stale: boolean;
  /** It flaps, and is kept out of the topology for now. */
  readonly damped: boolean;
}

/** What `pce.use(ls)` gives. */
export interface LsDatabase {
  /** Whether this PCC has sent its end-of-synchronisation marker. */
  isSynchronised(session: Session): boolean;
  /** Every report that is held, of all PCCs or of one, with all its TLVs. */
  entries(peer?: string): LsEntry[];
  /** The universes and multi-topology IDs that reports name. */
  scopes(): Required<Scope>[];
  /** A new topology of what is reported for one scope. It does not follow later reports. */
  snapshot(scope?: Scope): Topology;
}

interface Live {
  readonly source: Source;
  /** Reports that have changed, and that the topology does not show yet. */
  readonly unapplied: Set<Report>;
}

/** The reports of every session, and when they enter and leave the topology. */
export class Database implements LsDatabase {
  private readonly live = new Map<Session, Live>();
  /** By peer: what its last complete session left, and the way to cancel its expiry. */
  private readonly stale = new Map<string, { readonly source: Source; readonly cancel: () => void }>();
  private readonly merger: Merger;
  private readonly damper: Damper;
  private serial = 0;

  constructor(
    private readonly pce: Pce,
    private readonly settings: Settings,
  ) {
    this.damper = new Damper(pce.clock, settings);
    this.merger = this.mergerFor(pce.use(topology), {});
  }

  readonly isSynchronised = (session: Session): boolean =>
    this.live.get(session)?.source.synchronised ?? false;

  entries(peer?: string): LsEntry[] {
    return this.reports(peer).map(({ source, object, hold }) => ({
      peer: source.peer,
      object,
      stale: source.stale,
      damped: !!hold,
    }));
  }

  scopes(): Required<Scope>[] {
    const scopes = this.reports().map(({ descriptors: { universe, mtId = 0 } }) => ({ universe, mtId }));
    return [...new Map(scopes.map((scope) => [`${scope.universe} ${scope.mtId}`, scope])).values()];
  }

  snapshot(scope: Scope = {}): Topology {
    const network = new Topology();
    const merger = this.mergerFor(network, scope);
    for (const report of this.reports()) if (!report.hold) merger.put(report);
    merger.commit();
    return network;
  }

  open(session: Session): void {
    const source = new Source(session.peer, allowsRemote(session), this.settings.maxElements);
    this.live.set(session, { source, unapplied: new Set() });
  }

  /** Throws the PCErr for a report that is refused. The topology changes at the next {@link Database.apply}. */
  receive(object: LsObject, session: Session): void {
    const { source, unapplied } = this.live.get(session)!;
    const { lsId, sync, remove } = object;
    if (lsId === 0n && !sync) return this.complete(session);
    if (lsId === 0n || lsId === LAST_LS_ID) throw unusable(`LS-ID ${lsId} is reserved`);
    const isNew = !source.reports.has(lsId);
    const report = remove ? source.remove(lsId) : source.accept(object, ++this.serial);
    if (!report) return;
    if (remove) {
      report.hold?.();
      this.damper.removed(report);
    } else if (isNew && this.damper.flaps(report)) {
      this.hold(report);
    }
    // What comes and goes within a snapshot must not pile up here.
    if (remove && !this.merger.has(report)) unapplied.delete(report);
    else unapplied.add(report);
  }

  apply(session: Session): void {
    const { source, unapplied } = this.live.get(session) ?? {};
    if (!unapplied?.size) return;
    const reports = [...unapplied];
    unapplied.clear();
    for (const report of reports) {
      if (source!.has(report) && !report.hold) this.merger.put(report);
      else this.merger.drop(report);
    }
    this.merger.commit();
  }

  /** §6.3: a synchronisation that is cut short is undone. */
  end(session: Session): void {
    const { source } = this.live.get(session) ?? {};
    if (!source) return;
    const keeps = source.synchronised && this.settings.retainMs > 0;
    if (keeps) this.apply(session);
    const unapplied = this.live.get(session)!.unapplied;
    this.live.delete(session);
    for (const report of unapplied) this.merger.drop(report);
    if (!keeps) return this.forget(source);

    this.expire(source.peer);
    if (this.stale.size >= this.settings.maxAbsent) this.expire(this.stale.keys().next().value!);
    source.stale = true;
    const cancel = this.pce.clock.after(this.settings.retainMs, () => this.expire(source.peer));
    this.stale.set(source.peer, { source, cancel });
    for (const report of source.reports.values()) if (!report.hold) this.merger.put(report);
    this.merger.commit();
  }

  /** The topology stays as it is. */
  close(): void {
    for (const { hold } of this.reports()) hold?.();
    for (const { cancel } of this.stale.values()) cancel();
    this.live.clear();
    this.stale.clear();
  }

  private complete(session: Session): void {
    this.live.get(session)!.source.synchronised = true;
    this.apply(session);
    this.expire(session.peer);
  }

  private hold(report: Report): void {
    report.hold = this.pce.clock.after(this.settings.flapHoldMs, () => {
      report.hold = undefined;
      this.merger.put(report);
      this.merger.commit();
    });
  }

  private expire(peer: string): void {
    const left = this.stale.get(peer);
    if (!left) return;
    this.stale.delete(peer);
    left.cancel();
    this.forget(left.source);
  }

  /** Newest first, which is the order in which a topology gives up links fastest. */
  private forget(source: Source): void {
    for (const report of [...source.reports.values()].reverse()) {
      report.hold?.();
      this.merger.drop(report);
    }
    this.merger.commit();
  }

  private reports(peer?: string): Report[] {
    return [...this.stale.values(), ...this.live.values()]
      .filter(({ source }) => source.peer === (peer ?? source.peer))
      .flatMap(({ source }) => [...source.reports.values()]);
  }

  private mergerFor(network: Topology, { universe = this.settings.universe, mtId = 0 }: Scope): Merger {
    return new Merger(network, { universe, mtId }, (change) => {
      try {
        change();
      } catch (thrown) {
        this.pce.reportError(thrown);
      }
    });
  }
}
