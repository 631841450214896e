// Trees that branch only where they may (RFC 8306 §3.11.1).
import { is, type PcepObject, type Steps } from 'pcepkit';
import { addressPlace, unsupported } from 'pcepkit/compute';
import { Ipv4Hop, Ipv6Hop } from 'pcepkit/paths';
import type { PathFinder, Tree, TreeSpec } from 'pcepkit/search';
import type { Topology, TopologyLink, TopologyNode } from 'pcepkit/topology';
import { BranchNodes, NonBranchNodes } from './codecs.js';

type MayBranch = (node: TopologyNode) => boolean;

export function mayBranchBy(topology: Topology, objects: readonly PcepObject[]): MayBranch {
  const list = objects.find((object) => is(object, BranchNodes) || is(object, NonBranchNodes));
  if (!list) return () => true;
  const listed = new Set(
    list.subobjects.flatMap((hop) => {
      if (is(hop, Ipv4Hop) || is(hop, Ipv6Hop)) return addressPlace(topology, hop).nodes;
      throw unsupported(`a list of branch nodes has only prefixes, not ${hop.kind}`);
    }),
  );
  return (node) => listed.has(node) === is(list, BranchNodes);
}

/** For the first router that branches and may not: every way out but the one that serves the most leaves. */
function forbiddenExits({ root, links, paths }: Tree, mayBranch: MayBranch): TopologyLink[] {
  const exits = new Map<TopologyNode, TopologyLink[]>();
  for (const link of links) exits.set(link.source, [...(exits.get(link.source) ?? []), link]);
  // Each neighbour on a LAN gets a copy of its own from the router before it.
  const culprit = [...exits].find(([node, { length }]) => {
    const copier = node.pseudonode ? links.find(({ target }) => target === node)!.source : node;
    return length > 1 && copier !== root && !mayBranch(copier);
  });
  if (!culprit) return [];
  const served = (link: TopologyLink): number =>
    [...paths.values()].filter((path) => path.includes(link)).length;
  const [best] = culprit[1].toSorted((a, b) => served(b) - served(a));
  // A link of the tree may have left the topology since the search began.
  return [...new Set([...culprit[0].outgoing, ...culprit[1]])].filter((link) => link !== best);
}

/** The root may always branch. It is a heuristic, and may miss a leaf that another tree would reach. */
export function* treeBranching(finder: PathFinder, spec: TreeSpec, mayBranch: MayBranch): Steps<Tree> {
  for (const links: TopologyLink[] = []; ;) {
    const tree = yield* finder.treeInSteps({ ...spec, exclude: [...(spec.exclude ?? []), { links }] });
    const more = forbiddenExits(tree, mayBranch);
    if (!more.length) return tree;
    links.push(...more);
  }
}
