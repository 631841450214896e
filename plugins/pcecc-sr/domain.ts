// The routers that speak PCECC-SR, as the PCE sees them.
import type { Pce, Session } from 'pcepkit';
import { type Channel, pcecc, type Routers } from 'pcepkit/pcecc';
import { type Store, store } from 'pcepkit/store';
import { sidIndexAt, type Topology, topology, type TopologyNode } from 'pcepkit/topology';
import { PLUGIN, routerIdsIn } from './capability.js';
import { type Fec, fecText } from './fec.js';
import { type SidInstruction, valueOf } from './instruction.js';
import { nodeKey, type SidRecord } from './records.js';

/** A router that has synchronised. If its session has ended, it still forwards by what it holds. */
export interface Member {
  readonly node: TopologyNode;
  readonly session: Session;
}

export const pairText = (fec: Fec, sid: number | undefined): string => `${fecText(fec)} ${sid}`;

/** The SID of an instruction as a record has it, in whichever form the router reported it. */
export function sidOf({ fec, cci }: SidInstruction, node: TopologyNode): number | undefined {
  return typeof fec === 'string' && cci.absolute ? sidIndexAt(node, valueOf(cci)) : valueOf(cci);
}

export class Domain {
  private readonly routers: Routers;
  private readonly network: Topology;
  private readonly store: Store;
  /** The router IDs that we put into the topology. */
  private readonly learned = new WeakMap<TopologyNode, string>();

  constructor(
    pce: Pce,
    readonly channel: Channel<SidInstruction>,
    private readonly srgbSize: number,
  ) {
    this.routers = pce.use(pcecc).routers;
    this.network = pce.use(topology);
    this.store = pce.use(store);
  }

  members(): Member[] {
    return [...this.routers.sessions].flatMap(([id, session]) =>
      session.negotiated(PLUGIN) ? [{ node: this.network.node(id)!, session }] : [],
    );
  }

  /** The session of a router that can be instructed now. */
  ready({ id }: TopologyNode): Session | undefined {
    const session = this.routers.ready(id);
    return session?.negotiated(PLUGIN) ? session : undefined;
  }

  sizeOf({ srgb }: TopologyNode): number {
    return srgb?.reduce((sum, { size }) => sum + size, 0) ?? this.srgbSize;
  }

  /** The SIDs that a router has acknowledged, each as {@link pairText} gives it. */
  holdings({ node, session }: Member): Set<string> {
    const held = [...this.channel.held(session).values()].filter(({ cci }) => !cci.mtId && !cci.algorithm);
    return new Set(held.map((instruction) => pairText(instruction.fec, sidOf(instruction, node))));
  }

  /** What a router has chosen for a FEC of its own. */
  choice(node: TopologyNode, fec: Fec): { readonly sid: number | undefined } | undefined {
    const session = this.ready(node);
    for (const held of session ? this.channel.held(session).values() : [])
      if (held.cci.byPcc && fecText(held.fec) === fecText(fec))
        return { sid: sidOf(held, node) || undefined };
    return undefined;
  }

  /** §5.4: a node that has no router ID gets the one from its Open, else its session's address, else its last. */
  learnRouterIds(): void {
    for (const node of this.network.nodes()) {
      if (node.pseudonode || node.routerId !== (node.routerId && this.learned.get(node))) continue;
      const session = this.ready(node);
      const own = session?.peer === session?.address ? session?.address : undefined;
      const stored = (this.store.get(nodeKey(node.id)) as unknown as SidRecord | undefined)?.fec as string;
      const routerId = (session && routerIdsIn(session.peerOpen)[0]) ?? own ?? node.routerId ?? stored;
      if (!routerId || routerId === node.routerId) continue;
      if (this.network.owners(routerId).some((owner) => owner !== node)) continue;
      this.learned.set(node, routerId);
      this.network.changeNode(node, { routerId });
    }
  }
}
