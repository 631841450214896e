// A replication segment as an instruction of the central controller (§4.5).
import { find, findAll, PcepError, type PcepObject } from 'pcepkit';
import { PathAttrib, PathBackup, pathsIn } from 'pcepkit/multipath';
import { isLeaves, leavesAfter } from 'pcepkit/p2mp';
import { Ero, type Hop } from 'pcepkit/paths';
import { type Carrier, Cci, type Instruction, type InstructionKind, PCECC, PceccErrors } from 'pcepkit/pcecc';
import { allLeaves } from './candidate.js';
import { replicates } from './capability.js';
import { NodeRole } from './codecs.js';
import { TreeInitiation, TreeReport, TreeUpdate } from './groups.js';
import { isUnspecified, lspFor, type Named, namedIn } from './identity.js';
import { outputOf } from './steering.js';

/** What a router does for a tree. A leaf and a bud deliver the packet, and all but a leaf pass copies on. */
export type TreeRole = 'ingress' | 'transit' | 'leaf' | 'bud';

/** One copy that a segment makes. */
export interface Branch {
  readonly pathId: number;
  /** A next hop or unicast SIDs, and then the replication SID of the next segment. */
  readonly hops: readonly Hop[];
  /** It carries traffic only for a branch whose link is down. */
  readonly backupOnly: boolean;
  /** The Path IDs of those that protect it. */
  readonly backups: readonly number[];
}

/** The state of one path instance at one router. A shared segment has the root `0.0.0.0` or `::`. */
export interface ReplicationSegment extends Instruction, Named {
  /** The replication SID. */
  readonly label: number;
  /** The PCC chose it. */
  readonly byPcc?: boolean;
  readonly role: TreeRole;
  readonly branches: readonly Branch[];
  /** At the root. */
  readonly leaves?: readonly string[];
}

export const isShared = ({ root }: Pick<ReplicationSegment, 'root'>): boolean => isUnspecified(root);
export const delivers = ({ role }: Pick<ReplicationSegment, 'role'>): boolean =>
  role === 'leaf' || role === 'bud';

function textOf({ pathId, hops, backupOnly, backups }: Branch): string {
  const { push, via: [next] = [] } = outputOf(hops);
  return `${pathId} ${push.join()} ${next?.address} ${next?.interfaceId} ${backupOnly} ${backups.join()}`;
}

/** The same for two segments that forward alike. */
export const behaviourOf = (segment: Pick<ReplicationSegment, 'role' | 'branches'>): string =>
  `${delivers(segment)};${segment.branches.map(textOf).sort().join(';')}`;

/** The role stands in every PATH-ATTRIB, so a leaf has one path that is no branch. */
function readPaths(objects: readonly PcepObject[]): Pick<ReplicationSegment, 'role' | 'branches'> {
  const paths = pathsIn(objects).map((path) => ({ path, role: find(path.attrib, NodeRole)?.role }));
  const unknown = paths.find(({ role }) => typeof role === 'number');
  if (unknown) throw new PcepError(PceccErrors.InstructionFailed, `node role ${unknown.role} is unknown`);
  const has = (wanted: TreeRole): boolean => paths.some(({ role }) => role === wanted);
  const branches = paths
    .filter(({ role, path }) => role !== 'leaf' && path.hops.length)
    .map(({ path: { attrib, hops, backupOnly, backups } }) => ({
      pathId: attrib.pathId,
      hops,
      backupOnly,
      backups,
    }));
  if (has('leaf') || has('bud')) return { role: branches.length ? 'bud' : 'leaf', branches };
  return {
    role: has('ingress') ? 'ingress' : has('transit') || branches.length ? 'transit' : 'leaf',
    branches,
  };
}

function pathObjects({ role, branches }: ReplicationSegment): PcepObject[] {
  const own = NodeRole({ role });
  if (!branches.length) return [PathAttrib({ tlvs: [own] }), Ero({})];
  // Beside a backup, a branch without the TLV would count as protected by it.
  const anyBackup = branches.some(({ backupOnly, backups }) => backupOnly || backups.length);
  return branches.flatMap(({ pathId, hops, backupOnly, backups }) => [
    PathAttrib({ pathId, tlvs: anyBackup ? [PathBackup({ backupOnly, pathIds: backups }), own] : [own] }),
    Ero({ subobjects: hops }),
  ]);
}

/** `reports` is true on a PCC, whose LSP objects say that the segment is up, and the PCE's creation. */
export const segmentKind = (carrier: Carrier, reports: boolean): InstructionKind<ReplicationSegment> => ({
  download: TreeInitiation,
  update: TreeUpdate,
  report: TreeReport,
  carrier,
  setupType: (session) => (replicates(session) ? PCECC : undefined),

  read(objects) {
    const [cci, second] = findAll(objects, Cci);
    // The answer would pass for one to the whole list.
    if (second) throw new PcepError(PceccErrors.InvalidCci, 'a replication segment has one CCI object');
    const { ccId, label, byPcc, outgoing } = cci!;
    if (outgoing) throw new PcepError(PceccErrors.InvalidCci, 'a replication SID is an incoming label');
    const leaves = objects.some(isLeaves) ? leavesAfter([], objects) : undefined;
    const { plspId, name, root, treeId, instanceId } = namedIn(objects);
    const { role, branches } = readPaths(objects);
    return { plspId, name, root, treeId, instanceId, ccId, label, byPcc, leaves, role, branches };
  },

  write(segment, { sync, remove }) {
    const { ccId, label, byPcc, root, leaves } = segment;
    const operational = reports && !remove ? 'up' : 'down';
    const lsp = lspFor(segment, {
      sync,
      remove,
      operational,
      create: reports,
      delegate: true,
      administrative: true,
    });
    const head = [lsp, Cci({ ccId, label, byPcc })];
    return remove ? head : [...head, ...(leaves ? allLeaves(root, leaves) : []), ...pathObjects(segment)];
  },
});
