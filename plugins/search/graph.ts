import * as wasm from '#wasm/search';
import {
  areaOf,
  asOf,
  lanAdjacencies,
  sidIndexAt,
  type Topology,
  type TopologyChange,
  type TopologyLink,
  type TopologyNode,
} from 'pcepkit/topology';
import { Engine } from './engine.js';
import { LINK_METRICS, weightOf } from './metrics.js';
import type { Holding, PathSegment } from './spec.js';

const WORDS = [
  'links',
  'firstOut',
  'firstIn',
  'incoming',
  'firstCrossing',
  'crossings',
  'isLan',
  'input',
  'output',
] as const;
const FLOATS = ['igp', 'weights', 'available', 'srgbSize', 'sidReach'] as const;

/** IGP metrics are compared as whole numbers of this fraction. */
const IGP_STEPS = 1000;

/** On each link out of an overloaded router: the IGP goes round it, and the router's own routes stay the same. */
const OVERLOAD_COST = 2 ** 46;

/** What a node's place on a LAN, or the LAN's own AS and area, follow from. */
const LAN_KEYS = ['as', 'areas', 'routerId', 'igpId'];

const crossingsOf = (links: readonly TopologyLink[]): Required<PathSegment>[] =>
  links
    .filter(({ lanSids }) => lanSids)
    .flatMap((link) =>
      lanAdjacencies(link).map(({ exit, sid }) => ({ label: sid, node: exit.target, link, exit })),
    );

/** Whether a change reaches across a LAN, further than the element that it is about. */
function reshapesLan(change: TopologyChange): boolean {
  if (change.type === 'link-changed') return 'lanSids' in change.before;
  if (change.type !== 'node-changed') return false;
  const { node, before } = change;
  const onLan = (): boolean =>
    [...node.outgoing, ...node.incoming].some(({ source, target }) => source.pseudonode || target.pseudonode);
  return 'pseudonode' in before || (LAN_KEYS.some((key) => key in before) && onLan());
}

/**
 * A topology as it lies in WASM memory. A changed attribute is written in place at once; nodes and links
 * that come or go are laid out afresh before the next search.
 */
export class Graph {
  /** By their numbers in WASM. */
  nodes: readonly TopologyNode[] = [];
  links: readonly TopologyLink[] = [];
  /** The LAN adjacency segments. In WASM they are numbered on from the last link. */
  crossings: readonly Required<PathSegment>[] = [];
  /** How often the network has been laid out. */
  layouts = 0;
  /** Whether the SIDs in WASM memory are those of SRv6, and not labels. */
  srv6 = false;
  private stale = true;
  private frozen = false;
  /** From the topology's indexes to the numbers in WASM. */
  private nodeNumbers: number[] = [];
  private linkNumbers: number[] = [];
  /** Where each region starts, as an index into the view of its type. Keys added one by one would slow each read. */
  private readonly at = Object.fromEntries([...WORDS, ...FLOATS].map((region) => [region, 0])) as Record<
    (typeof WORDS | typeof FLOATS)[number],
    number
  >;
  private readonly domains = new Map<string, number>();
  private readonly overloaded = new Set<TopologyNode>();
  private bySrlg: Map<number, TopologyLink[]> | undefined;

  constructor(
    readonly topology: Topology,
    private readonly landmarks: boolean,
    readonly engine = new Engine(),
  ) {}

  /** A copy in `engine` that stays as the network is now, for a search that is left and taken up again. */
  snapshot(engine: Engine): Graph {
    const copy = new Graph(this.topology, false, engine);
    const { nodes, links, crossings, nodeNumbers, linkNumbers, srv6 } = this;
    Object.assign(copy, { nodes, links, crossings, nodeNumbers, linkNumbers, srv6, frozen: true });
    Object.assign(copy.at, this.at);
    for (const node of this.overloaded) copy.overloaded.add(node);
    engine.exports.resize(nodes.length, links.length, crossings.length);
    engine.words.set(this.engine.words.subarray(this.at.links, this.at.input), this.at.links);
    return copy;
  }

  /** NaN for one that came after a snapshot was taken. A typed array ignores a write at that index. */
  numberOf(node: TopologyNode): number {
    const number = this.nodeNumbers[node.index]!;
    return this.frozen && this.nodes[number] !== node ? NaN : number;
  }

