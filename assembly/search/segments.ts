// Lists of node and adjacency SIDs on which every ECMP branch meets the plan. Sums are the worst of any branch.
import { branches } from './branches';
import {
  crossings,
  firstCrossing,
  firstOut,
  forward,
  forwardHeap,
  igp,
  input,
  linkCount,
  links,
  NO_PATH,
  nodeCount,
  OUT_OF_WORK,
  output,
  sidReach,
  spend,
  stamp,
  work,
} from './graph';
import { draft, Label, labelAt, offer, settleNext, startLabels } from './labels';
import { NONE, release, Row, row, top } from './memory';
import { legCount, onceBit, onceCount, source, target, tracked, trackedCount, visitOnce } from './plan';
import { distancesFrom } from './routes';
import { reverseOutput } from './shortest';
import {
  complete,
  completeCount,
  confineSweep,
  legsAfter,
  legsAt,
  prepareSweeps,
  reachOf,
  startSweep,
  sweepOn,
} from './sweep';

/** Set in an output word that is the link or crossing of an adjacency segment. Any other is the node of a node segment. */
export const ADJACENCY: u32 = 0x40000000;

/** Among lists of one length, fewer adjacency SIDs win: a node SID survives a link failure. */
const ADJACENCY_PENALTY: f64 = 1.0 / 0x100000;

/** The length of the path in the input that must be one of the branches, or 0 if any route will do. */
let pathLength: u32 = 0;
/** For the nodes of that path, how many of its links lie behind them. */
let position = changetype<Row<u32>>(0);
let maxDepth: u32 = 0;
let cheapest = false;

/** The least that metric `k` can still grow from the end of `label`. */
function floorOf(label: Label, k: u32): f64 {
  let least: f64 = pathLength ? 0 : Infinity;
  if (pathLength) {
    for (let at = position[label.state]; at < pathLength; at++) least += tracked[k].weight[input[at]];
  } else {
    for (let rest = label.legs; rest; rest &= rest - 1)
      least = min(least, tracked[k].floor[<u32>ctz(rest) * nodeCount + label.state]);
  }
  return least;
}

/** Completes the draft as one more segment after `parent`. Says whether it can still become an answer. */
function isViable(parent: u32, node: u32, link: u32): bool {
  const label = draft();
  label.state = node;
  label.parent = parent;
  label.link = link;
  label.segments = labelAt(parent).segments + 1;
  label.adjacencies = labelAt(parent).adjacencies + <u32>(link != NONE);
  if (!label.legs) return false;
  for (let k: u32 = 0; k < trackedCount; k++) {
    const least = label.sums[k] + floorOf(label, k);
    if (least > tracked[k].ceiling || least == Infinity) return false;
  }
  return true;
}

function submit(): void {
  const label = draft();
  if (label.segments == maxDepth && label.state != target) return;
  offer(
    cheapest
      ? label.sums[0] + floorOf(label, 0)
      : <f64>label.segments + ADJACENCY_PENALTY * label.adjacencies,
  );
}

/** Drafts `from` with one more link. False if that leads to a node that it may not visit again. */
function draftOver(from: Label, link: u32): bool {
  const once = onceBit(links[link].target);
  if (from.visited & once) return false;
  const label = draft();
  label.visited = from.visited | once;
  label.legs = legsAfter(link, from.legs);
  for (let k: u32 = 0; k < trackedCount; k++) label.sums[k] = from.sums[k] + tracked[k].weight[link];
  return true;
}

function offerAdjacency(parent: u32, link: u32): void {
  if (igp[link].hasSid && draftOver(labelAt(parent), link) && isViable(parent, links[link].target, link))
    submit();
}

/** Offers the LAN adjacencies of the node that `parent` ends at. With a path, only the one that lies on it. */
function offerCrossings(parent: u32): void {
  const node = labelAt(parent).state;
  const along = input.from(position[node]);
  spend(firstCrossing[node + 1] - firstCrossing[node]);
  for (let at = firstCrossing[node]; at < firstCrossing[node + 1]; at++) {
    const entry = crossings[at].entry;
    const exit = crossings[at].exit;
    if (pathLength && (position[node] + 1 == pathLength || entry != along[0] || exit != along[1])) continue;
    if (!draftOver(labelAt(parent), entry) || !draftOver(draft(), exit)) continue;
    if (isViable(parent, links[exit].target, linkCount + at)) submit();
  }
}

/** Drafts the node segment to a node that the sweep has completed. */
function draftNodeSegment(parent: u32, node: u32): bool {
  const reach = reachOf(node);
  const label = draft();
  label.visited = reach.visited;
  label.legs = reach.legs;
  for (let k: u32 = 0; k < trackedCount; k++) label.sums[k] = reach.sums[k];
  return isViable(parent, node, NONE);
}

