import { isIpv6, parseAddress } from 'pcepkit';
import type { TopologyLink, TopologyNode } from './elements.js';
import { canonicalAddress, prefixOf } from './prefix.js';

const NONE: readonly never[] = [];

class MultiMap<K, V> {
  private readonly lists = new Map<K, V[]>();

  get(key: K): readonly V[] {
    return this.lists.get(key) ?? NONE;
  }

  file(keys: readonly (K | undefined)[], value: V, present: boolean): void {
    for (const key of keys) {
      if (key === undefined) continue;
      if (present) this.add(key, value);
      else this.remove(key, value);
    }
  }

  /** A value is filed under all its keys at once, so a repeat can only be the last of its list. */
  private add(key: K, value: V): void {
    const list = this.lists.get(key);
    if (!list) this.lists.set(key, [value]);
    else if (list.at(-1) !== value) list.push(value);
  }

  private remove(key: K, value: V): void {
    const list = this.lists.get(key) ?? [];
    const at = list.lastIndexOf(value);
    if (at >= 0) list.splice(at, 1);
    if (!list.length) this.lists.delete(key);
  }
}

/** Finds nodes and links by what they are called on the wire. Private addresses may repeat between ASes. */
export class Directory {
  readonly byName = new MultiMap<string, TopologyNode>();
  readonly byIgpId = new MultiMap<string, TopologyNode>();
  readonly bySid = new MultiMap<number, TopologyNode>();
  readonly bySrv6Sid = new MultiMap<string, TopologyNode | TopologyLink>();
  readonly bySourceAddress = new MultiMap<string, TopologyLink>();
  readonly byTargetAddress = new MultiMap<string, TopologyLink>();
  private readonly byAddress = new MultiMap<string, TopologyNode>();
  private readonly byPrefix = new MultiMap<string, TopologyNode>();
  /** The lengths that prefixes have had, so that a look-up tries no others. */
  private readonly prefixLengths = new Set<number>();

  /** `sidIndex` is what the node's SID is filed under. */
  fileNode(node: TopologyNode, sidIndex: number | undefined, present: boolean): void {
    this.byName.file([node.name], node, present);
    this.byIgpId.file([node.igpId], node, present);
    this.bySid.file([sidIndex], node, present);
    this.bySrv6Sid.file([node.srv6Sid], node, present);
    this.byAddress.file([node.routerId, ...node.addresses], node, present);
    this.byPrefix.file(node.prefixes, node, present);
    for (const prefix of node.prefixes) this.prefixLengths.add(Number(prefix.split('/')[1]));
  }

  fileLink(link: TopologyLink, present: boolean): void {
    this.bySrv6Sid.file([link.srv6Sid], link, present);
    this.bySourceAddress.file(link.sourceAddresses, link, present);
    this.byTargetAddress.file(link.targetAddresses, link, present);
  }

  owners(text: string): readonly TopologyNode[] {
    const exact = this.byAddress.get(text);
    if (exact.length) return exact;
    // An IPv4 address has only one spelling.
    const address = isIpv6(text) ? canonicalAddress(text) : text;
    if (!address) return NONE;
    if (address !== text) return this.owners(address);
    const leaving = this.bySourceAddress.get(address);
    const arriving = this.byTargetAddress.get(address);
    if (!leaving.length && !arriving.length) return NONE;
    return [...new Set([...leaving.map(({ source }) => source), ...arriving.map(({ target }) => target)])];
  }

  longestMatch(address: string): readonly TopologyNode[] {
    if (!this.prefixLengths.size) return NONE;
    for (let length = 8 * (parseAddress(address)?.length ?? -1); length >= 0; length--) {
      if (!this.prefixLengths.has(length)) continue;
      const nodes = this.byPrefix.get(prefixOf(address, length)!);
      if (nodes.length) return nodes;
    }
    return [];
  }
}