  /** Likewise. */
  linkNumber(link: TopologyLink): number {
    const number = this.linkNumbers[link.index]!;
    return this.frozen && this.links[number] !== link ? NaN : number;
  }

  /** As laid out, which for a snapshot need not be `node.incoming`. */
  linksInto(node: TopologyNode): TopologyLink[] {
    const { words } = this.engine;
    const { firstIn, incoming } = this.at;
    const first = firstIn + this.numberOf(node);
    const numbers = words.subarray(incoming + words[first]!, incoming + words[first + 1]!);
    return Array.from(numbers, (number) => this.links[number]!);
  }

  /** The first `count` words that the last search wrote. */
  output(count: number): number[] {
    const { words } = this.engine;
    const output = new Array<number>(count);
    for (let i = 0; i < count; i++) output[i] = words[this.at.output + i]!;
    return output;
  }

  /** The links that a search wrote, given what it returned. */
  outputLinks(status: number): TopologyLink[] | undefined {
    const count = this.engine.outcome(status);
    if (count === undefined) return undefined;
    const { words } = this.engine;
    const links = new Array<TopologyLink>(count);
    for (let i = 0; i < count; i++) links[i] = this.links[words[this.at.output + i]!]!;
    return links;
  }

  /** The nodes of the path that the last search wrote. Reading them from its links would miss the cache for each. */
  outputNodes(from: TopologyNode, count: number): TopologyNode[] {
    const { words } = this.engine;
    const { output, links } = this.at;
    const nodes = new Array<TopologyNode>(count + 1);
    nodes[0] = from;
    for (let i = 0; i < count; i++)
      nodes[i + 1] =
        this.nodes[words[links + ((words[output + i]! * wasm.LINK_SIZE + wasm.LINK_TARGET) >> 2)]!]!;
    return nodes;
  }

  /** The cheapest path between two different nodes under the filter alone, by the metric in `row`. */
  shortest(from: TopologyNode, to: TopologyNode, row: number): TopologyLink[] | undefined {
    const { exports } = this.engine;
    const source = this.numberOf(from);
    const target = this.numberOf(to);
    return this.outputLinks(
      this.landmarks ? exports.guided(source, target, row) : exports.shortest(source, target, row),
    );
  }

  get hasOverloaded(): boolean {
    return this.overloaded.size > 0;
  }

  setInput(links: readonly TopologyLink[]): void {
    const { words } = this.engine;
    for (let i = 0; i < links.length; i++) words[this.at.input + i] = this.linkNumber(links[i]!);
  }

  inSrlg(srlg: number): readonly TopologyLink[] {
    if (!this.bySrlg) {
      const index = (this.bySrlg = new Map<number, TopologyLink[]>());
      for (const link of this.links) {
        for (const one of link.srlgs) (index.get(one) ?? index.set(one, []).get(one)!).push(link);
      }
    }
    return this.bySrlg.get(srlg) ?? [];
  }

  /** The links that a path from `from` could only take by passing through an overloaded router. */
  noTransit(from: TopologyNode): TopologyLink[] {
    if (!this.overloaded.size) return [];
    return [...this.overloaded].flatMap((node) => (node === from ? [] : node.outgoing));
  }

  /** Runs `search` with these links out of use. */
  without<T>(links: readonly TopologyLink[], search: () => T): T {
    if (!links.length) return search();
    this.engine.spend(links.length);
    for (const link of links) this.ban(link, 1);
    try {
      return search();
    } finally {
      for (const link of links) this.ban(link, -1);
    }
  }

  /** Runs `search` as though `holding` had been given back. */
  crediting<T>(holding: Holding | undefined, search: () => T): T {
    if (!holding) return search();
    for (const link of holding.links) this.writeAvailable(link, [holding]);
    try {
      return search();
    } finally {
      for (const link of holding.links) this.writeAvailable(link);
    }
  }

