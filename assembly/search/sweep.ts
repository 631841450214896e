// Runs the IGP outwards from one node, and works out for each other node the worst that any branch to it does.
import { collectAll } from './branches';
import {
  backward,
  firstOut,
  forward,
  forwardHeap,
  igp,
  linkCount,
  links,
  nodeCount,
  restart,
  spend,
  srgbSize,
  stamp,
} from './graph';
import { Label } from './labels';
import { NONE, Row, row, take } from './memory';
import {
  isOpen,
  LEG_ENDS,
  LEG_STAYS,
  legCount,
  legEnds,
  legLinks,
  onceBit,
  source,
  trackedCount,
  tracked,
} from './plan';
import { Frontier } from './shortest';

/** The legs of a segment search are bits of one word. */
export const MAX_SEGMENT_LEGS: u32 = 64;

/** All the branches from the start of a sweep to one node, taken together. */
@unmanaged
export class Reach {
  visited: u64;
  /** The legs that every branch can be on. 0 if some branch breaks a constraint. */
  legs: u64;
  /** The smallest SRGB among the routers that read the label. */
  srgbSize: f64;
  /** The one IGP domain that they all lie in, or 0 before any link. */
  domain: u32;
  /** Links into this node that lie on shortest paths and have not been counted in. */
  pending: u32;

  @inline
  get sums(): Row<f64> {
    return changetype<Row<f64>>(changetype<usize>(this) + offsetof<Reach>());
  }
}

let reaches: usize = 0;
let reachSize: usize = 0;
let batch = changetype<Row<u32>>(0);
/** The nodes whose reach is complete, in order. */
export let complete = changetype<Row<u32>>(0);
export let completeCount: u32 = 0;
/** Whether only the nodes that are stamped in `backward` matter. */
let confined = false;

export function prepareSweeps(): void {
  reachSize = offsetof<Reach>() + <usize>trackedCount * sizeof<f64>();
  reaches = take(reachSize * nodeCount);
  batch = row<u32>(nodeCount);
  complete = row<u32>(nodeCount);
}

export function reachOf(node: u32): Reach {
  return changetype<Reach>(reaches + reachSize * node);
}

/** `legs` and those that can follow them without leaving `node`. */
export function legsAt(node: u32, legs: u64): u64 {
  for (let leg: u32 = 0; leg + 1 < legCount; leg++) {
    if ((legs >> leg) & 1 && legEnds[leg * nodeCount + node]) legs |= (<u64>2) << leg;
  }
  return legs;
}

/** The legs that a path on `legs` can be on after `link`. */
export function legsAfter(link: u32, legs: u64): u64 {
  if (!isOpen(link)) return 0;
  let after: u64 = 0;
  for (let rest = legs; rest; rest &= rest - 1) {
    const leg = <u32>ctz(rest);
    after |= (<u64>(legLinks[leg * linkCount + link] & (LEG_STAYS | LEG_ENDS))) << leg;
  }
  return legsAt(links[link].target, after);
}

export function startSweep(label: Label): void {
  restart();
  completeCount = 0;
  confined = false;
  Frontier.improves(forward, forwardHeap, label.state, 0, NONE);
  const reach = reachOf(label.state);
  reach.visited = label.visited;
  reach.legs = label.legs;
  reach.srgbSize = Infinity;
  reach.domain = reach.pending = 0;
  for (let k: u32 = 0; k < trackedCount; k++) reach.sums[k] = label.sums[k];
}

/** Keeps a sweep that has just started to the shortest paths between two nodes. */
export function confineSweep(from: u32, to: u32, distances: Row<f64>): void {
  collectAll(from, to, distances);
  confined = true;
}

function discover(node: u32, distance: f64): void {
  spend(2 * (firstOut[node + 1] - firstOut[node]));
  for (let link = firstOut[node]; link < firstOut[node + 1]; link++) {
    const next = links[link].target;
    const further = distance + igp[link].cost;
    if (further == Infinity || next == node || (confined && backward[next].stamp != stamp)) continue;
    const reach = reachOf(next);
    if (Frontier.improves(forward, forwardHeap, next, further, link)) {
      memory.fill(changetype<usize>(reach), 0, reachSize);
      reach.legs = u64.MAX_VALUE;
      reach.srgbSize = Infinity;
    }
    if (further == forward[next].distance) reach.pending++;
  }
}

function countIn(link: u32, from: Reach, to: Reach): void {
  const reader = links[link].source;
  const domain = igp[link].domain;
  const once = onceBit(links[link].target);
  // Between areas, routers follow rules that a flat network does not show.
  const leavesDomain = (from.domain && from.domain != domain) || (to.domain && to.domain != domain);
  to.legs &= leavesDomain || from.visited & once ? 0 : legsAfter(link, from.legs);
  to.domain = domain;
  to.visited |= from.visited | once;
  // The source asked for segments, so it speaks SR even if the topology does not say so.
  const size = reader == source && srgbSize[reader] < 0 ? Infinity : srgbSize[reader];
  to.srgbSize = min(to.srgbSize, min(from.srgbSize, size));
  for (let k: u32 = 0; k < trackedCount; k++)
    to.sums[k] = max(to.sums[k], from.sums[k] + tracked[k].weight[link]);
}

/**
 * Completes the nodes at the next distance. Links of cost 0 make their order matter, and nodes on a circle
 * of such links are never completed. Returns the farthest distance that a sound branch has reached from them.
 */
export function sweepOn(): f64 {
  const distance = forwardHeap.lowest;
  let batchCount: u32 = 0;
  while (forwardHeap.lowest == distance) {
    const node = forwardHeap.pop();
    if (distance > forward[node].distance) continue;
    discover(node, distance);
    batch[batchCount++] = node;
  }

  let at = completeCount;
  let farthest: f64 = 0;
  for (let i: u32 = 0; i < batchCount; i++)
    if (!reachOf(batch[i]).pending) complete[completeCount++] = batch[i];
  for (; at < completeCount; at++) {
    const node = complete[at];
    for (let link = firstOut[node]; link < firstOut[node + 1]; link++) {
      const next = links[link].target;
      const mark = forward[next];
      if (next == node || mark.stamp != stamp || distance + igp[link].cost != mark.distance) continue;
      const reach = reachOf(next);
      countIn(link, reachOf(node), reach);
      if (reach.legs) farthest = max(farthest, mark.distance);
      if (!--reach.pending && mark.distance == distance) complete[completeCount++] = next;
    }
  }
  return farthest;
}
