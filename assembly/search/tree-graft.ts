// The cheapest way from the tree to one node within a budget of span, searched back from that node.
import {
  firstIn,
  forward,
  incoming,
  linkCount,
  links,
  nodeCount,
  restart,
  spend,
  stamp,
  work,
} from './graph';
import { Heap } from './heap';
import { NONE, Row, Table, take } from './memory';
import { cost, isOnTree, isUsable, root, span, spanTo, splice } from './tree-state';

/** A way from some node to the target. */
@unmanaged
class Twig {
  span: f64;
  link: u32;
  /** The twig that goes on from the end of `link`. */
  next: u32;
}

let twigs = changetype<Table<Twig>>(0);
let queue = changetype<Heap>(0);
let room: u32 = 0;
let count: u32 = 0;
let floor = changetype<Row<f64>>(0);

/** `least` is the least span from the root to each node. */
export function prepareGrafts(least: Row<f64>): void {
  floor = least;
  room = 4 * (linkCount + nodeCount) + 256;
  twigs = changetype<Table<Twig>>(take(<usize>room * offsetof<Twig>()));
  queue = Heap.withRoom(room);
}

function offer(price: f64, sum: f64, link: u32, next: u32): void {
  const twig = twigs[count];
  twig.span = sum;
  twig.link = link;
  twig.next = next;
  queue.push(price, count++);
}

/** Twigs come by cost, so one is of use only if its span beats that of all earlier ones at its node. */
function isShortestAt(node: u32, sum: f64): bool {
  const mark = forward[node];
  if (mark.stamp == stamp && mark.distance <= sum) return false;
  mark.stamp = stamp;
  mark.distance = sum;
  return true;
}

/**
 * Joins `target` to the tree for less than `limit`, and says whether it did. With `fromRoot` the whole way
 * from the root is searched, and nodes that it passes may change their parent. It gives up when work or room
 * runs out.
 */
export function graft(target: u32, budget: f64, limit: f64, fromRoot: bool): bool {
  restart();
  count = queue.size = 0;
  offer(0, 0, NONE, NONE);
  while (queue.lowest < limit && work > 0) {
    const price = queue.lowest;
    const index = queue.pop();
    const sum = twigs[index].span;
    const node = index ? links[twigs[index].link].source : target;
    if (!isShortestAt(node, sum)) continue;
    if (fromRoot ? node == root : isOnTree(node)) {
      const whole = spanTo(node) + sum;
      if (whole > budget || whole == Infinity) continue;
      for (let at = index; at; at = twigs[at].next) splice(twigs[at].link);
      return true;
    }
    const degree = firstIn[node + 1] - firstIn[node];
    if (count + degree > room) return false;
    spend(degree);
    for (let at = firstIn[node]; at < firstIn[node + 1]; at++) {
      const link = incoming[at];
      const further = sum + span[link];
      if (isUsable(link) && floor[links[link].source] + further <= budget)
        offer(price + cost[link], further, link, index);
    }
  }
  return false;
}