  /** Bits per second that are left on a link, once those of `holdings` that are on it are given back. */
  room(link: TopologyLink, priority: number, holdings: readonly Holding[] = []): number {
    let unbooked = link.bandwidth - this.topology.booked(link, priority);
    let unreserved = link.unreserved?.[priority] ?? Infinity;
    for (const { bandwidth, holdPriority, booked, signalled } of holdings) {
      if (booked && holdPriority <= priority) unbooked += Math.round(bandwidth);
      if (signalled && holdPriority <= priority) unreserved += bandwidth;
    }
    return Math.min(unbooked, unreserved);
  }

  /** Call before a search for segments. */
  useSrv6(srv6: boolean): void {
    if (srv6 === this.srv6) return;
    this.srv6 = srv6;
    for (const node of this.nodes) this.writeNode(node);
    for (const link of this.links) this.writeHasSid(link);
    this.writeCrossings();
  }

  /** Call before a search. */
  update(): void {
    if (!this.stale) return;
    const nodes = (this.nodes = this.topology.nodes());
    const links: TopologyLink[] = [];
    for (const { outgoing } of nodes) for (const link of outgoing) links.push(link);
    this.links = links;
    this.nodeNumbers = [];
    this.linkNumbers = [];
    nodes.forEach((node, number) => (this.nodeNumbers[node.index] = number));
    this.linkNumbers.length = links.reduce((length, { index }) => Math.max(length, index + 1), 0);
    links.forEach((link, number) => (this.linkNumbers[link.index] = number));
    this.domains.clear();
    this.overloaded.clear();
    this.bySrlg = undefined;

    const { engine, at } = this;
    this.crossings = crossingsOf(links);
    engine.exports.resize(nodes.length, links.length, this.crossings.length);
    engine.exports.reserveSurveys();
    engine.exports.reserveRoutes();
    for (const region of WORDS) at[region] = engine.addressOf(region) / 4;
    for (const region of FLOATS) at[region] = engine.addressOf(region) / 8;
    const { words } = engine;
    let [out, entered] = [0, 0];
    nodes.forEach((node, number) => {
      for (const link of node.incoming) words[at.incoming + entered++] = this.linkNumber(link);
      words[at.firstOut + number + 1] = out += node.outgoing.length;
      words[at.firstIn + number + 1] = entered;
      this.writeNode(node);
    });
    for (const link of links) this.writeLink(link);
    this.writeCrossings();
    this.stale = false;
    this.layouts++;
  }

  /** Call with each change to the topology. */
  follow(change: TopologyChange): void {
    // A SID that comes or goes may decide whether that of any other node or link is unique.
    this.stale ||= reshapesLan(change) || ('before' in change && 'srv6Sid' in change.before);
    if (this.stale) return;
    if (change.type === 'link-booked') {
      this.writeAvailable(change.link);
    } else if (change.type === 'link-changed') {
      this.writeLink(change.link);
      if ('srlgs' in change.before) this.bySrlg = undefined;
    } else if (change.type === 'node-changed') {
      const { node } = change;
      const indexes = [node, { ...node, ...change.before }].flatMap(
        (state) => sidIndexAt(state, state.sid) ?? [],
      );
      for (const one of [node, ...indexes.flatMap((index) => this.topology.withSidIndex(index))])
        this.writeNode(one);
      for (const link of [...node.outgoing, ...node.incoming]) this.writeLink(link);
    } else {
      this.stale = true;
    }
  }

  private writeCrossings(): void {
    const { words } = this.engine;
    const first = this.at.firstCrossing;
    words.fill(0, first, first + this.nodes.length + 1);
    if (this.srv6) return;
    this.crossings.forEach(({ link, exit }, number) => {
      const start = this.at.crossings + (number * wasm.CROSSING_SIZE) / 4;
      words[start + wasm.CROSSING_ENTRY / 4] = this.linkNumber(link);
      words[start + wasm.CROSSING_EXIT / 4] = this.linkNumber(exit);
      words[first + this.numberOf(link.source) + 1]!++;
    });
    for (let node = 0; node < this.nodes.length; node++) words[first + node + 1]! += words[first + node]!;
  }

