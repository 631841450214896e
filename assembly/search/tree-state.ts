// A tree while it grows: each node on it knows the link from its parent.
import { Filter } from './filter';
import { linkCount, links, nodeCount, scratch, weightsOf } from './graph';
import { NONE, release, Row, row } from './memory';

/** TypeScript writes 1 for each node that is a leaf, and for each link that should stay in the tree. */
export let treeLeaves = changetype<Row<u8>>(0);
export let keptLinks = changetype<Row<u8>>(0);

/** 1 for each link that passed the filter when the tree was started. */
let open = changetype<Row<u8>>(0);

export let root: u32 = 0;
export let parent = changetype<Row<u32>>(0);
/** 1 for each node whose parent may not change. */
export let pinned = changetype<Row<u8>>(0);
/** Right after `prune`: the children of each node. */
export let fanOut = changetype<Row<u32>>(0);
/** What is minimised. */
export let cost = changetype<Row<f64>>(0);
/** What may add up to `ceiling` at most between the root and a leaf. */
export let span = changetype<Row<f64>>(0);
export let ceiling: f64 = 0;

/** A ceiling of Infinity is no bound. */
export function startTree(from: u32, metric: u32, boundedMetric: u32, limit: f64): void {
  release(scratch);
  root = from;
  ceiling = limit;
  cost = weightsOf(metric);
  span = limit < Infinity ? weightsOf(boundedMetric) : row<f64>(linkCount);
  treeLeaves = row<u8>(nodeCount);
  keptLinks = row<u8>(linkCount);
  parent = row<u32>(nodeCount, 0xff);
  pinned = row<u8>(nodeCount);
  fanOut = row<u32>(nodeCount);
  open = row<u8>(linkCount);
  for (let link: u32 = 0; link < linkCount; link++) open[link] = <u8>Filter.passes(link);
}

export function isOnTree(node: u32): bool {
  return node == root || parent[node] != NONE;
}

export function above(node: u32): u32 {
  return links[parent[node]].source;
}

export function isUsable(link: u32): bool {
  const target = links[link].target;
  return open[link] != 0 && target != root && (!pinned[target] || parent[target] == link);
}

/** Infinity for a node whose branch has been cut off. */
export function spanTo(node: u32): f64 {
  let sum: f64 = 0;
  for (; parent[node] != NONE; node = above(node)) sum += span[parent[node]];
  return node == root ? sum : Infinity;
}

/** Whether `node` would be within the bound after `attach`. */
export function fitsOver(via: Row<u32>, node: u32): bool {
  if (ceiling == Infinity) return true;
  let sum: f64 = 0;
  for (; !isOnTree(node); node = links[via[node]].source) sum += span[via[node]];
  return sum + spanTo(node) <= ceiling;
}

/** Follows `via` back from `node` until it meets the tree. */
export function attach(via: Row<u32>, node: u32): void {
  for (; !isOnTree(node); node = above(node)) parent[node] = via[node];
}

/**
 * Takes the next link of a path that starts on the tree. A node that has a parent changes it only for a
 * shorter span, so no leaf comes to break the bound and no loop forms.
 */
export function splice(link: u32): void {
  const target = links[link].target;
  if (!isOnTree(target) || spanTo(links[link].source) + span[link] < spanTo(target)) parent[target] = link;
}

/** Drops the branches that lead to no leaf. */
export function prune(): void {
  memory.fill(changetype<usize>(fanOut), 0, <usize>nodeCount * sizeof<u32>());
  for (let node: u32 = 0; node < nodeCount; node++) if (parent[node] != NONE) fanOut[above(node)] += 1;
  for (let start: u32 = 0; start < nodeCount; start++) {
    for (let node = start; parent[node] != NONE && !fanOut[node] && !treeLeaves[node];) {
      const next = above(node);
      parent[node] = NONE;
      fanOut[next] -= 1;
      node = next;
    }
  }
}
