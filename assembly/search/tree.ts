// Trees from one root: of shortest paths, or of low total cost (nearest leaf first, then key-path exchange).
import { allow, firstOut, linkCount, links, nodeCount, output, spend, UNFINISHED, work } from './graph';
import { Heap } from './heap';
import { NONE, Row, row, take } from './memory';
import { exchangeKeyPaths } from './tree-exchange';
import { graft, prepareGrafts } from './tree-graft';
import {
  above,
  attach,
  ceiling,
  cost,
  fitsOver,
  isOnTree,
  isUsable,
  keptLinks,
  parent,
  pinned,
  prune,
  root,
  span,
  splice,
  treeLeaves,
} from './tree-state';

/** Steps for improving a tree that is already whole. */
const POLISHING: f64 = 4e6;

/** The distance to each node and the link that it is reached by. */
@unmanaged
class Spread {
  distance: Row<f64>;
  via: Row<u32>;
}

let heap = changetype<Heap>(0);
let heapRoom: u32 = 0;
/** By span if there is a bound. It reaches within the bound every leaf that any path does. */
let safest = changetype<Spread>(0);
/** From the tree as it stands, while leaves are added nearest first. Null if they are not. */
let nearest: Spread | null = null;
/** The nodes before this one have been looked at for a leaf that must be forced in. */
let unforced: u32 = 0;

function startSpread(): Spread {
  const spread = changetype<Spread>(take(offsetof<Spread>()));
  spread.distance = row<f64>(nodeCount);
  spread.via = row<u32>(nodeCount, 0xff);
  for (let node: u32 = 0; node < nodeCount; node++) spread.distance[node] = Infinity;
  spread.distance[root] = 0;
  heap.size = 0;
  heap.push(0, root);
  return spread;
}

function relax(spread: Spread, node: u32, weight: Row<f64>, onlyKept: bool): void {
  spend(firstOut[node + 1] - firstOut[node]);
  for (let link = firstOut[node]; link < firstOut[node + 1]; link++) {
    const next = links[link].target;
    const further = spread.distance[node] + weight[link];
    if (further >= spread.distance[next] || (onlyKept && !keptLinks[link]) || !isUsable(link)) continue;
    spread.distance[next] = further;
    spread.via[next] = link;
    heap.push(further, next);
  }
}

function spreadBy(weight: Row<f64>, onlyKept: bool): Spread {
  const spread = startSpread();
  while (heap.size) {
    const distance = heap.lowest;
    const node = heap.pop();
    if (distance == spread.distance[node]) relax(spread, node, weight, onlyKept);
  }
  return spread;
}

/** Whether `node` is a leaf that `spread` reaches and the tree does not. */
function isWaiting(spread: Spread, node: u32): bool {
  const distance = spread.distance[node];
  return treeLeaves[node] != 0 && !isOnTree(node) && distance < Infinity;
}

function isDue(node: u32): bool {
  return isWaiting(safest, node) && safest.distance[node] <= ceiling;
}

function attachWithinBound(spread: Spread): void {
  for (let node: u32 = 0; node < nodeCount; node++)
    if (isWaiting(spread, node) && fitsOver(spread.via, node)) attach(spread.via, node);
}

/** Always succeeds for a leaf that is due. `output` is free until the end, and holds the path meanwhile. */
function force(leaf: u32): void {
  if (graft(leaf, ceiling, Infinity, true)) return;
  let length: u32 = 0;
  for (let node = leaf; node != root; node = links[safest.via[node]].source)
    output[length++] = safest.via[node];
  while (length) splice(output[--length]);
}

/** Leaves at most one entry for each node in the heap. */
function requeue(spread: Spread): void {
  heap.size = 0;
  for (let node: u32 = 0; node < nodeCount; node++)
    if (spread.distance[node] < Infinity) heap.push(spread.distance[node], node);
}

/** Counts the way from the root to `leaf` as free. */
function seed(spread: Spread, leaf: u32): void {
  for (let node = leaf; node != root; node = above(node)) {
    if (spread.distance[node] == 0) continue;
    spread.distance[node] = 0;
    heap.push(0, node);
  }
}

/** One run of Dijkstra goes on from leaf to leaf, with each new branch as further sources. */
function settleNearest(spread: Spread): void {
  if (heap.size + nodeCount + linkCount > heapRoom) requeue(spread);
  const distance = heap.lowest;
  const node = heap.pop();
  if (distance > spread.distance[node]) return;
  if (isDue(node)) {
    if (fitsOver(spread.via, node)) attach(spread.via, node);
    else if (!graft(node, ceiling, Infinity, false)) force(node);
    seed(spread, node);
  }
  relax(spread, node, cost, false);
}

/** Call after `startTree`, when the leaves and the kept links are written. */
export function plantTree(cheapest: bool): void {
  heapRoom = 3 * nodeCount + 2 * linkCount;
  heap = Heap.withRoom(heapRoom);
  const bounded = ceiling < Infinity;
  attachWithinBound(spreadBy(bounded ? span : cost, true));
  for (let node: u32 = 0; node < nodeCount; node++) pinned[node] = <u8>(parent[node] != NONE);
  safest = spreadBy(bounded ? span : cost, false);
  prepareGrafts(safest.distance);
  unforced = 0;
  nearest = cheapest ? startSpread() : null;
  if (!cheapest) attachWithinBound(bounded ? spreadBy(cost, false) : safest);
  else
    for (let node: u32 = 0; node < nodeCount; node++)
      if (pinned[node]) seed(changetype<Spread>(nearest), node);
}

/**
 * Goes on after `plantTree` for about `steps`, and is called again for as long as it returns UNFINISHED. Then it
 * writes the links of the tree to the output, and returns their number. When the work runs out, the tree is
 * dearer but lacks no leaf.
 */
export function growTree(steps: f64): i32 {
  const pause = work - steps;
  const spread = nearest;
  while (spread && heap.size && work > 0) {
    if (work < pause) return UNFINISHED;
    settleNearest(spread);
  }
  for (; unforced < nodeCount; unforced++) {
    if (work < pause) return UNFINISHED;
    if (isDue(unforced)) force(unforced);
  }
  allow(min(work, POLISHING));
  if (spread) exchangeKeyPaths();
  prune();

  let count: u32 = 0;
  for (let node: u32 = 0; node < nodeCount; node++) if (parent[node] != NONE) output[count++] = parent[node];
  return count;
}
