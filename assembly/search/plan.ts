// A query beyond the link filter: its ends, the metrics to add up, and the legs between its waypoints.
import { Filter } from './filter';
import {
  backwardHeap,
  firstIn,
  incoming,
  linkCount,
  links,
  METRICS,
  nodeCount,
  scratch,
  spend,
  weightsOf,
} from './graph';
import { release, Row, row, Table, table } from './memory';

/** What crossing a link can do during a leg: carry on with it, or end it. */
export const LEG_STAYS: u32 = 1;
export const LEG_ENDS: u32 = 2;

/** A metric that is added up. The first is the one to minimise. */
@unmanaged
export class Tracked {
  ceiling: f64;
  weight: Row<f64>;
  /** For each leg and node, the least that the rest of a path can add. */
  floor: Row<f64>;
}

export let source: u32 = 0;
export let target: u32 = 0;
export let legCount: u32 = 0;
/** One row of links for each leg. */
export let legLinks = changetype<Row<u8>>(0);
/** One row of nodes for each leg: 1 where the leg may end. */
export let legEnds = changetype<Row<u8>>(0);
export let tracked = changetype<Table<Tracked>>(0);
export let trackedCount: u32 = 0;

/**
 * Keeping every path loop-free would let no partial path stand for another. So a search allows loops, and
 * runs again with one more node that may be visited only once for as long as its answer has one.
 */
let onceBits = changetype<Row<u8>>(0);
export let onceCount: u32 = 0;

export function plan(from: u32, to: u32, legs: u32): void {
  release(scratch);
  source = from;
  target = to;
  legCount = legs;
  legLinks = row<u8>(legs * linkCount, <u8>LEG_STAYS);
  legEnds = row<u8>(legs * nodeCount);
  tracked = table<Tracked>(METRICS);
  onceBits = row<u8>(nodeCount);
  trackedCount = onceCount = 0;
}

export function track(metric: u32, ceiling: f64): void {
  tracked[trackedCount].weight = weightsOf(metric);
  tracked[trackedCount++].ceiling = ceiling;
}

/** False when a label has no bit left for another such node. */
export function visitOnce(node: u32): bool {
  if (onceCount == 64) return false;
  onceBits[node] = <u8>++onceCount;
  return true;
}

export function onceBit(node: u32): u64 {
  return onceBits[node] ? (<u64>1) << (onceBits[node] - 1) : 0;
}

/** A loop-free path neither returns to its source nor leaves its target. */
export function isOpen(link: u32): bool {
  return Filter.passes(link) && links[link].target != source && links[link].source != target;
}

function measureLeg(metric: Tracked, leg: u32): void {
  const floor = metric.floor.from(leg * nodeCount);
  const later = floor.from(nodeCount);
  const crossing = legLinks.from(leg * linkCount);
  const weight = metric.weight;
  const heap = backwardHeap;
  const last = leg == legCount - 1;

  for (let node: u32 = 0; node < nodeCount; node++) {
    floor[node] = !last && legEnds[leg * nodeCount + node] ? later[node] : Infinity;
  }
  if (last) floor[target] = 0;
  for (let link: u32 = 0; !last && link < linkCount; link++) {
    if (!(crossing[link] & LEG_ENDS) || !isOpen(link)) continue;
    floor[links[link].source] = min(floor[links[link].source], weight[link] + later[links[link].target]);
  }
  heap.size = 0;
  for (let node: u32 = 0; node < nodeCount; node++) if (floor[node] < Infinity) heap.push(floor[node], node);

  while (heap.size && heap.lowest <= metric.ceiling) {
    const distance = heap.lowest;
    const node = heap.pop();
    if (distance > floor[node]) continue;
    for (let at = firstIn[node]; at < firstIn[node + 1]; at++) {
      const link = incoming[at];
      const before = links[link].source;
      if (!(crossing[link] & LEG_STAYS) || distance + weight[link] >= floor[before] || !isOpen(link))
        continue;
      floor[before] = distance + weight[link];
      heap.push(floor[before], before);
    }
  }
  spend(nodeCount + linkCount);
}

/** Finds the floors, by searching back from the target. Call it when the legs and metrics are written. */
export function measure(): void {
  for (let k: u32 = 0; k < trackedCount; k++) {
    tracked[k].floor = row<f64>(legCount * nodeCount);
    for (let leg = legCount; leg > 0; leg--) measureLeg(tracked[k], leg - 1);
  }
}
