// A tree as the objects of a response (RFC 8306 §3.5).
import { findAll, isIpv6, type PcepObject, type Steps, withFlag } from 'pcepkit';
import type { Computer, Draft } from 'pcepkit/compute';
import { addressHop, Ero, type Hop, Metric, NoPath, type NoPathReason, NoPathVector } from 'pcepkit/paths';
import { type LinkMetric, measure, type Path, type Tree } from 'pcepkit/search';
import { RSVP_TE } from 'pcepkit/setup-types';
import type { TopologyLink, TopologyNode } from 'pcepkit/topology';
import { type Leaves, LeavesUnreachable, Sero } from './codecs.js';
import { TREE_SUMS, WORST_LEAF } from './constraints.js';
import { leafObjects, unreachableObjects } from './leaves.js';

const pathOver = (from: TopologyNode, links: readonly TopologyLink[]): Path => ({
  found: true,
  cost: 0,
  nodes: [from, ...links.map(({ target }) => target)],
  links,
  branches: links,
  segments: undefined,
});

/** A tree's value in a METRIC type, if it has one. A type for one path stands for the worst leaf. */
export function valueOf({ root, links, paths }: Tree, type: Metric['type']): number | undefined {
  const sum = TREE_SUMS.get(type);
  if (sum) return measure(pathOver(root, links), sum);
  const worst = WORST_LEAF.get(type) ?? type;
  if (typeof worst === 'number' || worst === 'sidDepth') return undefined;
  return [...paths.values()].reduce(
    (most, path) => Math.max(most, measure(pathOver(root, path), worst as LinkMetric)),
    0,
  );
}

export function computedMetrics(tree: Tree, objects: readonly PcepObject[]): PcepObject[] {
  const types = new Set(findAll(objects, Metric).flatMap(({ computed, type }) => (computed ? type : [])));
  return [...types].flatMap((type) => {
    const value = valueOf(tree, type);
    return value === undefined ? [] : Metric({ type, value });
  });
}

export function shortfall(
  unreachable: readonly string[],
  { unsatisfied = [], ...vector }: NoPathReason,
): PcepObject[] {
  const tlvs = [withFlag(NoPathVector(vector), LeavesUnreachable)];
  return [
    NoPath({ listsConstraints: unsatisfied.length > 0, tlvs }),
    ...unreachableObjects(unreachable),
    ...unsatisfied,
  ];
}

/**
 * Each list of leaves with a route for each, in the same order. Leaves that are removed or kept have none.
 * `pathTo` gives undefined for a leaf that is not reached.
 */
export function* routeObjects(
  computer: Computer,
  lists: readonly Leaves[],
  pathTo: (leaf: string) => readonly TopologyLink[] | undefined,
  compress: boolean,
): Steps<PcepObject[]> {
  const described = new Set<TopologyLink>();

  function hopsOver(links: readonly TopologyLink[], destination: string): Hop[] {
    const draft = { demand: { destination, setupType: RSVP_TE } } as Draft;
    return links.length ? computer.hopsOf(pathOver(links[0]!.source, links), draft) : [];
  }

  function routeTo(leaf: string): PcepObject {
    const path = pathTo(leaf)!;
    const secondary = compress && described.size > 0 && path.length > 0;
    let start = path.findLastIndex((link) => described.has(link)) + 1;
    if (path[start]?.source.pseudonode) start--;
    for (const link of path) described.add(link);
    const fork = path[start]?.source ?? path.at(-1)?.target;
    const name = [fork?.routerId, ...(fork?.addresses ?? [])].find(
      (own) => own && isIpv6(own) === isIpv6(leaf),
    );
    if (!secondary || !name) return Ero({ subobjects: hopsOver(path, leaf) });
    return Sero({ subobjects: [addressHop(name), ...hopsOver(path.slice(start), leaf)] });
  }

  const objects: PcepObject[] = [];
  for (const { leafType, source, leaves: asked } of lists) {
    const leaves = leafType === 'remove' ? asked : asked.filter(pathTo);
    const routed = leafType === 'add' || leafType === 'reoptimise';
    for (const list of leaves.length ? leafObjects({ leafType, source, leaves }) : []) {
      objects.push(list);
      for (const leaf of routed ? list.leaves : []) yield void objects.push(routeTo(leaf));
    }
  }
  return objects;
}
