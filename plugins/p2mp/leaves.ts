import { type Element, is, isIpv6, PcepError, type PcepObject } from 'pcepkit';
import { Ipv4Leaves, Ipv4Unreachable, Ipv6Leaves, Ipv6Unreachable, type Leaves } from './codecs.js';
import { P2mpErrors } from './errors.js';

/** Leaves room for the objects that every fragment repeats. */
export const OCTETS_IN_AN_OBJECT = 60_000;

function inPieces(addresses: readonly string[], v6: boolean): string[][] {
  const size = Math.floor(OCTETS_IN_AN_OBJECT / (v6 ? 16 : 4));
  return Array.from({ length: Math.ceil(addresses.length / size) }, (_, i) =>
    addresses.slice(i * size, (i + 1) * size),
  );
}

/** The END-POINTS for leaves of one type: one object, or as many as it takes to hold them. */
export function leafObjects(fields: Parameters<typeof Ipv4Leaves>[0]): Leaves[] {
  const v6 = isIpv6(fields.source);
  const pieces = fields.leaves?.length ? inPieces(fields.leaves, v6) : [[]];
  return pieces.map((leaves) => (v6 ? Ipv6Leaves : Ipv4Leaves)({ ...fields, leaves }));
}

export const unreachableObjects = (addresses: readonly string[]): PcepObject[] =>
  [false, true].flatMap((v6) => {
    const own = addresses.filter((address) => isIpv6(address) === v6);
    return inPieces(own, v6).map((leaves) => (v6 ? Ipv6Unreachable : Ipv4Unreachable)({ leaves }));
  });

/** Whether this is a P2MP END-POINTS object. */
export const isLeaves = (object: Element | undefined): object is Leaves =>
  is(object, Ipv4Leaves) || is(object, Ipv6Leaves);

/** Throws 17/4 unless the END-POINTS objects have one source, known types, and no leaf under two types. */
export function checkLeaves(lists: readonly Leaves[]): void {
  const refuse = (problem: string): never => {
    throw new PcepError(P2mpErrors.InconsistentLeaves, problem);
  };
  const types = new Map<string, Leaves['leafType']>();
  for (const { source, leafType, leaves } of lists) {
    if (typeof leafType === 'number') refuse(`leaf type ${leafType} is unknown`);
    if (source !== lists[0]!.source) refuse(`the source is both ${lists[0]!.source} and ${source}`);
    for (const leaf of leaves) {
      if ((types.get(leaf) ?? leafType) !== leafType)
        refuse(`${leaf} is both to ${types.get(leaf)} and to ${leafType}`);
      types.set(leaf, leafType);
    }
  }
}

/**
 * The leaves of a tree after the END-POINTS among `objects`. Several objects of type `replace` are one list.
 * Adding a leaf that is there, or removing one that is not, changes nothing.
 */
export function leavesAfter(before: Iterable<string>, objects: readonly Element[]): string[] {
  const lists = objects.filter(isLeaves);
  checkLeaves(lists);
  const after = new Set(lists.some(({ leafType }) => leafType === 'replace') ? [] : before);
  for (const { leafType, leaves } of lists)
    for (const leaf of leaves) after[leafType === 'remove' ? 'delete' : 'add'](leaf);
  return [...after];
}
