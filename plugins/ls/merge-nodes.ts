import type { Topology, TopologyNode } from 'pcepkit/topology';
import { type Anchor, type Identity, learnedAbout } from './identity.js';
import { igpIdOf } from './names.js';
import { Overlay } from './overlay.js';

/** Runs a change of the topology, which is complete even if a watcher throws. */
export type Guard = (change: () => void) => void;

/** Finds or makes the node for each identity, and keeps its attributes up to date. */
export class NodeMerger {
  private readonly anchors = new Map<TopologyNode, Anchor>();
  private readonly dirty = new Set<Anchor>();
  /** A node of a file that has no address is published under an ID made from its name. */
  private readonly byMadeUpId = new Map<string, string>();

  constructor(
    private readonly topology: Topology,
    private readonly guard: Guard,
  ) {
    for (const node of topology.nodes()) if (!node.routerId) this.byMadeUpId.set(igpIdOf(node), node.id);
  }

  /** The application may have removed it. */
  isPresent(anchor: Anchor | undefined): boolean {
    return !!anchor && this.topology.node(anchor.node.id) === anchor.node;
  }

  /** Says whether the identity now has another node. */
  place(identity: Identity): boolean {
    const before = identity.anchor;
    const isAlone = before?.learned && before.identities.size === 1 && before.identities.has(identity);
    const own = isAlone && this.isPresent(before) ? before.node : undefined;
    const node = this.match(identity, own) ?? own;
    const moved = !node || node !== before?.node;
    if (moved) {
      this.release(identity);
      identity.anchor = node ? (this.anchors.get(node) ?? this.anchor(node, false)) : this.create(identity);
    }
    identity.anchor!.identities.add(identity);
    // At once, since the next identity is matched against this one's AS and router ID.
    this.write(identity.anchor!);
    return moved;
  }

  /** Leaves one identity on the node of `changed`, if it can the one that named it. Gives those to place again. */
  takeApart(changed: Identity): Identity[] {
    const anchor = changed.anchor!;
    const others = [...anchor.identities].filter((one) => one !== changed);
    if (!others.length || !this.isPresent(anchor)) return [changed];
    const all = [...others, changed];
    const keeper = all.find(({ name }) => name.igpId === anchor.node.id) ?? others[0]!;
    const leaving = all.filter((one) => one !== keeper);
    for (const one of leaving) anchor.identities.delete(one);
    this.write(anchor);
    return keeper === changed ? [changed, ...leaving] : leaving;
  }

  release(identity: Identity): void {
    const { anchor } = identity;
    if (!anchor) return;
    anchor.identities.delete(identity);
    this.dirty.add(anchor);
  }

  touch({ anchor }: Identity): void {
    this.dirty.add(anchor!);
  }

  /** A learned node that the application has linked to is now the application's. */
  commit(): void {
    for (const anchor of this.dirty) {
      const { node, learned, identities } = anchor;
      if (!identities.size) this.anchors.delete(node);
      if (!this.isPresent(anchor)) continue;
      if (identities.size || !learned || node.outgoing.length + node.incoming.length) this.write(anchor);
      else this.guard(() => this.topology.removeNode(node));
    }
    this.dirty.clear();
  }

  private match(identity: Identity, except: TopologyNode | undefined): TopologyNode | undefined {
    const { topology } = this;
    const { name, routerId = name.igpId } = identity;
    const known = (key: string): (TopologyNode | undefined)[] => [
      ...topology.owners(key).filter((node) => node.routerId === key),
      ...topology.withIgpId(key),
      ...topology.owners(key).filter((node) => node.addresses.includes(key)),
      topology.node(this.byMadeUpId.get(key) ?? key),
    ];
    // A router ID that only a neighbour gave is worth less than the IGP's own name for the router.
    const keys = identity.routerIds[0].size ? [routerId, name.igpId] : [name.igpId, routerId];
    const nodes = [...new Set(keys)].flatMap(known).filter((node) => node && node !== except);
    return (
      nodes.find((node) => node!.as === name.as) ??
      nodes.find((node) => node!.as === undefined || name.as === undefined)
    );
  }

  private create({ name: { igpId, as, pseudonode } }: Identity): Anchor {
    let id = igpId;
    while (this.topology.node(id)) id += `@${as ?? ''}`;
    this.guard(() => this.topology.addNode(id, { pseudonode }));
    return this.anchor(this.topology.node(id)!, true);
  }

  private anchor(node: TopologyNode, learned: boolean): Anchor {
    const anchor: Anchor = { node, learned, overlay: new Overlay(), identities: new Set() };
    this.anchors.set(node, anchor);
    return anchor;
  }

  private write(anchor: Anchor): void {
    const changes = anchor.overlay.changes(anchor.node, learnedAbout(anchor));
    if (Object.keys(changes).length) this.guard(() => this.topology.changeNode(anchor.node, changes));
  }
}
