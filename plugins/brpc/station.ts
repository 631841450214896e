import { type AnyPlugin, type Pce, PcepError, quote } from 'pcepkit';
import { compute, type Computer } from 'pcepkit/compute';
import { covers, type Domain, holdsNode, parseDomain } from 'pcepkit/domain';
import type { Topology, TopologyNode } from 'pcepkit/topology';
import { type BrpcOptions, checkedId, Neighbours } from './neighbours.js';
import { Relay } from './relay.js';

/** This PCE among the others: what does not change from one request to the next. */
export interface Station {
  readonly id: string;
  readonly domains: readonly Domain[];
  readonly hasParent: boolean;
  readonly computer: Computer;
  readonly topology: Topology;
  readonly neighbours: Neighbours;
  readonly relay: Relay;
  /** Whether we compute paths in all of this domain. */
  owns(domain: Domain): boolean;
  /** Whether a router is in a domain of ours. */
  holds(node: TopologyNode): boolean;
}

export function stationFor(pce: Pce, self: AnyPlugin, options: BrpcOptions): Station {
  if (!options.domains?.length)
    throw new PcepError('bad-option', 'BRPC needs "domains": those that this PCE computes paths in');
  if (!((options.timeoutMs ?? 1) > 0))
    throw new PcepError('bad-option', `timeoutMs must be above 0, not ${quote(options.timeoutMs)}`);
  const id = checkedId(options.id);
  const domains = options.domains.map(parseDomain);
  const neighbours = new Neighbours(pce, self, options);
  const computer = pce.use(compute);
  return {
    id,
    domains,
    hasParent: !!options.parent,
    computer,
    topology: computer.finder.topology,
    neighbours,
    relay: new Relay(id, neighbours, options),
    owns: (domain) => domains.some((one) => covers(one, domain)),
    holds: (node) => domains.some((one) => holdsNode(one, node)),
  };
}
