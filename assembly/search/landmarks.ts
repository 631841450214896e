// Lower bounds on the cost between any two nodes, from their distances to and from a few landmarks.
//
// Each node has a row of 16-bit heights, two for each landmark. Every column keeps one rule: no link climbs
// by more than its weight. The largest climb from a node to the target therefore never overstates the cost,
// whichever links a query leaves out and however much dearer they become.
import {
  firstIn,
  firstOut,
  forward,
  forwardHeap,
  incoming,
  keepTaken,
  linkCount,
  links,
  METRICS,
  nodeCount,
  output,
  restart,
  stamp,
  weightsOf,
} from './graph';
import { NONE, Row, Table, table, take } from './memory';
import { Frontier } from './shortest';

const LANDMARKS: u32 = 16;
const HIGHEST: u32 = 0xffff;
const FINEST_UNIT: f64 = 1.0 / 0x40000000;
const VECTOR: usize = 16;

/** One cache line: for each landmark the distance from it, and HIGHEST less the distance to it. */
@unmanaged
export class Heights {
  a: v128;
  b: v128;
  c: v128;
  d: v128;

  @inline
  get columns(): Row<u16> {
    return changetype<Row<u16>>(this);
  }

  /** The largest climb from here to `goal`. */
  @inline
  below(goal: Heights): u32 {
    let most = i16x8.max_u(
      i16x8.max_u(i16x8.sub_sat_u(goal.a, this.a), i16x8.sub_sat_u(goal.b, this.b)),
      i16x8.max_u(i16x8.sub_sat_u(goal.c, this.c), i16x8.sub_sat_u(goal.d, this.d)),
    );
    most = i16x8.max_u(most, i64x2.shuffle(most, most, 1, 0));
    most = i16x8.max_u(most, i64x2.shr_u(most, 32));
    return i16x8.extract_lane_u(i16x8.max_u(most, i32x4.shr_u(most, 16)), 0);
  }

  /** Brings each column down to at most `climb` above that of `before`. */
  lower(before: Heights, climb: u32): void {
    const step = i16x8.splat(<i16>climb);
    for (let at: usize = 0; at < offsetof<Heights>(); at += VECTOR) {
      const own = changetype<usize>(this) + at;
      const limit = i16x8.add_sat_u(v128.load(changetype<usize>(before) + at), step);
      v128.store(own, i16x8.min_u(v128.load(own), limit));
    }
  }
}

/** The landmarks of one metric. */
@unmanaged
export class Survey {
  /** Steps that searches have taken without landmarks, and that placing them has not yet used up. */
  credit: f64;
  /** The weight of one unit of height. A power of two, so that bounds are exact. */
  unit: f64;
  heights: Table<Heights>;
  placed: u32;
  /** Weights that have changed since. */
  changes: u32;
  padding: u32;

  @inline
  get ready(): bool {
    return this.placed == LANDMARKS;
  }

  @inline
  climbOf(weight: f64): u32 {
    return <u32>min(weight / this.unit, <f64>HIGHEST);
  }
}

export let surveys = changetype<Table<Survey>>(0);

/** Call after `resize`. The rows of a metric that is never searched are never touched, and so take no real memory. */
export function reserveSurveys(): void {
  const size = offsetof<Heights>();
  surveys = table<Survey>(METRICS);
  for (let metric: u32 = 0; metric < METRICS; metric++) {
    const start = take(size * (nodeCount + 1));
    surveys[metric].heights = changetype<Table<Heights>>((start + size - 1) & ~(size - 1));
  }
  keepTaken();
}

/**
 * Marks the distances from or to `start` over every link, even one that is down, in whole units if the survey
 * has any yet. Writes the nodes to the output, nearest first, and returns their number.
 */
