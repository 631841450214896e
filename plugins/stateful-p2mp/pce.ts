import {
  find,
  Notification,
  type Pce,
  PcepError,
  type PcepObject,
  quote,
  type Session,
  withFlag,
} from 'pcepkit';
import { isLeaves, type Leaves, p2mp } from 'pcepkit/p2mp';
import { Ero } from 'pcepkit/paths';
import {
  Lsp,
  type Operational,
  Srp,
  stateful,
  StatefulErrors,
  SymbolicPathName,
  Update,
} from 'pcepkit/stateful';
import { bothSet, guardSending, offerTrees } from './capability.js';
import {
  InitiatesTrees,
  Ipv4P2mpIdentifiers,
  Ipv6P2mpIdentifiers,
  LspP2mp,
  ReportsTrees,
  UpdatesTrees,
} from './codecs.js';
import { StatefulP2mpErrors as Errors } from './errors.js';
import { lspSeries, P2mpInitiation, P2mpReport, P2mpUpdate } from './groups.js';
import { reportedStates, statesAfter } from './states.js';

/** Options of {@link statefulP2mp}. */
export interface StatefulP2mpOptions {
  /** PCE: a PCC whose trees have more leaves than this in all loses its session. Default 1,000,000. */
  readonly maxLeavesPerPeer?: number;
}

/** An RSVP-TE tree that a PCC has reported. */
export interface ReportedTree {
  readonly session: Session;
  readonly plspId: number;
  readonly name: string;
  readonly source: string;
  /** The RSVP LSP ID of its newest instance. */
  readonly lspId: number;
  readonly operational: Operational;
  /** The state of each leaf. */
  readonly leaves: ReadonlyMap<string, Operational>;
  /** Those of its last report, routes included. */
  readonly objects: readonly PcepObject[];
}

/** What `pce.use(statefulP2mp)` gives. */
export interface ReportedTrees {
  /** Those of the sessions that are up. */
  all(): ReportedTree[];
}

const RESOURCE_LIMIT = { type: 4, value: 1 };

export function setUpPce(pce: Pce, { maxLeavesPerPeer = 1_000_000 }: StatefulP2mpOptions): ReportedTrees {
  if (!(maxLeavesPerPeer >= 1))
    throw new PcepError('bad-option', `maxLeavesPerPeer must be 1 or more, not ${quote(maxLeavesPerPeer)}`);
  const database = pce.use(stateful);
  const peers = new Map<Session, { trees: Map<number, ReportedTree>; weight: number }>();
  const weightOf = (tree: ReportedTree | undefined): number => (tree ? tree.leaves.size || 1 : 0);

  /** RFC 8231 §5.7.1: a PCE that will not control an LSP says so. */
  async function decline(session: Session, plspId: number): Promise<void> {
    // Without the M flag an update would end the session (§9), so this is RFC 8231 §5.4's case.
    if (!bothSet(session, UpdatesTrees))
      throw new PcepError(StatefulErrors.NotDelegated, 'the delegation of a tree needs the M flag', {
        objects: [Lsp({ plspId })],
      });
    await database.whenSynchronised(session, { timeoutMs: Infinity });
    const srp = Srp({ srpId: database.nextSrpId(session) });
    const list = peers.get(session)?.trees.get(plspId)?.objects.find(isLeaves);
    // As a plain update, which a standby may send too, with the END-POINTS that §6.2 wants before the ERO.
    const { objects, ...message } = session.compose(Update, [
      srp,
      withFlag(Lsp({ plspId }), LspP2mp),
      Ero({}),
    ]);
    if (list)
      session.send({ ...message, objects: objects.toSpliced(2, 0, { ...list, leafType: 'keep' } as Leaves) });
  }

  pce.advertise((tlvs) => offerTrees(tlvs, ReportsTrees));
  guardSending(pce, P2mpUpdate, UpdatesTrees, 'M');
  guardSending(pce, P2mpInitiation, InitiatesTrees, 'P');
  pce.on('down', (session) => peers.delete(session));
  pce.check(P2mpReport, (_, session) => {
    if (!bothSet(session, ReportsTrees)) throw new PcepError(Errors.ReportNotNegotiated);
  });
  pce.use(p2mp).fragments.listen(lspSeries(P2mpReport), (objects, session) => {
    const lsp = find(objects, Lsp)!;
    const { plspId, operational } = lsp;
    const identifiers = find(lsp, Ipv4P2mpIdentifiers) ?? find(lsp, Ipv6P2mpIdentifiers);
    if (!identifiers) throw new PcepError(Errors.IdentifiersMissing, `PLSP-ID ${plspId}`);
    const reported = reportedStates(objects, lsp);
    const peer = peers.get(session) ?? { trees: new Map<number, ReportedTree>(), weight: 0 };
    peers.set(session, peer);
    const before = peer.trees.get(plspId);
    const { lspId, sender: source } = identifiers;
    if (lsp.remove) {
      // The removal of an earlier instance ends a make-before-break.
      if ((lspId || before?.lspId) === before?.lspId && peer.trees.delete(plspId))
        peer.weight -= weightOf(before);
      return undefined;
    }
    const name = before?.name ?? find(lsp, SymbolicPathName)?.name;
    if (!name) throw new PcepError(StatefulErrors.NameMissing, `PLSP-ID ${plspId} is new`);
    const leaves = statesAfter(lsp.sync ? undefined : before?.leaves, objects, reported);
    const tree = { session, plspId, name, source, lspId, operational, leaves, objects };
    peer.trees.set(plspId, tree);
    peer.weight += weightOf(tree) - weightOf(before);
    if (peer.weight <= maxLeavesPerPeer) return lsp.delegate ? decline(session, plspId) : undefined;
    session.notify(Notification(RESOURCE_LIMIT));
    return session.close(
      'unexplained',
      new PcepError('closed', `the PCC reported more than ${maxLeavesPerPeer} leaves`),
    );
  });
  return { all: () => [...peers.values()].flatMap(({ trees }) => [...trees.values()]) };
}
