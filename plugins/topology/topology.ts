import { PcepError, quote } from 'pcepkit';
import { checkLink, checkNode } from './checks.js';
import { Directory } from './directory.js';
import type {
  LinkAttributes,
  NodeAttributes,
  TopologyChange,
  TopologyLink,
  TopologyNode,
} from './elements.js';
import { sidIndexAt } from './labels.js';
import { assignLink, assignNode, LinkRecord, NodeRecord } from './records.js';

/** An array whose holes are filled again, so that indexes stay small however much comes and goes. */
class Slots<T extends { readonly index: number }> {
  readonly items: (T | undefined)[] = [];
  private readonly free: number[] = [];

  add(make: (index: number) => T): T {
    const index = this.free.pop() ?? this.items.length;
    return (this.items[index] = make(index));
  }

  remove({ index }: T): void {
    this.items[index] = undefined;
    this.free.push(index);
  }

  all(): T[] {
    return this.items.filter((item) => item !== undefined);
  }
}

/** Searches from the end, so that taking a hub's links away newest first is linear. */
const drop = <T>(list: T[], item: T): void => void list.splice(list.lastIndexOf(item), 1);

/** A traffic-engineering database: routers, one-way links between them, and the bandwidth booked on those. */
export class Topology {
  private readonly byId = new Map<string, NodeRecord>();
  private readonly nodeSlots = new Slots<NodeRecord>();
  private readonly linkSlots = new Slots<LinkRecord>();
  private readonly directory = new Directory();
  private watchers: readonly ((change: TopologyChange) => void)[] = [];

  /** A new array of every node. */
  nodes(): TopologyNode[] {
    return this.nodeSlots.all();
  }

  /** A new array of every link. */
  links(): TopologyLink[] {
    return this.linkSlots.all();
  }

  /** The node with exactly this id. */
  node(id: string): TopologyNode | undefined {
    return this.byId.get(id);
  }

  /** The one node that {@link Topology.findAll} gives; undefined if there are none or several. */
  find(key: string): TopologyNode | undefined {
    const nodes = this.findAll(key);
    return nodes.length === 1 ? nodes[0] : undefined;
  }

  /** Tries `key` as an id, as an address of a node or an interface, as a name, and inside the prefixes. */
  findAll(key: string): readonly TopologyNode[] {
    const node = this.byId.get(key);
    if (node) return [node];
    const owners = this.directory.owners(key);
    if (owners.length) return owners;
    const named = this.directory.byName.get(key);
    return named.length ? named : this.directory.longestMatch(key);
  }

  /** The nodes that have this address as their own or on an interface. */
  owners(address: string): readonly TopologyNode[] {
    return this.directory.owners(address);
  }

  /** The links that have this canonical address at one end. */
  linksAt(end: 'source' | 'target', address: string): readonly TopologyLink[] {
    return (end === 'source' ? this.directory.bySourceAddress : this.directory.byTargetAddress).get(address);
  }

  /** The nodes whose node SID has this index. ASes may each use the same one. */
  withSidIndex(index: number): readonly TopologyNode[] {
    return this.directory.bySid.get(index);
  }

  /** The nodes and links that have this canonical SRv6 SID. */
  withSrv6Sid(sid: string): readonly (TopologyNode | TopologyLink)[] {
    return this.directory.bySrv6Sid.get(sid);
  }

  /** The nodes that have this canonical `igpId`. */
  withIgpId(igpId: string): readonly TopologyNode[] {
    return this.directory.byIgpId.get(igpId);
  }

  /** The links from one node to another, oldest first. It looks at the end that has fewer. */
  linksBetween(source: TopologyNode, target: TopologyNode): TopologyLink[] {
    return source.outgoing.length <= target.incoming.length
      ? source.outgoing.filter((link) => link.target === target)
      : target.incoming.filter((link) => link.source === source);
  }

  /** The other direction of a link. Parallel links pair up by their interfaces, else in order. */
  reverseOf(link: TopologyLink): TopologyLink | undefined {
    const { source, target, sourceAddresses, sourceInterface } = link;
    const backwards = this.linksBetween(target, source);
    if (source === target) return backwards[backwards.indexOf(link) ^ 1];
    if (!backwards.length) return undefined;
    const forwards = this.linksBetween(source, target);
    if (backwards.length === 1 && forwards.length === 1) return backwards[0];
    const named = (one: TopologyLink): boolean =>
      one.sourceAddresses.length + one.targetAddresses.length > 0 ||
      (one.sourceInterface ?? one.targetInterface) !== undefined;
    if (!named(link)) {
      return backwards.filter((other) => !named(other))[forwards.filter((one) => !named(one)).indexOf(link)];
    }
    return backwards.find(
      (other) =>
        other.targetAddresses.some((address) => sourceAddresses.includes(address)) ||
        other.sourceAddresses.some((address) => link.targetAddresses.includes(address)) ||
        (sourceInterface !== undefined && other.targetInterface === sourceInterface) ||
        (link.targetInterface !== undefined && other.sourceInterface === link.targetInterface),
    );
  }

  /** Calls `watcher` after each change. Returns a function that stops it. */
  watch(watcher: (change: TopologyChange) => void): () => void {
    const own = (change: TopologyChange): void => watcher(change);
    this.watchers = [...this.watchers, own];
    return () => void (this.watchers = this.watchers.filter((other) => other !== own));
  }

