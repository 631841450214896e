import { PcepError } from 'pcepkit';
import type { LabelEntry, LabelOutput, RoutedOutput } from 'pcepkit/pcecc';
import { labelAt, type Topology, type TopologyLink, type TopologyNode } from 'pcepkit/topology';
import { createIgp } from './igp.js';
import { hasAddress, type Way, waysTo } from './label-table.js';

/** What became of one copy of a packet, on one ECMP branch. */
export interface Journey {
  /** The ids of the routers that it passed, both ends included. */
  readonly nodes: readonly string[];
  readonly links: readonly TopologyLink[];
  /** The label stack as it arrived at each of `nodes`. */
  readonly stacks: readonly (readonly number[])[];
  /** The same for journeys that are ECMP alternatives. Replication makes it differ. */
  readonly copy: string;
  /** Why it was dropped at its last router. Undefined if it was delivered there. */
  readonly dropped?: string;
}

/** A label stack, top first, or the name of an LSP that starts at the first router. */
export type Packet = readonly number[] | string;

type Lookup = (node: TopologyNode, match: LabelEntry['match']) => LabelEntry | undefined;

const TTL = 255;
const MOST_STEPS = 200_000;
const [IPV4_NULL, IPV6_NULL] = [0, 2];

/** Forwards one packet by the entries that `lookUp` gives. */
export class Tracer {
  readonly journeys: Journey[] = [];
  private readonly igp = createIgp();
  private steps = 0;

  constructor(
    private readonly network: Topology,
    private readonly lookUp: Lookup,
  ) {}

  start(node: TopologyNode, packet: Packet): void {
    const named = typeof packet === 'string';
    const journey = { nodes: [node.id], links: [], stacks: [named ? [] : packet], copy: '' };
    this.read(node, named ? [packet] : packet, journey, TTL);
  }

  private read(
    node: TopologyNode,
    stack: readonly LabelEntry['match'][],
    journey: Journey,
    ttl: number,
  ): void {
    const [top] = stack;
    const rest = stack.slice(1) as number[];
    if (++this.steps > MOST_STEPS) throw new PcepError('work-limit', 'the packet multiplies without end');
    if (top === undefined) return void this.journeys.push(journey);
    if (!ttl) return this.drop(journey, 'its TTL ran out');
    if (top === IPV4_NULL || top === IPV6_NULL) return this.read(node, rest, journey, ttl - 1);
    const outputs = this.lookUp(node, top)?.outputs ?? [];
    if (!outputs.length) return this.drop(journey, `no entry for ${top}`);
    outputs.forEach((output, i) => {
      const copy = outputs.length > 1 ? { ...journey, copy: `${journey.copy}/${i}` } : journey;
      if ('toward' in output) this.route(node, output, rest, copy, ttl - 1);
      else this.emit(node, output, rest, copy, ttl - 1);
    });
  }

  private emit(
    node: TopologyNode,
    { push, via, backups: [backup, ...more] = [] }: LabelOutput,
    rest: number[],
    journey: Journey,
    ttl: number,
  ): void {
    if (!via) return this.read(node, [...push, ...rest], journey, ttl);
    const ways = via.flatMap((hop) => waysTo(node, hop)).filter((way) => way.every(({ up }) => up));
    if (!ways.length && backup) return this.emit(node, { ...backup, backups: more }, rest, journey, ttl);
    if (!ways.length)
      this.drop(journey, `the link to ${via.map(({ address }) => address).join(', ')} is down`);
    for (const way of ways) this.cross(way, [...push, ...rest], journey, ttl);
  }

  private route(
    node: TopologyNode,
    output: RoutedOutput,
    rest: number[],
    journey: Journey,
    ttl: number,
  ): void {
    const { toward, index, lastHop } = output;
    const target = this.network.owners(toward).find((owner) => hasAddress(owner, toward));
    const ways = target ? this.igp(node, target) : [];
    if (!ways.length) this.drop(journey, `no route to ${toward}`);
    for (const way of ways) {
      const next = way.at(-1)!.target;
      const action = next === target ? lastHop : 'swap';
      const label = action === 'swap' ? labelAt(next, index) : toward.includes(':') ? IPV6_NULL : IPV4_NULL;
      if (label === undefined) this.drop(journey, `the SRGB of ${next.id} has no index ${index}`);
      else this.cross(way, action === 'pop' ? rest : [label, ...rest], journey, ttl);
    }
  }

  private cross(way: Way, stack: number[], { nodes, links, stacks, copy }: Journey, ttl: number): void {
    const next = way.at(-1)!.target;
    const journey = {
      nodes: [...nodes, next.id],
      links: [...links, ...way],
      stacks: [...stacks, stack],
      copy,
    };
    this.read(next, stack, journey, ttl);
  }

  private drop(journey: Journey, dropped: string): void {
    this.journeys.push({ ...journey, dropped });
  }
}
