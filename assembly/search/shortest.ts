// The cheapest path under the link filter alone: Dijkstra from both ends.
import { Filter } from './filter';
import {
  backward,
  backwardHeap,
  firstIn,
  firstOut,
  forward,
  forwardHeap,
  incoming,
  links,
  Mark,
  NO_PATH,
  output,
  restart,
  spend,
  stamp,
  weightsOf,
} from './graph';
import { Heap } from './heap';
import { NONE, Row, Table } from './memory';

let best: f64 = 0;
let meeting: u32 = 0;

export class Frontier {
  /** Records a way to `state` and queues it, if it is better than the one known. */
  @inline
  static improves(marks: Table<Mark>, heap: Heap, state: u32, distance: f64, via: u32): bool {
    const mark = marks[state];
    if (mark.stamp == stamp && mark.distance <= distance) return false;
    mark.stamp = stamp;
    mark.distance = distance;
    mark.via = via;
    heap.push(distance, state);
    return true;
  }

  /** Settles the nearest node on one side. `ahead` is a constant, so each side gets its own code. */
  @inline
  static advance(ahead: bool, weight: Row<f64>): void {
    const marks = ahead ? forward : backward;
    const others = ahead ? backward : forward;
    const heap = ahead ? forwardHeap : backwardHeap;
    const first = ahead ? firstOut : firstIn;
    const distance = heap.lowest;
    const node = heap.pop();
    if (distance > marks[node].distance) return;
    const end = first[node + 1];
    spend(end - first[node]);
    for (let at = first[node]; at < end; at++) {
      const link = ahead ? at : incoming[at];
      if (!Filter.passes(link)) continue;
      const next = ahead ? links[link].target : links[link].source;
      const further = distance + weight[link];
      if (further >= best || !Frontier.improves(marks, heap, next, further, link)) continue;
      if (others[next].stamp == stamp && further + others[next].distance < best) {
        best = further + others[next].distance;
        meeting = next;
      }
    }
  }
}

/** Turns the first `count` links of the output round. */
export function reverseOutput(count: u32): void {
  for (let at: u32 = 0; at < count >> 1; at++) {
    const link = output[at];
    output[at] = output[count - 1 - at];
    output[count - 1 - at] = link;
  }
}

/** The sum over the first `count` links of the output. */
export function outputWeight(count: u32, metric: u32): f64 {
  const weight = weightsOf(metric);
  let sum: f64 = 0;
  for (let at: u32 = 0; at < count; at++) sum += weight[output[at]];
  return sum;
}

/** Writes the links of the path to the output, and returns their number. The ends must differ. */
export function shortest(source: u32, target: u32, metric: u32): i32 {
  const weight = weightsOf(metric);
  restart();
  best = Infinity;
  Frontier.improves(forward, forwardHeap, source, 0, NONE);
  Frontier.improves(backward, backwardHeap, target, 0, NONE);
  while (forwardHeap.lowest + backwardHeap.lowest < best) {
    if (forwardHeap.size <= backwardHeap.size) Frontier.advance(true, weight);
    else Frontier.advance(false, weight);
  }
  if (best == Infinity) return NO_PATH;

  let count: u32 = 0;
  for (let link = forward[meeting].via; link != NONE; link = forward[links[link].source].via)
    output[count++] = link;
  reverseOutput(count);
  for (let link = backward[meeting].via; link != NONE; link = backward[links[link].target].via)
    output[count++] = link;
  return count;
}
