// Partial paths. With more than one thing to weigh, a node keeps every one that no other beats in all of them.
import { spend } from './graph';
import { Heap } from './heap';
import { NONE, release, Row, row, take } from './memory';
import { trackedCount } from './plan';

/** Making a label counts as this many steps, so that the work limit also bounds memory. */
const LABEL_STEPS: u32 = 16;
const FIRST_CAPACITY: u32 = 256;

@unmanaged
export class Label {
  /** The nodes on it that may be visited only once. */
  visited: u64;
  /** For a list of segments, the legs that all its branches can be on. */
  legs: u64;
  /** For a path, its leg and node; for a list of segments, its node. */
  state: u32;
  parent: u32;
  /** The link that it arrived by, or NONE. Crossings of a LAN are numbered on from the last link. */
  link: u32;
  /** The next settled label of the same state. */
  next: u32;
  segments: u32;
  adjacencies: u32;

  /** One for each tracked metric. They follow the label in memory. */
  @inline
  get sums(): Row<f64> {
    return changetype<Row<f64>>(changetype<usize>(this) + offsetof<Label>());
  }
}

let settled = changetype<Row<u32>>(0);
let heap = changetype<Heap>(0);
let first: usize = 0;
let size: usize = 0;
let count: u32 = 0;
let capacity: u32 = 0;

/** Takes all memory from here up. */
export function startLabels(states: u32): void {
  settled = row<u32>(states, 0xff);
  size = offsetof<Label>() + <usize>trackedCount * sizeof<f64>();
  count = 0;
  capacity = FIRST_CAPACITY;
  first = take(size * capacity);
  heap = Heap.withRoom(capacity);
  memory.fill(first, 0, size);
  draft().parent = draft().link = NONE;
  spend(states >> 4);
}

/** Labels stay where they are, and the heap moves up out of their way. */
function grow(): void {
  const entries = changetype<usize>(heap.entries);
  const queued = heap.size;
  capacity <<= 1;
  release(first);
  take(size * capacity);
  heap = Heap.withRoom(capacity);
  heap.size = queued;
  memory.copy(changetype<usize>(heap.entries), entries, Heap.bytesFor(queued));
}

export function labelAt(index: u32): Label {
  return changetype<Label>(first + size * index);
}

/** The label to fill in before `offer`. The first one starts out as an empty path. */
export function draft(): Label {
  return labelAt(count);
}

function beats(one: Label, other: Label): bool {
  if (one.segments > other.segments || one.visited & ~other.visited || other.legs & ~one.legs) return false;
  for (let k: u32 = 0; k < trackedCount; k++) if (one.sums[k] > other.sums[k]) return false;
  return true;
}

function isBeaten(label: Label): bool {
  for (let other = settled[label.state]; other != NONE; other = labelAt(other).next) {
    spend(1);
    if (beats(labelAt(other), label)) return true;
  }
  return false;
}

/** Queues the draft, unless a settled label beats it. */
export function offer(key: f64): void {
  if (isBeaten(draft())) return;
  spend(LABEL_STEPS);
  heap.push(key, count++);
  if (count == capacity) grow();
}

/** Settles the queued label with the lowest key. NONE when there is none. */
export function settleNext(): u32 {
  while (heap.size) {
    const index = heap.pop();
    const label = labelAt(index);
    if (isBeaten(label)) continue;
    label.next = settled[label.state];
    return (settled[label.state] = index);
  }
  return NONE;
}
