// The network as TypeScript writes it. Links are numbered in the order of their sources.
import { Heap } from './heap';
import { release, Row, row, Table, table, take, top } from './memory';

/** What a search returns in place of a count. */
export const NO_PATH: i32 = -1;
export const OUT_OF_WORK: i32 = -2;
export const UNFINISHED: i32 = -3;

export const METRICS: u32 = 6;
export const PRIORITIES: u32 = 8;

@unmanaged
export class Link {
  source: u32;
  target: u32;
  colours: u32;
  /** How many reasons there are not to use it: it is down, or the present query excludes it. */
  bans: u32;
}

export const LINK_SIZE: u32 = <u32>offsetof<Link>();
export const LINK_SOURCE: u32 = <u32>offsetof<Link>('source');
export const LINK_TARGET: u32 = <u32>offsetof<Link>('target');
export const LINK_COLOURS: u32 = <u32>offsetof<Link>('colours');
export const LINK_BANS: u32 = <u32>offsetof<Link>('bans');

/** A link as the routers' own IGP sees it, whatever the query. */
@unmanaged
export class IgpLink {
  /** A whole number, so that equal costs are exactly equal. Infinity if the IGP does not use the link. */
  cost: f64;
  /** Its AS and area, as a number from 1 up. */
  domain: u32;
  hasSid: u32;
}

export const IGP_SIZE: u32 = <u32>offsetof<IgpLink>();
export const IGP_COST: u32 = <u32>offsetof<IgpLink>('cost');
export const IGP_DOMAIN: u32 = <u32>offsetof<IgpLink>('domain');
export const IGP_HAS_SID: u32 = <u32>offsetof<IgpLink>('hasSid');

/** The two links over which a LAN adjacency SID takes a packet. */
@unmanaged
export class Crossing {
  entry: u32;
  exit: u32;
}

export const CROSSING_SIZE: u32 = <u32>offsetof<Crossing>();
export const CROSSING_ENTRY: u32 = <u32>offsetof<Crossing>('entry');
export const CROSSING_EXIT: u32 = <u32>offsetof<Crossing>('exit');

/** What one search knows about a node. It counts only while its stamp is the present one. */
@unmanaged
export class Mark {
  distance: f64;
  stamp: u32;
  via: u32;
}

export let nodeCount: u32 = 0;
export let linkCount: u32 = 0;
export let links = changetype<Table<Link>>(0);
export let igp = changetype<Table<IgpLink>>(0);
/** Node n has the links from firstOut[n] up to firstOut[n + 1], and likewise the entries of `incoming`. */
export let firstOut = changetype<Row<u32>>(0);
export let firstIn = changetype<Row<u32>>(0);
export let incoming = changetype<Row<u32>>(0);
/** Likewise for the crossings that start at node n. */
export let firstCrossing = changetype<Row<u32>>(0);
export let crossings = changetype<Table<Crossing>>(0);
/** 1 for each node that is a LAN. */
export let isLan = changetype<Row<u32>>(0);
/** One row of links for each metric, and one for each priority. */
export let weights = changetype<Row<f64>>(0);
export let available = changetype<Row<f64>>(0);
/** A router can read the node SID of another if its `srgbSize` is at least the other's `sidReach`. */
export let srgbSize = changetype<Row<f64>>(0);
export let sidReach = changetype<Row<f64>>(0);
/** Link numbers that go to a search and come from it. */
export let input = changetype<Row<u32>>(0);
export let output = changetype<Row<u32>>(0);

export let forward = changetype<Table<Mark>>(0);
export let backward = changetype<Table<Mark>>(0);
/** Room for the links of any one node. */
export let offers = changetype<Table<Mark>>(0);
export let forwardHeap = changetype<Heap>(0);
export let backwardHeap = changetype<Heap>(0);
export let stamp: u32 = 0;
/** Where the memory of a single query starts. */
export let scratch: usize = 0;

/** Steps that the present query may still take. A link looked at is one step. */
export let work: f64 = 0;

export function allow(steps: f64): void {
  work = steps;
}

export function workLeft(): f64 {
  return work;
}

export function spend(steps: u32): void {
  work -= <f64>steps;
}

export function resize(nodes: u32, linkTotal: u32, crossingTotal: u32): void {
  nodeCount = nodes;
  linkCount = linkTotal;
  release(__heap_base);
  links = table<Link>(linkTotal);
  igp = table<IgpLink>(linkTotal);
  firstOut = row<u32>(nodes + 1);
  firstIn = row<u32>(nodes + 1);
  incoming = row<u32>(linkTotal);
  firstCrossing = row<u32>(nodes + 1);
  crossings = table<Crossing>(crossingTotal);
  isLan = row<u32>(nodes);
  weights = row<f64>(METRICS * linkTotal);
  available = row<f64>(PRIORITIES * linkTotal);
  srgbSize = row<f64>(nodes);
  sidReach = row<f64>(nodes);
  // What describes the network ends here, and a snapshot copies no further.
  input = row<u32>(nodes);
  output = row<u32>(linkTotal + nodes);
  forward = table<Mark>(nodes);
  // The search for a disjoint pair has two states for each node.
  backward = table<Mark>(2 * nodes);
  offers = changetype<Table<Mark>>(take(<usize>(linkTotal + 1) * offsetof<Mark>()));
  forwardHeap = Heap.withRoom(linkTotal + nodes);
  backwardHeap = Heap.withRoom(linkTotal + 2 * nodes);
  keepTaken();
}

/** Moves the memory of single queries above all that has been taken. */
export function keepTaken(): void {
  scratch = top;
}

/** Forgets every mark, without touching them until the stamps run out. */
export function restart(): void {
  forwardHeap.size = backwardHeap.size = 0;
  if (++stamp) return;
  memory.fill(changetype<usize>(forward), 0, <usize>nodeCount * offsetof<Mark>());
  memory.fill(changetype<usize>(backward), 0, 2 * <usize>nodeCount * offsetof<Mark>());
  stamp = 1;
}

export function weightsOf(metric: u32): Row<f64> {
  return weights.from(metric * linkCount);
}
