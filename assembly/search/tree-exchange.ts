// Makes a tree cheaper by key-path exchange: the stretch above a leaf or a fork gives way to a cheaper one.
import { links, nodeCount, spend, work } from './graph';
import { NONE, Row, row } from './memory';
import { graft } from './tree-graft';
import { above, ceiling, cost, fanOut, parent, pinned, prune, root, span, treeLeaves } from './tree-state';

/** For each node, the span to the farthest leaf below it. */
let below = changetype<Row<f64>>(0);
let stretch = changetype<Row<u32>>(0);

function survey(): void {
  prune();
  spend(nodeCount);
  if (ceiling == Infinity) return;
  memory.fill(changetype<usize>(below), 0, <usize>nodeCount * sizeof<f64>());
  for (let leaf: u32 = 0; leaf < nodeCount; leaf++) {
    if (!treeLeaves[leaf]) continue;
    for (let node = leaf; parent[node] != NONE; node = above(node)) {
      const sum = below[node] + span[parent[node]];
      if (sum < below[above(node)]) break;
      below[above(node)] = sum;
    }
  }
}

function isKey(node: u32): bool {
  return node == root || treeLeaves[node] != 0 || pinned[node] != 0 || fanOut[node] > 1;
}

function exchange(key: u32): bool {
  let length: u32 = 0;
  let saved: f64 = 0;
  let node = key;
  do {
    const link = parent[node];
    stretch[length++] = link;
    saved += cost[link];
    parent[node] = NONE;
    node = links[link].source;
  } while (!isKey(node));
  // The margin keeps a stretch from replacing itself when its cost is added up in another order.
  if (graft(key, ceiling - below[key], saved * (1 - 1e-9), false)) return true;
  for (let at: u32 = 0; at < length; at++) parent[links[stretch[at]].target] = stretch[at];
  return false;
}

/** Goes on until no exchange helps or the work runs out. */
export function exchangeKeyPaths(): void {
  below = row<f64>(nodeCount);
  stretch = row<u32>(nodeCount);
  survey();
  for (let improved = true; improved;) {
    improved = false;
    for (let node: u32 = 0; node < nodeCount && work > 0; node++) {
      if (parent[node] == NONE || pinned[node] || !isKey(node) || !exchange(node)) continue;
      improved = true;
      survey();
    }
  }
}
