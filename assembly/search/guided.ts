// The cheapest path under the link filter alone, drawn towards its target by landmarks (A*).
import { Filter } from './filter';
import {
  firstIn,
  firstOut,
  forward,
  forwardHeap,
  incoming,
  links,
  NO_PATH,
  offers,
  output,
  restart,
  spend,
  stamp,
  weightsOf,
  work,
} from './graph';
import { invest, Survey, surveys } from './landmarks';
import { NONE, Row } from './memory';
import { Frontier, reverseOutput, shortest } from './shortest';

/** Most searches that find nothing fail at the last link, which a search from the source learns last. */
function hasWayIn(node: u32): bool {
  for (let at = firstIn[node]; at < firstIn[node + 1]; at++) if (Filter.passes(incoming[at])) return true;
  return false;
}

/** Dijkstra on each link's detour: its weight less the fall of the bound along it, which is never negative. */
function reaches(source: u32, target: u32, weight: Row<f64>, survey: Survey): bool {
  const heights = survey.heights;
  const goal = heights[target];
  const unit = survey.unit;
  const marks = forward;
  const heap = forwardHeap;
  // The compiler reads a global anew after every store.
  const first = firstOut;
  const all = links;
  const sifted = offers;
  // Nodes that were reached with no further detour need no sorting. They wait here, the latest first.
  const level = output;
  let waiting: u32 = 0;
  let detour: f64 = 0;
  let steps: u32 = 0;
  let best: f64 = Infinity;

  restart();
  const now = stamp;
  Frontier.improves(marks, heap, source, 0, NONE);
  while (waiting | heap.size) {
    let node: u32;
    if (waiting) {
      node = level[--waiting];
    } else {
      detour = heap.lowest;
      node = heap.pop();
      if (detour > marks[node].distance) continue;
    }
    if (detour >= best) break;
    const bound = <i32>heights[node].below(goal);
    const end = first[node + 1];
    steps += end - first[node];
    // Most links lead nowhere better. Sifting them out with no branch spares a wrong guess for each.
    let kept: u32 = 0;
    for (let link = first[node]; link < end; link++) {
      const next = all[link].target;
      const further = detour + (weight[link] - unit * <f64>(bound - <i32>heights[next].below(goal)));
      sifted[kept].distance = further;
      sifted[kept].via = link;
      kept +=
        ((<u32>(marks[next].stamp != now)) | (<u32>(further < marks[next].distance))) &
        (<u32>(further < best));
    }
    for (let at: u32 = 0; at < kept; at++) {
      const link = sifted[at].via;
      const further = sifted[at].distance;
      const next = all[link].target;
      const mark = marks[next];
      if (!Filter.passes(link) || (<u32>(mark.stamp == now)) & (<u32>(further >= mark.distance))) continue;
      mark.stamp = now;
      mark.distance = further;
      mark.via = link;
      if (next == target) best = further;
      if (further == detour) level[waiting++] = next;
      else heap.push(further, next);
    }
  }
  spend(steps);
  return marks[target].stamp == now;
}

/** As `shortest`, which it is until the landmarks of this metric have been placed. */
export function guided(source: u32, target: u32, metric: u32): i32 {
  const survey = surveys[metric];
  if (!survey.ready) {
    // First, because placing a landmark overwrites the output.
    invest(metric, source);
    const before = work;
    const count = shortest(source, target, metric);
    survey.credit += before - work;
    return count;
  }
  if (!hasWayIn(target) || !reaches(source, target, weightsOf(metric), survey)) return NO_PATH;
  let count: u32 = 0;
  for (let link = forward[target].via; link != NONE; link = forward[links[link].source].via)
    output[count++] = link;
  reverseOutput(count);
  return count;
}
