import { is, type Pcc, PcepError, type PcepObject, quote, type Session } from 'pcepkit';
import { Ero } from 'pcepkit/paths';
import { setupTypeOf, setupTypes, setupTypeTlvs } from 'pcepkit/setup-types';
import {
  Ipv4LspIdentifiers,
  Ipv6LspIdentifiers,
  Lsp,
  Report,
  Srp,
  stateful,
  StatefulErrors,
} from 'pcepkit/stateful';
import { LspDbVersion, SyncErrors, SyncTrigger } from './codecs.js';
import { History } from './history.js';
import { agreed, modeOf, negotiateSync, type SyncFeatures, type SyncMode, versionIn } from './rules.js';

/** Options of {@link stateSync} on a PCC. */
export interface SyncPccOptions extends SyncFeatures {
  /** PCC: how many removed LSPs are remembered for incremental synchronisations. Default 10,000. */
  readonly maxRemovals?: number;
}

/** What `pcc.use(stateSync)` gives. */
export interface LocalVersions {
  /** The LSP-DB version number. */
  readonly version: bigint;
  modeOf(session: Session): SyncMode;
}

const NOWHERE = '0.0.0.0';
/** RFC 8231 §7.3.1: all zeros stand for every path of an LSP. */
const ALL_PATHS = Ipv4LspIdentifiers({
  sender: NOWHERE,
  lspId: 0,
  tunnelId: 0,
  extendedTunnelId: NOWHERE,
  endpoint: NOWHERE,
});

const forAllPaths = (tlvs: Lsp['tlvs']): Lsp['tlvs'] =>
  tlvs.map((tlv) => (is(tlv, Ipv4LspIdentifiers) || is(tlv, Ipv6LspIdentifiers) ? ALL_PATHS : tlv));

/** RFC 8232 §6.2: an LSP that we do not have is reported as removed. */
function absenceOf(srp: Srp, plspId: number): PcepObject[] {
  const echo = Srp({ srpId: srp.srpId, tlvs: setupTypeTlvs(setupTypeOf(srp)) });
  return [echo, Lsp({ plspId, remove: true, tlvs: [ALL_PATHS] }), Ero()];
}

export function setUpPcc(pcc: Pcc, options: SyncPccOptions): LocalVersions {
  const { maxRemovals = 10_000 } = options;
  if (!(maxRemovals >= 0))
    throw new PcepError('bad-option', `maxRemovals must be 0 or more, not ${quote(maxRemovals)}`);
  const lsps = pcc.use(stateful);
  const history = new History(maxRemovals);
  /** PCEs that have had this database. Another may hold the same number from before we restarted. */
  const acquainted = new Set<string>();
  /** PCEs that are further behind than our history reaches. */
  const behind = new Set<string>();
  const waiting = new WeakSet<Session>();
  let stamp: bigint | undefined;

  function changesFor(session: Session): ReturnType<History['since']> {
    const version = versionIn(session.peerOpen)!;
    const changes = history.since(version);
    if (changes) return changes;
    behind.add(session.peer);
    session.sendError(
      new PcepError(StatefulErrors.SyncFailed, `the changes since version ${version} are not known`),
    );
    return undefined;
  }

  /** What has changed since our Open. Each has its own version, so that a PCE that misses the last one knows it. */
  function catchUp(session: Session): void {
    const changes = changesFor(session);
    void lsps.synchronise(session, { skip: true });
    for (const [lsp, version] of changes ?? []) {
      stamp = version;
      lsps.report(lsp, session);
    }
    stamp = undefined;
  }

  async function begin(session: Session, srpId?: number): Promise<void> {
    const only = modeOf(session) === 'incremental' ? changesFor(session)?.map(([lsp]) => lsp) : undefined;
    await lsps.synchronise(session, { only, srpId });
    if (session.state !== 'up') return;
    acquainted.add(session.peer);
    behind.delete(session.peer);
  }

  negotiateSync(pcc, ({ peer }) => ({
    ...options,
    incremental: behind.has(peer) ? false : options.incremental,
    // A version covers only the LSPs.
    version: acquainted.has(peer) && !lsps.extended ? history.version : undefined,
  }));
  lsps.extend({
    defers: (session) => pcc.sessions.includes(session),
    changed: (lsp) => history.changed(lsp),
    removed: (lsp) => history.removed(lsp),
    amend: (_, path) => ({ ...path, tlvs: path.tlvs.filter((tlv) => !is(tlv, LspDbVersion)) }),
  });
  pcc.on('up', (session) => {
    if (session.state !== 'up') return undefined;
    if (modeOf(session) === 'skipped') return catchUp(session);
    return agreed(session, 'triggered') ? void waiting.add(session) : begin(session);
  });
  pcc.beforeSend(Report, (objects, session) => {
    if (!agreed(session, 'avoid')) return objects;
    const version = LspDbVersion({ version: stamp ?? history.version });
    return objects.map((one) => {
      if (!is(one, Lsp)) return one;
      // A PCE that has missed reports may know a removed LSP by an earlier LSP ID.
      const late = one.remove && (one.sync || stamp !== undefined);
      return { ...one, tlvs: [...(late ? forAllPaths(one.tlvs) : one.tlvs), version] };
    });
  });
  pcc.on(SyncTrigger, ({ srp, lsp: { plspId } }, session) => {
    if (!plspId && waiting.delete(session)) return begin(session, srp.srpId);
    if (!agreed(session, 'resync') || waiting.has(session))
      throw new PcepError(SyncErrors.TriggerNotNegotiated);
    if (!plspId) return lsps.synchronise(session, { srpId: srp.srpId });
    const lsp = lsps.byId(plspId);
    const visible = lsp && pcc.use(setupTypes).shared(session).includes(lsp.setupType);
    return visible ? lsps.report(lsp, session, srp.srpId) : session.send(Report, absenceOf(srp, plspId));
  });

  return {
    get version() {
      return history.version;
    },
    modeOf,
  };
}
