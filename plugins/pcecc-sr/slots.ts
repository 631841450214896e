// The places in a topology that can hold a SID, and which of the SIDs there are ours.
import { adjacencyOf } from 'pcepkit/pcecc';
import {
  labelAt,
  lanAdjacencies,
  sidIndexAt,
  type Topology,
  type TopologyLink,
  type TopologyNode,
} from 'pcepkit/topology';
import type { Fec } from './fec.js';
import { keyOf } from './records.js';

/** A router, or one of its adjacencies. SIDs are indexes for the first and labels for the second. */
export interface Slot {
  readonly node: TopologyNode;
  readonly link?: TopologyLink;
  /** Across a LAN, the way out. */
  readonly exit?: TopologyLink;
  /** Undefined if no FEC names it alone. */
  readonly fec: Fec | undefined;
  /** The SID that a file, PCEP-LS or the application gave it. */
  readonly given: number | undefined;
  /** The SID that we have put there. */
  readonly shown: number | undefined;
}

type Place = Pick<Slot, 'node' | 'link' | 'exit'>;

function sidAt({ node, link, exit }: Place): number | undefined {
  if (!link) return sidIndexAt(node, node.sid);
  return exit ? lanAdjacencies(link).find((one) => one.exit === exit)?.sid : link.sid;
}

function placesOf(node: TopologyNode): Place[] {
  const adjacencies = node.outgoing.flatMap((link): Place[] => {
    if (!link.target.pseudonode) return link.target === node ? [] : [{ node, link }];
    const exits = link.target.outgoing.filter(({ target }) => target !== node && !target.pseudonode);
    return exits.map((exit) => ({ node, link, exit }));
  });
  return [{ node }, ...adjacencies];
}

export class Slots {
  /**
   * What we last wrote to each place. It outlasts the writing: PCEP-LS puts back what it found under a SID
   * that a router has withdrawn.
   */
  private readonly written = new WeakMap<object, WeakMap<object, number>>();

  constructor(private readonly network: Topology) {}

  all(): Slot[] {
    return this.network.nodes().flatMap((node) => (node.pseudonode ? [] : this.of(node)));
  }

  /** Makes a SID usable for path computation, or with undefined takes ours away. */
  show(slot: Slot, sid: number | undefined): void {
    const { node, link, exit } = slot;
    if (slot.given !== undefined || slot.shown === sid) return;
    if (sid !== undefined)
      this.written.set(
        link ?? node,
        (this.written.get(link ?? node) ?? new WeakMap()).set(exit ?? node, sid),
      );
    if (!link) return this.network.changeNode(node, { sid: sid === undefined ? sid : labelAt(node, sid) });
    if (!exit) return this.network.changeLink(link, { sid });
    const neighbour = exit.target.id;
    const others = (link.lanSids ?? []).filter((other) => other.neighbour !== neighbour);
    const lanSids = sid === undefined ? others : [...others, { neighbour, sid }];
    this.network.changeLink(link, { lanSids: lanSids.length ? lanSids : undefined });
  }

  private of(node: TopologyNode): Slot[] {
    const places = placesOf(node);
    const fecs = places.map(({ link, exit }) => (link ? adjacencyOf(link, exit) : node.routerId));
    const keys = fecs.map((fec) => fec && keyOf(node.id, fec));
    return places.map((place, i) => {
      const sid = sidAt(place);
      const ours = sid === this.written.get(place.link ?? node)?.get(place.exit ?? node);
      const fec = keys.indexOf(keys[i]) === keys.lastIndexOf(keys[i]) ? fecs[i] : undefined;
      return { ...place, fec, given: ours ? undefined : sid, shown: ours ? sid : undefined };
    });
  }
}