function isReadable(node: u32): bool {
  return sidReach[node] <= reachOf(node).srgbSize;
}

/** Starts the sweep from a node of the path. It need go no further than the path is a shortest one. */
function startSweepAlong(label: Label): void {
  const known = distancesFrom(label.state);
  startSweep(label);
  if (!known) return;
  let last = label.state;
  for (let at = position[last]; at < pathLength; at++) {
    const next = links[input[at]].target;
    if (known[next] == Infinity || known[last] + igp[input[at]].cost != known[next]) break;
    last = next;
  }
  confineSweep(label.state, last, known);
}

function expandAlongPath(parent: u32): void {
  const start = position[labelAt(parent).state];
  // With nothing to trade against length, the longest segment is always the best.
  const greedy = trackedCount == 1 && legCount == 1 && !onceCount;
  let longest = NONE;
  let distance: f64 = 0;
  startSweepAlong(labelAt(parent));
  for (let at = start; at < pathLength; at++) {
    const node = links[input[at]].target;
    distance += igp[input[at]].cost;
    if (distance == Infinity) break;
    while (forwardHeap.lowest <= distance) sweepOn();
    if (forward[node].stamp != stamp || forward[node].distance != distance || reachOf(node).pending) break;
    if (!draftNodeSegment(parent, node)) break;
    if (!isReadable(node)) continue;
    longest = node;
    if (!greedy) submit();
  }
  if (greedy && longest != NONE && draftNodeSegment(parent, longest)) {
    submit();
  } else {
    offerAdjacency(parent, input[start]);
    offerCrossings(parent);
  }
}

function expandAnywhere(parent: u32): void {
  const from = labelAt(parent).state;
  startSweep(labelAt(parent));
  for (let horizon: f64 = 0; forwardHeap.lowest <= horizon;) horizon = max(horizon, sweepOn());
  for (let at: u32 = 1; at < completeCount; at++) {
    if (isReadable(complete[at]) && draftNodeSegment(parent, complete[at])) submit();
  }
  for (let link = firstOut[from]; link < firstOut[from + 1]; link++) offerAdjacency(parent, link);
  offerCrossings(parent);
}

function searchList(): i32 {
  startLabels(nodeCount);
  draft().state = source;
  draft().legs = legsAt(source, 1);
  offer(0);
  for (let index = settleNext(); index != NONE; index = settleNext()) {
    const label = labelAt(index);
    if (label.state == target) {
      if ((label.legs >> (legCount - 1)) & 1) return index;
    } else if (work < 0) return OUT_OF_WORK;
    else if (pathLength) expandAlongPath(index);
    else expandAnywhere(index);
  }
  return NO_PATH;
}

/** Writes the links of the last segment of `label` to the output, and returns their number. */
function lastLinks(label: Label): i32 {
  if (label.link == NONE) return branches(labelAt(label.parent).state, label.state);
  output[0] = label.link;
  if (label.link < linkCount) return 1;
  output[0] = crossings[label.link - linkCount].entry;
  output[1] = crossings[label.link - linkCount].exit;
  return 2;
}

/** A node that the branches of two segments both pass, so that a packet could see it twice. */
function repeatedNode(last: u32): u32 {
  if (labelAt(last).segments == 1) return NONE;
  const owner = row<u32>(nodeCount);
  for (let index = last; labelAt(index).parent != NONE; index = labelAt(index).parent) {
    const count = lastLinks(labelAt(index));
    for (let at = 0; at < count; at++) {
      const node = links[output[at]].target;
      if (owner[node] && owner[node] != index) return node;
      owner[node] = index;
    }
  }
  return NONE;
}

/**
 * Writes the shortest list of at most `depth` segments to the output, or with `byCost` the cheapest, and
 * returns its length. Without a path of `length` links in the input, `measure` must have been called.
 */
export function segments(length: u32, depth: u32, byCost: bool): i32 {
  pathLength = length;
  maxDepth = depth;
  cheapest = byCost;
  prepareSweeps();
  position = row<u32>(nodeCount);
  for (let at: u32 = 0; at < length; at++) position[links[input[at]].target] = at + 1;

  const start = top;
  let repeated: u32;
  do {
    release(start);
    const last = searchList();
    if (last < 0) return last;
    repeated = repeatedNode(last);
    if (repeated == NONE) {
      let count: u32 = 0;
      for (let label = labelAt(last); label.parent != NONE; label = labelAt(label.parent)) {
        output[count++] = label.link == NONE ? label.state : label.link | ADJACENCY;
      }
      reverseOutput(count);
      return count;
    }
  } while (visitOnce(repeated));
  return OUT_OF_WORK;
}
