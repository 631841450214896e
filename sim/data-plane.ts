import { type AnyPlugin, PcepError, quote } from 'pcepkit';
import { lsTlvs } from 'pcepkit/ls';
import { pcecc, type PceccOptions } from 'pcepkit/pcecc';
import { pceccSr } from 'pcepkit/pcecc-sr';
import { store } from 'pcepkit/store';
import type { Topology, TopologyNode } from 'pcepkit/topology';
import { LabelTable } from './label-table.js';
import { type Journey, type Packet, Tracer } from './trace.js';

/** A label table for each router of a network, and the forwarding of packets by those alone. */
export class DataPlane {
  private readonly tables = new Map<TopologyNode, LabelTable>();

  /** `network` is the wiring, addresses, SRGBs and IGP metrics. Its SIDs are never read. */
  constructor(readonly network: Topology) {}

  table(router: string): LabelTable {
    const node = this.nodeOf(router);
    if (!this.tables.has(node)) this.tables.set(node, new LabelTable(node));
    return this.tables.get(node)!;
  }

  /** Plugins for a {@link SimulatedRouter} that a PCE can program. The router starts with an empty table. */
  plugins(router: string, options: PceccOptions = {}): AnyPlugin[] {
    const forwarding = this.table(router);
    const { routerId, addresses, srgb } = forwarding.node;
    forwarding.entries.clear();
    const own = [...(routerId ? [routerId] : []), ...addresses];
    return [store, lsTlvs, pcecc({ forwarding, addresses: own, ...options }), pceccSr({ srgb })];
  }

  /** Forwards a packet from a router, over every ECMP branch and to every output of an entry. */
  trace(from: string, packet: Packet): Journey[] {
    const tracer = new Tracer(this.network, (node, match) => this.tables.get(node)?.entries.get(match));
    tracer.start(this.nodeOf(from), packet);
    return tracer.journeys;
  }

  private nodeOf(router: string): TopologyNode {
    const node = this.network.node(router);
    if (node) return node;
    throw new PcepError('bad-topology', `there is no node ${quote(router)}`);
  }
}
