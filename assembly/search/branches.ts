// Where a node SID takes a packet: along every shortest path of the IGP.
import {
  backward,
  firstIn,
  firstOut,
  forward,
  forwardHeap,
  igp,
  incoming,
  links,
  NO_PATH,
  output,
  restart,
  spend,
  stamp,
} from './graph';
import { NONE, Row } from './memory';
import { distancesFrom } from './routes';
import { Frontier } from './shortest';

/** By `known` distances, or else by those that the last search has marked. */
function distanceTo(node: u32, known: Row<f64> | null): f64 {
  if (known) return known[node];
  return forward[node].stamp == stamp ? forward[node].distance : Infinity;
}

/** Appends the links by which shortest paths enter `node`, the first time that it is asked. */
function collect(node: u32, count: u32, known: Row<f64> | null): u32 {
  if (backward[node].stamp == stamp) return count;
  backward[node].stamp = stamp;
  const distance = distanceTo(node, known);
  for (let at = firstIn[node]; at < firstIn[node + 1]; at++) {
    const link = incoming[at];
    if (distanceTo(links[link].source, known) + igp[link].cost == distance) output[count++] = link;
  }
  return count;
}

/** Writes the links of the shortest paths to the output, and stamps their nodes in `backward`. */
export function collectAll(from: u32, to: u32, known: Row<f64> | null): u32 {
  backward[from].stamp = stamp;
  let count = collect(to, 0, known);
  for (let at: u32 = 0; at < count; at++) count = collect(links[output[at]].source, count, known);
  return count;
}

function markUpTo(from: u32, to: u32): void {
  Frontier.improves(forward, forwardHeap, from, 0, NONE);
  while (forwardHeap.size && (forward[to].stamp != stamp || forwardHeap.lowest <= forward[to].distance)) {
    const distance = forwardHeap.lowest;
    const node = forwardHeap.pop();
    if (distance > forward[node].distance || node == to) continue;
    spend(firstOut[node + 1] - firstOut[node]);
    for (let link = firstOut[node]; link < firstOut[node + 1]; link++) {
      if (igp[link].cost < Infinity)
        Frontier.improves(forward, forwardHeap, links[link].target, distance + igp[link].cost, link);
    }
  }
}

/** Writes the links of all those paths to the output, in no order, and returns their number. */
export function branches(from: u32, to: u32): i32 {
  const known = distancesFrom(from);
  restart();
  if (!known) markUpTo(from, to);
  return distanceTo(to, known) == Infinity ? NO_PATH : collectAll(from, to, known);
}
