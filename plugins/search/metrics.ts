import type { TopologyLink, TopologyNode } from 'pcepkit/topology';

// In the order of their rows in WASM memory.
/** The names of the metrics that a search can minimise or bound. */
export const LINK_METRICS = ['igp', 'te', 'hops', 'delay', 'delayVariation', 'loss'] as const;

/** Something that adds up along a path. */
export type LinkMetric = (typeof LINK_METRICS)[number];

/** Losses multiply (RFC 8233 §3.1.3), so their logarithms add up. Total loss must stay a finite weight. */
export const toWeight = (metric: LinkMetric, value: number): number =>
  metric === 'loss' ? (value < 100 ? -Math.log1p(-value / 100) : 1000) : value;

export const fromWeight = (metric: LinkMetric, weight: number): number =>
  metric === 'loss' ? -100 * Math.expm1(-weight) : weight;

/** Crossing a LAN is one hop, and the link into it bears the whole cost. */
export function weightOf(link: TopologyLink, metric: LinkMetric): number {
  if (link.source.pseudonode) return 0;
  if (metric === 'igp') return link.igpMetric;
  if (metric === 'te') return link.teMetric;
  if (metric === 'hops') return 1;
  if (metric === 'delay') return link.delay;
  return metric === 'loss' ? link.loss && toWeight(metric, link.loss) : link.delayVariation;
}

export function totalWeight(links: readonly TopologyLink[], metric: LinkMetric): number {
  let sum = 0;
  for (let i = 0; i < links.length; i++) sum += weightOf(links[i]!, metric);
  return sum;
}

/** The dearest way from one node to another over links that form no loop. */
export function worstBranch(
  branches: readonly TopologyLink[],
  from: TopologyNode,
  to: TopologyNode,
  metric: LinkMetric,
): TopologyLink[] {
  const used = new Set(branches);
  const pending = new Map<TopologyNode, number>();
  for (const { target } of used) pending.set(target, (pending.get(target) ?? 0) + 1);
  const worst = new Map<TopologyNode, { sum: number; via?: TopologyLink }>([[from, { sum: 0 }]]);
  const ready = [from];
  for (const node of ready) {
    for (const link of node.outgoing.filter((one) => used.has(one))) {
      const sum = worst.get(node)!.sum + weightOf(link, metric);
      if (sum > (worst.get(link.target)?.sum ?? -1)) worst.set(link.target, { sum, via: link });
      pending.set(link.target, pending.get(link.target)! - 1);
      if (!pending.get(link.target) && link.target !== from) ready.push(link.target);
    }
  }
  const links: TopologyLink[] = [];
  for (let via = worst.get(to)?.via; via; via = worst.get(via.source)!.via) links.push(via);
  return links.reverse();
}

/** A path's value in any metric: that of its worst branch. Delays are in microseconds, loss in percent. */
export function measure(
  {
    nodes,
    links,
    branches,
  }: { nodes: readonly TopologyNode[]; links: readonly TopologyLink[]; branches: readonly TopologyLink[] },
  metric: LinkMetric,
): number {
  const worst =
    branches.length === links.length ? links : worstBranch(branches, nodes[0]!, nodes.at(-1)!, metric);
  return fromWeight(metric, totalWeight(worst, metric));
}
