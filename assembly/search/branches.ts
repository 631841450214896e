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
import { NONE } from './memory';
import { Frontier } from './shortest';

/** Appends the links by which shortest paths enter `node`, the first time that it is asked. */
function collect(node: u32, count: u32): u32 {
  if (backward[node].stamp == stamp) return count;
  backward[node].stamp = stamp;
  for (let at = firstIn[node]; at < firstIn[node + 1]; at++) {
    const link = incoming[at];
    const before = forward[links[link].source];
    if (before.stamp == stamp && before.distance + igp[link].cost == forward[node].distance)
      output[count++] = link;
  }
  return count;
}

/** Writes the links of all those paths to the output, in no order, and returns their number. */
export function branches(from: u32, to: u32): i32 {
  restart();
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
  if (forward[to].stamp != stamp) return NO_PATH;

  backward[from].stamp = stamp;
  let count = collect(to, 0);
  for (let at: u32 = 0; at < count; at++) count = collect(links[output[at]].source, count);
  return count;
}