  private writeNode(node: TopologyNode): void {
    const { words, floats } = this.engine;
    words[this.at.isLan + this.numberOf(node)] = +node.pseudonode;
    if (node.overloaded) this.overloaded.add(node);
    else this.overloaded.delete(node);
    if (this.srv6) {
      // Any router on the way forwards to an End SID as to any other IPv6 address.
      floats[this.at.srgbSize + this.numberOf(node)] = Infinity;
      floats[this.at.sidReach + this.numberOf(node)] = !node.pseudonode && this.hasOwnSrv6Sid(node) ? 1 : NaN;
      return;
    }
    const index = node.pseudonode ? undefined : sidIndexAt(node, node.sid);
    const unique =
      index !== undefined &&
      this.topology.withSidIndex(index).every((one) => one === node || one.as !== node.as);
    // A LAN reads no label, so none is too large for it.
    const size = node.pseudonode ? Infinity : node.srgb?.reduce((sum, range) => sum + range.size, 0);
    floats[this.at.srgbSize + this.numberOf(node)] = size ?? (node.sid === undefined ? -1 : Infinity);
    // A label below the default SRGB has a negative index, which only routers with no stated SRGB can read.
    floats[this.at.sidReach + this.numberOf(node)] = unique ? (index < 0 ? Infinity : index + 1) : NaN;
  }

  private writeLink(link: TopologyLink): void {
    const { words, floats } = this.engine;
    const { at } = this;
    const number = this.linkNumber(link);
    const fixed = at.links + (number * wasm.LINK_SIZE) / 4;
    words[fixed + wasm.LINK_SOURCE / 4] = this.numberOf(link.source);
    words[fixed + wasm.LINK_TARGET / 4] = this.numberOf(link.target);
    words[fixed + wasm.LINK_COLOURS / 4] = link.adminGroup;
    words[fixed + wasm.LINK_BANS / 4] = link.up ? 0 : 1;

    const igp = 8 * at.igp + number * wasm.IGP_SIZE;
    const routed = link.up && asOf(link.source) === asOf(link.target);
    const cost = Math.round(IGP_STEPS * weightOf(link, 'igp')) + (link.source.overloaded ? OVERLOAD_COST : 0);
    const [costAt, routedCost] = [(igp + wasm.IGP_COST) / 8, routed ? cost : Infinity];
    if (!this.stale && floats[costAt] !== routedCost) this.engine.exports.forgetRoutes();
    floats[costAt] = routedCost;
    words[(igp + wasm.IGP_DOMAIN) / 4] = this.domainOf(link);
    this.writeHasSid(link);

    for (let row = 0; row < LINK_METRICS.length; row++) {
      const weight = weightOf(link, LINK_METRICS[row]!);
      const place = at.weights + row * this.links.length + number;
      // A new layout has no landmarks to keep right.
      if (this.stale) floats[place] = weight;
      else if (weight !== floats[place]) this.engine.exports.reweigh(row, number, weight);
    }
    this.writeAvailable(link);
  }

  private hasOwnSrv6Sid({ srv6Sid }: TopologyNode | TopologyLink): boolean {
    return srv6Sid !== undefined && this.topology.withSrv6Sid(srv6Sid).length === 1;
  }

  private writeHasSid(link: TopologyLink): void {
    const at = 8 * this.at.igp + this.linkNumber(link) * wasm.IGP_SIZE + wasm.IGP_HAS_SID;
    const hasSid = this.srv6 ? this.hasOwnSrv6Sid(link) : link.sid !== undefined;
    this.engine.words[at / 4] = +(hasSid && !link.source.pseudonode && !link.target.pseudonode);
  }

  private writeAvailable(link: TopologyLink, holdings?: readonly Holding[]): void {
    const { floats } = this.engine;
    const first = this.at.available + this.linkNumber(link);
    const isIdle = !holdings && !link.unreserved && !this.topology.booked(link);
    for (let priority = 0; priority < wasm.PRIORITIES; priority++) {
      const room = isIdle ? link.bandwidth : this.room(link, priority, holdings);
      floats[first + priority * this.links.length] = Math.max(0, room);
    }
  }

  /** A sweep never leaves its AS, so areas need not be told apart between ASes. */
  private domainOf(link: TopologyLink): number {
    const area = areaOf(link) ?? '';
    return this.domains.get(area) ?? this.domains.set(area, this.domains.size + 1).size;
  }

  private ban(link: TopologyLink, change: number): void {
    this.engine.words[this.at.links + (this.linkNumber(link) * wasm.LINK_SIZE + wasm.LINK_BANS) / 4]! +=
      change;
  }
}
