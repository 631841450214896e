// The cheapest loop-free path that keeps under every ceiling and takes the legs in order.
import {
  firstOut,
  forward,
  linkCount,
  links,
  NO_PATH,
  nodeCount,
  OUT_OF_WORK,
  output,
  restart,
  spend,
  stamp,
  work,
} from './graph';
import { draft, labelAt, offer, settleNext, startLabels } from './labels';
import { NONE, release, top } from './memory';
import {
  isOpen,
  LEG_ENDS,
  LEG_STAYS,
  legCount,
  legEnds,
  legLinks,
  onceBit,
  source,
  target,
  tracked,
  trackedCount,
  visitOnce,
} from './plan';
import { reverseOutput } from './shortest';

/** Offers the label that follows `parent` over `link`, or over none, into `state`. */
function extend(parent: u32, link: u32, state: u32, once: u64): void {
  const from = labelAt(parent);
  const label = draft();
  for (let k: u32 = 0; k < trackedCount; k++) {
    const metric = tracked[k];
    label.sums[k] = link == NONE ? from.sums[k] : from.sums[k] + metric.weight[link];
    const least = label.sums[k] + metric.floor[state];
    if (least > metric.ceiling || least == Infinity) return;
  }
  label.visited = from.visited | once;
  label.legs = label.segments = 0;
  label.state = state;
  label.parent = parent;
  label.link = link;
  offer(label.sums[0] + tracked[0].floor[state]);
}

/** The label of the cheapest walk that repeats none of the nodes that may be visited only once. */
function searchWalk(): i32 {
  startLabels(legCount * nodeCount);
  draft().state = source;
  offer(0);
  for (let index = settleNext(); index != NONE; index = settleNext()) {
    const state = labelAt(index).state;
    const leg = state / nodeCount;
    const node = state % nodeCount;
    if (node == target && leg == legCount - 1) return index;
    if (work < 0) return OUT_OF_WORK;

    if (legEnds[state]) extend(index, NONE, state + nodeCount, 0);
    spend(firstOut[node + 1] - firstOut[node]);
    for (let link = firstOut[node]; link < firstOut[node + 1]; link++) {
      const crossing = legLinks[leg * linkCount + link];
      const once = onceBit(links[link].target);
      if (!crossing || labelAt(index).visited & once || !isOpen(link)) continue;
      const next = leg * nodeCount + links[link].target;
      if (crossing & LEG_STAYS) extend(index, link, next, once);
      if (crossing & LEG_ENDS) extend(index, link, next + nodeCount, once);
    }
  }
  return NO_PATH;
}

/** Writes the links of the path to the output, and returns their number. */
export function bounded(): i32 {
  const start = top;
  let repeated: u32;
  do {
    release(start);
    const last = searchWalk();
    if (last < 0) return last;

    restart();
    let count: u32 = 0;
    repeated = NONE;
    for (let index = <u32>last; index != NONE && repeated == NONE; index = labelAt(index).parent) {
      const link = labelAt(index).link;
      if (link == NONE) continue;
      const node = links[link].target;
      if (forward[node].stamp == stamp) repeated = node;
      forward[node].stamp = stamp;
      output[count++] = link;
    }
    if (repeated == NONE) {
      reverseOutput(count);
      return count;
    }
  } while (visitOnce(repeated));
  return OUT_OF_WORK;
}
