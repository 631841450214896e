// The cheapest two disjoint paths between the same ends, by Suurballe's method: a second search may run
// backwards along the first path, which takes those links out of it.
import { Filter } from './filter';
import {
  backward,
  backwardHeap,
  firstOut,
  forward,
  forwardHeap,
  links,
  NO_PATH,
  nodeCount,
  output,
  restart,
  scratch,
  spend,
  stamp,
  weightsOf,
} from './graph';
import { NONE, release, Row, row } from './memory';
import { Frontier } from './shortest';

/** The second search's state for a node of the first path that it has entered and may only back out of. */
const TRAPPED: u32 = 1;

function searchFirst(source: u32, target: u32, weight: Row<f64>): bool {
  Frontier.improves(forward, forwardHeap, source, 0, NONE);
  while (forwardHeap.size) {
    const distance = forwardHeap.lowest;
    const node = forwardHeap.pop();
    if (node == target) return true;
    if (distance > forward[node].distance) continue;
    spend(firstOut[node + 1] - firstOut[node]);
    for (let link = firstOut[node]; link < firstOut[node + 1]; link++) {
      if (Filter.passes(link))
        Frontier.improves(forward, forwardHeap, links[link].target, distance + weight[link], link);
    }
  }
  return false;
}

/** With these distances added and taken off, no link costs less than 0 and the first path costs exactly 0. */
function potential(node: u32, limit: f64): f64 {
  return forward[node].stamp == stamp ? min(forward[node].distance, limit) : limit;
}

/** Writes the links that the two paths use to the output, in no order, and returns their number. */
export function disjointPair(source: u32, target: u32, metric: u32, nodeDiverse: bool): i32 {
  const weight = weightsOf(metric);
  restart();
  if (!searchFirst(source, target, weight)) return NO_PATH;
  const limit = forward[target].distance;

  release(scratch);
  const entering = row<u32>(nodeCount, 0xff);
  const previous = row<u32>(2 * nodeCount);
  for (let node = target; node != source; node = links[entering[node]].source)
    entering[node] = forward[node].via;

  Frontier.improves(backward, backwardHeap, source << 1, 0, NONE);
  for (;;) {
    if (!backwardHeap.size) return NO_PATH;
    const distance = backwardHeap.lowest;
    const state = backwardHeap.pop();
    const node = state >> 1;
    if (node == target) break;
    if (distance > backward[state].distance) continue;
    if (entering[node] != NONE) {
      const before = links[entering[node]].source << 1;
      if (Frontier.improves(backward, backwardHeap, before, distance, entering[node]))
        previous[before] = state;
    }
    if (state & TRAPPED) continue;
    spend(firstOut[node + 1] - firstOut[node]);
    for (let link = firstOut[node]; link < firstOut[node + 1]; link++) {
      const far = links[link].target;
      if (entering[far] == link || !Filter.passes(link)) continue;
      const next = (far << 1) | (nodeDiverse && far != target && entering[far] != NONE ? TRAPPED : 0);
      const reduced = max(weight[link] + potential(node, limit) - potential(far, limit), 0);
      if (Frontier.improves(backward, backwardHeap, next, distance + reduced, link)) previous[next] = state;
    }
  }

  let count: u32 = 0;
  for (let state = target << 1; state != source << 1; state = previous[state]) {
    const link = backward[state].via;
    if (entering[links[link].target] == link) entering[links[link].target] = NONE;
    else output[count++] = link;
  }
  for (let node = target; node != source; node = links[forward[node].via].source) {
    if (entering[node] != NONE) output[count++] = entering[node];
  }
  return count;
}
