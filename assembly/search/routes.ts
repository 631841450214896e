// The IGP's distances from each router, kept until a cost changes. SID lists ask for the same ones again and again.
import { firstOut, forwardHeap, igp, isLan, keepTaken, links, nodeCount, spend } from './graph';
import { Row, row, take } from './memory';

/** All rows together then take 32 MiB. In a larger network too few would fit to be of use. */
const MOST_NODES: u32 = 2048;

let rows = changetype<Row<f64>>(0);
/** For each node, the `epoch` in which its row was filled. Null if there are no rows. */
let filledIn = changetype<Row<f64>>(0);
/** 1 for each node from which links of cost 0 may form a circle. A search that stops at its target sees less of one. */
let circular = changetype<Row<u8>>(0);
let epoch: f64 = 1;

/** Call after `resize`. A row that is never filled takes no real memory. */
export function reserveRoutes(): void {
  filledIn = changetype<Row<f64>>(0);
  if (nodeCount > MOST_NODES) return;
  filledIn = row<f64>(nodeCount);
  circular = row<u8>(nodeCount);
  rows = changetype<Row<f64>>(take(<usize>nodeCount * nodeCount * sizeof<f64>()));
  keepTaken();
}

/** Call when an IGP cost has changed. */
export function forgetRoutes(): void {
  epoch++;
}

function fill(from: u32, distances: Row<f64>): void {
  for (let node: u32 = 0; node < nodeCount; node++) distances[node] = Infinity;
  circular[from] = 0;
  distances[from] = 0;
  forwardHeap.size = 0;
  forwardHeap.push(0, from);
  while (forwardHeap.size) {
    const distance = forwardHeap.lowest;
    const node = forwardHeap.pop();
    if (distance > distances[node]) continue;
    spend(firstOut[node + 1] - firstOut[node]);
    for (let link = firstOut[node]; link < firstOut[node + 1]; link++) {
      const next = links[link].target;
      const further = distance + igp[link].cost;
      if (further == distance && (!isLan[node] || isLan[next])) circular[from] = 1;
      if (further >= distances[next]) continue;
      distances[next] = further;
      forwardHeap.push(further, next);
    }
  }
}

/** The distance to each node, or null if the caller must search for itself. It may use `forwardHeap`. */
export function distancesFrom(from: u32): Row<f64> | null {
  if (!changetype<usize>(filledIn)) return null;
  const distances = rows.from(from * nodeCount);
  if (filledIn[from] != epoch) fill(from, distances);
  filledIn[from] = epoch;
  return circular[from] ? null : distances;
}