function spread(survey: Survey, weight: Row<f64>, start: u32, ahead: bool): u32 {
  const first = ahead ? firstOut : firstIn;
  let count: u32 = 0;
  restart();
  Frontier.improves(forward, forwardHeap, start, 0, NONE);
  while (forwardHeap.size) {
    const distance = forwardHeap.lowest;
    const node = forwardHeap.pop();
    if (distance > forward[node].distance) continue;
    output[count++] = node;
    for (let at = first[node]; at < first[node + 1]; at++) {
      const link = ahead ? at : incoming[at];
      const further = distance + (survey.unit ? <f64>survey.climbOf(weight[link]) : weight[link]);
      Frontier.improves(forward, forwardHeap, ahead ? links[link].target : links[link].source, further, link);
    }
  }
  return count;
}

/** Chooses the unit and returns the first landmark. A few nodes behind drained links must not coarsen it. */
function begin(survey: Survey, weight: Row<f64>, start: u32): u32 {
  survey.unit = 0;
  survey.changes = 0;
  const count = spread(survey, weight, start, true);
  const span = 4 * forward[output[count - 1 - (count >> 3)]].distance;
  survey.unit = FINEST_UNIT;
  while (survey.unit * HIGHEST < span && survey.unit < 1e300) survey.unit *= 2;
  return output[count - 1];
}

/** The node that is farthest from every landmark, among those that one reaches. */
function loneliest(survey: Survey): u32 {
  let found: u32 = 0;
  let farthest: u32 = 0;
  for (let node: u32 = 0; node < nodeCount; node++) {
    let nearest = HIGHEST;
    for (let k: u32 = 0; k < survey.placed; k++) nearest = min<u32>(nearest, survey.heights[node].columns[k]);
    if (nearest <= farthest || nearest == HIGHEST) continue;
    found = node;
    farthest = nearest;
  }
  return found;
}

function fillColumn(survey: Survey, weight: Row<f64>, landmark: u32, ahead: bool): void {
  spread(survey, weight, landmark, ahead);
  const column = survey.placed + (ahead ? 0 : LANDMARKS);
  for (let node: u32 = 0; node < nodeCount; node++) {
    const mark = forward[node];
    const distance = mark.stamp == stamp ? <u32>min(mark.distance, <f64>HIGHEST) : HIGHEST;
    survey.heights[node].columns[column] = <u16>(ahead ? distance : HIGHEST - distance);
  }
}

/**
 * Places one more landmark once searches have spent as much without them as that costs. So no query waits
 * for more than one, and a network that never stays put costs at most twice the plain search.
 */
export function invest(metric: u32, start: u32): void {
  const survey = surveys[metric];
  if (survey.credit < <f64>linkCount) return;
  survey.credit = 0;
  const weight = weightsOf(metric);
  const landmark = survey.placed ? loneliest(survey) : begin(survey, weight, start);
  fillColumn(survey, weight, landmark, true);
  fillColumn(survey, weight, landmark, false);
  survey.placed++;
}

/** Restores the rule on `link` and, nearest first, on the links beyond it. False if that is too much work. */
function repair(survey: Survey, weight: Row<f64>, link: u32): bool {
  const heights = survey.heights;
  const heap = forwardHeap;
  heap.size = 0;
  heap.push(0, links[link].source);
  for (let steps: u32 = 0; heap.size;) {
    const distance = heap.lowest;
    const node = heap.pop();
    steps += firstOut[node + 1] - firstOut[node];
    if (steps > linkCount) return false;
    for (let out = firstOut[node]; out < firstOut[node + 1]; out++) {
      const next = links[out].target;
      const climb = survey.climbOf(weight[out]);
      if (heights[node].below(heights[next]) <= climb) continue;
      heights[next].lower(heights[node], climb);
      heap.push(distance + climb, next);
    }
  }
  return true;
}

/** Changes a weight. Heights only ever fall, so the bounds slacken, and after many changes they are made anew. */
export function reweigh(metric: u32, link: u32, value: f64): void {
  const weight = weightsOf(metric);
  const survey = surveys[metric];
  weight[link] = value;
  if (!survey.placed) return;
  if (++survey.changes > linkCount >> 2 || !repair(survey, weight, link)) survey.placed = 0;
}
