// A request as it stands at this PCE: which of its ends and domains are ours.
import { find, hasFlag, type PcepObject, type Session } from 'pcepkit';
import { type Domain, formatDomain, holdsNode } from 'pcepkit/domain';
import { Iro, type PathRequest } from 'pcepkit/paths';
import type { TopologyNode } from 'pcepkit/topology';
import { Vspt } from './codecs.js';
import type { Station } from './station.js';
import { domainOfNode, impliedStretch, type Stretch, stretchesOf } from './stretches.js';

/** Our part of a sequence. */
export interface Turn {
  /** The domain that the path comes from. */
  readonly before: Domain | undefined;
  /** Our domains, which follow one another. */
  readonly run: readonly Stretch[];
  readonly rest: readonly Stretch[];
}

export class Job {
  readonly vspt: boolean;
  /** Each end, if it is in a domain of ours. */
  readonly source: TopologyNode | undefined;
  readonly destination: TopologyNode | undefined;
  /** The PCEs that the request names or has been through. */
  readonly chain: readonly string[];

  constructor(
    readonly station: Station,
    readonly request: PathRequest,
    readonly session: Session,
    chain: readonly string[],
  ) {
    const { source, destination } = request.endPoints;
    this.vspt = hasFlag(request.rp, Vspt);
    const meant = station.computer.sourceOf({ source, session });
    this.source = this.vspt ? undefined : this.ours(meant?.id ?? source);
    this.destination = this.ours(destination);
    // The PCEs that only led the request to its source may yet have a part in the path.
    this.chain = this.source ? chain.slice(Math.max(chain.indexOf(station.id), 0)) : chain;
  }

  /** The PCE that the request itself puts after us. */
  get successor(): string | undefined {
    return this.station.relay.successor(this.chain);
  }

  /** Whether the request needs no other PCE, or gives no clue which one could help. */
  get isLocal(): boolean {
    const { station, request } = this;
    if (this.vspt || this.successor) return false;
    const stretches = this.stretches(request.objects);
    const allOurs = stretches.every(({ domain }) => station.owns(domain));
    if (this.source) return allOurs && (!!this.destination || !station.hasParent);
    const home = this.home(stretches);
    return (
      !home ||
      station.owns(home) ||
      (allOurs && !!station.topology.find(request.endPoints.source) && !!this.destination)
    );
  }

  /** The domains of the IRO alone. */
  listed(objects: readonly PcepObject[]): Stretch[] {
    const { source, station } = this;
    const ingress = source && station.domains.find((one) => holdsNode(one, source));
    return stretchesOf(station.topology, find(objects, Iro)?.subobjects ?? [], ingress, station.domains[0]!);
  }

  /** A sequence that ends with us also gets the domain that the destination or the next PCE is in. */
  stretches(objects: readonly PcepObject[]): Stretch[] {
    const { station, destination } = this;
    const stretches = this.listed(objects);
    // RFC 5441 §4.1: the sequence may be a matter of configuration, and in no IRO.
    if (this.vspt && !stretches.length) {
      const own = station.domains.find((one) => destination && holdsNode(one, destination));
      stretches.push(impliedStretch(own ?? station.domains[0]!, undefined));
    }
    const last = stretches.at(-1);
    if (!last || !station.owns(last.domain) || destination) return stretches;
    const next = station.neighbours.all.find(({ id }) => id === this.successor);
    const beyond = station.topology.find(this.request.endPoints.destination);
    const domain = next?.domains[0] ?? (beyond && domainOfNode(beyond, last.domain));
    return domain ? [...stretches, impliedStretch(domain, last)] : stretches;
  }

  /** The domain whose PCE must act now. */
  due(stretches: readonly Stretch[]): Domain | undefined {
    return this.source || this.vspt ? stretches[this.position(stretches)]!.domain : this.home(stretches);
  }

  /** Undefined if it is another PCE's turn. */
  turn(stretches: readonly Stretch[]): Turn | undefined {
    const { station } = this;
    const start = this.position(stretches);
    if (!(this.source || this.vspt) || !station.owns(stretches[start]!.domain)) return undefined;
    const end = stretches.findIndex(({ domain }, i) => i > start && !station.owns(domain));
    const rest = end < 0 ? [] : stretches.slice(end);
    const again = rest.find(({ domain }) => station.owns(domain));
    if (again)
      throw station.relay.loop(this.chain, `the sequence comes back to ${formatDomain(again.domain)}`);
    return {
      before: stretches[start - 1]?.domain,
      run: stretches.slice(start, end < 0 ? undefined : end),
      rest,
    };
  }

  /** A private address may also be that of a router across the border. */
  private ours(key: string): TopologyNode | undefined {
    const nodes = this.station.topology.findAll(key).filter(this.station.holds);
    return nodes.length === 1 ? nodes[0] : undefined;
  }

  /** The domain of a source that is not ours, as far as we can tell. */
  private home([first]: readonly Stretch[]): Domain | undefined {
    const { topology, domains, neighbours } = this.station;
    const node = topology.find(this.request.endPoints.source);
    const served =
      node && neighbours.all.flatMap((other) => other.domains).find((one) => holdsNode(one, node));
    if (first && node && holdsNode(first.domain, node)) return first.domain;
    return served ?? (node && first ? domainOfNode(node, domains[0]!) : first?.domain);
  }

  /** Where the request has got to. Our relays start the sequence at their own domain; others may leave it whole. */
  private position(stretches: readonly Stretch[]): number {
    const { station, chain } = this;
    if (!this.vspt) return 0;
    const own = stretches.findIndex(({ domain }) => station.owns(domain));
    if (own < 0) return Math.min(1, stretches.length - 1);
    const isOurTurn =
      own <= 1 ||
      !chain.length ||
      station.neighbours.serving(stretches[own - 1]!.domain).some(({ id }) => chain.includes(id));
    return isOurTurn ? own : 1;
  }
}