  /** Adds a router or a LAN. Throws `bad-topology` if the id is taken or an attribute is out of range. */
  addNode(id: string, attributes: NodeAttributes = {}): TopologyNode {
    if (typeof id !== 'string' || !id)
      throw new PcepError('bad-topology', `a node needs an id, not ${quote(id)}`);
    if (this.byId.has(id)) throw new PcepError('bad-topology', `there is already a node ${quote(id)}`);
    const checked = checkNode(id, attributes);
    const node = this.nodeSlots.add((index) => new NodeRecord(id, index));
    assignNode(node, checked);
    this.byId.set(id, node);
    this.fileNode(node, true);
    this.announce({ type: 'node-added', node });
    return node;
  }

  /** Attributes that are left out stay as they are; undefined puts the default back. */
  changeNode(which: TopologyNode | string, attributes: NodeAttributes): void {
    const node = this.ownNode(which);
    const checked = checkNode(node.id, attributes);
    this.fileNode(node, false);
    const before = assignNode(node, checked);
    this.fileNode(node, true);
    if (Object.keys(before).length) this.announce({ type: 'node-changed', node, before });
  }

  /** Removes a node and its links. */
  removeNode(which: TopologyNode | string): void {
    const node = this.ownNode(which);
    for (const link of [...new Set([...node.outgoing, ...node.incoming])].reverse()) this.removeLink(link);
    this.fileNode(node, false);
    this.byId.delete(node.id);
    this.nodeSlots.remove(node);
    this.announce({ type: 'node-removed', node });
  }

  /** Adds one direction. Links between the same nodes are never merged. */
  addLink(
    from: TopologyNode | string,
    to: TopologyNode | string,
    attributes: LinkAttributes = {},
  ): TopologyLink {
    const [source, target] = [this.ownNode(from), this.ownNode(to)];
    const checked = checkLink(source.id, target.id, attributes);
    const link = this.linkSlots.add((index) => new LinkRecord(source, target, index));
    assignLink(link, checked);
    source.outgoing.push(link);
    target.incoming.push(link);
    this.directory.fileLink(link, true);
    this.announce({ type: 'link-added', link });
    return link;
  }

  /** Attributes that are left out stay as they are; undefined puts the default back. */
  changeLink(which: TopologyLink, attributes: LinkAttributes): void {
    const link = this.ownLink(which);
    const checked = checkLink(link.source.id, link.target.id, attributes);
    this.directory.fileLink(link, false);
    const before = assignLink(link, checked);
    this.directory.fileLink(link, true);
    if (Object.keys(before).length) this.announce({ type: 'link-changed', link, before });
  }

  /** Removes one direction. The way back stays. */
  removeLink(which: TopologyLink): void {
    const link = this.ownLink(which);
    drop(link.source.outgoing, link);
    drop(link.target.incoming, link);
    this.directory.fileLink(link, false);
    this.linkSlots.remove(link);
    this.announce({ type: 'link-removed', link });
  }

  /** Whether a node or a link is still part of this topology. */
  has(element: TopologyNode | TopologyLink): boolean {
    const { items } = element instanceof NodeRecord ? this.nodeSlots : this.linkSlots;
    return element !== undefined && items[element?.index] === element;
  }

  /** Books bits per second on each of `links` at a holding priority. Returns a function that releases them. */
  book(links: Iterable<TopologyLink>, bandwidth: number, holdPriority = 0): () => void {
    if (!(bandwidth >= 0 && bandwidth < Infinity) || (holdPriority & 7) !== holdPriority) {
      throw new PcepError(
        'bad-value',
        `cannot book ${quote(bandwidth)} b/s at priority ${quote(holdPriority)}`,
      );
    }
    const held = [...links].map((link) => this.ownLink(link));
    const add = (link: LinkRecord, sign: number): void => {
      // Whole numbers add and subtract exactly, so a link with no LSP left is exactly empty.
      (link.booked ??= [0, 0, 0, 0, 0, 0, 0, 0])[holdPriority]! += sign * Math.round(bandwidth);
      if (this.has(link)) this.announce({ type: 'link-booked', link });
    };
    for (const link of held) add(link, 1);
    return () => held.splice(0).forEach((link) => add(link, -1));
  }

  /** Bits per second that are booked at this priority or a better one, which is a lower number. */
  booked(link: TopologyLink, priority = 7): number {
    const { booked } = link as LinkRecord;
    let sum = 0;
    if (booked) for (let held = 0; held <= priority; held++) sum += booked[held]!;
    return sum;
  }

  /** Bits per second left for an LSP of this setup priority. Negative on a link that is overbooked. */
  available(link: TopologyLink, setupPriority = 7): number {
    const left = link.bandwidth - this.booked(link, setupPriority);
    // What a router reports already lacks the LSPs that it has signalled, so the two are not added up.
    return Math.min(left, link.unreserved?.[setupPriority] ?? Infinity);
  }

  private fileNode(node: NodeRecord, present: boolean): void {
    this.directory.fileNode(node, sidIndexAt(node, node.sid), present);
  }

  private ownNode(which: TopologyNode | string): NodeRecord {
    const id = typeof which === 'string' ? which : which?.id;
    const node = this.byId.get(id);
    if (node && (node === which || id === which)) return node;
    throw new PcepError('bad-topology', `there is no node ${quote(id)}`);
  }

  private ownLink(link: TopologyLink): LinkRecord {
    if (link && this.linkSlots.items[link.index] === link) return link as LinkRecord;
    throw new PcepError('bad-topology', 'this link is not part of the topology');
  }

  /** Every watcher hears of the change, even if an earlier one throws: a search that missed it would be wrong. */
  private announce(change: TopologyChange): void {
    let failures: unknown[] | undefined;
    for (const watcher of this.watchers) {
      try {
        watcher(change);
      } catch (thrown) {
        (failures ??= []).push(thrown);
      }
    }
    if (failures) throw failures[0];
  }
}
