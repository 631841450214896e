// What both sides have in common: the capability, and the reading of a list of paths.
import { find, findAll, is, PcepError, type PcepObject, type Session, type Speaker } from 'pcepkit';
import { Ero, type Hop } from 'pcepkit/paths';
import { MultipathCapability, PathAttrib, PathBackup, UNLIMITED_PATHS } from './codecs.js';
import { MultipathErrors as Errors } from './errors.js';

/** One of the paths of an LSP. */
export interface AttributedPath {
  readonly attrib: PathAttrib;
  readonly hops: readonly Hop[];
  /** It carries traffic only for a path that has failed. */
  readonly backupOnly: boolean;
  /** The Path IDs of those that protect it. */
  readonly backups: readonly number[];
}

/** The plugin that uses several paths puts the capability into our Open. */
export function negotiateMultipath(speaker: Speaker): void {
  speaker.negotiate(({ localOpen, peerOpen }) =>
    [localOpen, peerOpen].every((open) => find(open, MultipathCapability)),
  );
}

/** How many paths the PCC of this session can install for one LSP. Early revisions write no limit as 0. */
export function maxPaths({ role, localOpen, peerOpen }: Session): number {
  const { paths = 1 } = find(role === 'pcc' ? localOpen : peerOpen, MultipathCapability) ?? {};
  return paths && paths !== UNLIMITED_PATHS ? paths : Infinity;
}

function pairsIn(objects: readonly PcepObject[]): [PathAttrib, Ero][] {
  const several = findAll(objects, Ero).length > 1;
  return objects.flatMap((object, i): [PathAttrib, Ero][] => {
    const before = objects[i - 1];
    if (is(object, PathAttrib) && !is(objects[i + 1], Ero))
      throw new PcepError(Errors.Unexpected, `no ERO follows Path ID ${object.pathId}`);
    if (!is(object, Ero)) return [];
    if (is(before, PathAttrib)) return [[before, object]];
    if (several) throw new PcepError(Errors.Unsupported, 'each of several EROs needs a PATH-ATTRIB');
    return [[PathAttrib({}), object]];
  });
}

/** The forward paths among a group's objects. Throws the PCErr for a list that contradicts itself. */
export function pathsIn(objects: readonly PcepObject[]): AttributedPath[] {
  const pairs = pairsIn(objects);
  const ids = new Set<number>();
  for (const [{ pathId }] of pairs) {
    if (pathId && ids.has(pathId)) throw new PcepError(Errors.ConflictingPathId, `${pathId}`);
    ids.add(pathId);
  }
  const forward = pairs.filter(([{ reverse }]) => !reverse);
  const spares = forward.flatMap(([attrib]) => (find(attrib, PathBackup)?.backupOnly ? attrib.pathId : []));
  return forward.map(([attrib, { subobjects: hops }]) => {
    // §5.4: a path that says nothing is protected by every backup.
    const { backupOnly = false, pathIds: backups = [] } = find(attrib, PathBackup) ?? { pathIds: spares };
    const stranger = backups.find((pathId) => !pathId || !ids.has(pathId));
    if (stranger !== undefined) throw new PcepError(Errors.UnsupportedBackup, `no path has ID ${stranger}`);
    return { attrib, hops, backupOnly, backups };
  });
}
