// The stored form of an LSP's labels, and what each router is told of it.
import { isIpv6, type Pce, PcepError, quote } from 'pcepkit';
import { compute } from 'pcepkit/compute';
import type { Hop } from 'pcepkit/paths';
import type { LspState } from 'pcepkit/stateful';
import type { Json, Store } from 'pcepkit/store';
import { topology, type TopologyNode } from 'pcepkit/topology';
import { adjacencyOf, nextHopOf } from './adjacency.js';
import { PCECC } from './codecs.js';
import type { NextHop } from './forwarding.js';
import type { LabelInstruction } from './label-instruction.js';

const PATHS = 'label-paths/';

/** One router of a {@link LabelPath}. */
export interface LabelStop {
  /** The id of its node. */
  readonly router: string;
  /** Its in-label. The ingress has none, nor has a router that is still to choose. */
  readonly label?: number;
  readonly byPcc?: boolean;
  /** The next router. The egress has none. */
  readonly via?: NextHop;
}

/** The labels along one path of an LSP. During make-before-break an LSP has two. */
export interface LabelPath {
  readonly name: string;
  /** Counts the paths of an LSP. */
  readonly generation: number;
  readonly plspId: number;
  readonly source: string;
  readonly destination: string;
  /** From the ingress to the egress. */
  readonly stops: readonly LabelStop[];
}

/** Octets of a name that are not UTF-8 arrive as lone surrogates, which a key cannot hold. */
const escaped = (name: string): string =>
  encodeURIComponent(name.replace(/\p{Cs}/gu, (odd) => JSON.stringify(odd)));

export const lspKey = (ingress: string, name: string): string =>
  `${encodeURIComponent(ingress)}/${escaped(name)}/`;
const pathName = ({ stops, name, generation }: LabelPath): string =>
  lspKey(stops[0]!.router, name) + generation;
export const pathKey = (path: LabelPath): string => PATHS + pathName(path);
export const pathOwner = (path: LabelPath): string => `lsp/${pathName(path)}`;
export const asJson = (path: LabelPath): Json => path as unknown as Json;

export function storedPaths(store: Store, prefix = ''): LabelPath[] {
  return store.entries(PATHS + prefix).map(([key, value]) => {
    const path = value as unknown as LabelPath | null;
    if (Array.isArray(path?.stops) && path.stops.length > 1 && typeof path.name === 'string') return path;
    throw new PcepError('bad-store', `${quote(key)} does not hold the labels of an LSP`);
  });
}

function addressOf({ id, routerId, addresses }: TopologyNode, v6: boolean): string {
  const address = [routerId, ...addresses].find((own) => own && isIpv6(own) === v6);
  if (address) return address;
  throw new PcepError('bad-topology', `node ${quote(id)} has no IPv${v6 ? 6 : 4} address`);
}

/** The path that `hops` give an LSP, with no labels yet. */
export function planPath(pce: Pce, lsp: LspState, ingress: TopologyNode, hops: readonly Hop[]): LabelPath {
  const { name, plspId, destination } = lsp;
  const egress = destination === undefined ? undefined : pce.use(topology).find(destination);
  const { branches, complete } = pce.use(compute).trace(hops, PCECC, ingress, egress);
  const nodes = [ingress, ...branches.map(({ target }) => target)];
  const isChain =
    branches.every(({ source }, i) => source === nodes[i]) && new Set(nodes).size === nodes.length;
  if (!complete || !branches.length || !isChain)
    throw new PcepError('bad-value', `the hops of ${quote(name)} are not one chain of known links`);

  const stops = branches.flatMap((link, i): LabelStop[] => {
    if (link.source.pseudonode) return [];
    const adjacency = adjacencyOf(link, link.target.pseudonode ? branches[i + 1] : link);
    if (adjacency) return [{ router: link.source.id, via: nextHopOf(adjacency) }];
    throw new PcepError('bad-topology', `the next hop of ${quote(link.source.id)} has no address`);
  });
  // Routers tell their role by these two, so they are the routers' own, whatever the LSP was asked for by.
  const v6 = isIpv6(destination!);
  const ends = { source: addressOf(ingress, v6), destination: addressOf(egress!, v6) };
  return { name, generation: 0, plspId, ...ends, stops: [...stops, { router: egress!.id }] };
}

export function sameRoute(a: LabelPath, b: LabelPath): boolean {
  const [one, other] = [a, b].map(({ plspId, stops }) =>
    [plspId, ...stops.map(({ router, via }) => `${router} ${via?.address} ${via?.interfaceId}`)].join('\n'),
  );
  return one === other;
}

export function instructionAt(path: LabelPath, position: number, nextCcId: () => number): LabelInstruction {
  const { plspId, source, destination, stops } = path;
  const { label = 0, byPcc = false, via } = stops[position]!;
  const arriving = position ? { ccId: nextCcId(), label, byPcc } : undefined;
  const out = via && { ccId: nextCcId(), label: stops[position + 1]!.label!, via };
  return { ccId: (arriving ?? out)!.ccId, plspId, source, destination, in: arriving, out };
}

/** Names an LSP throughout the network (RFC 9050 §5.5.1). */
export const tunnelOf = ({ source, plspId }: Pick<LabelPath, 'source' | 'plspId'>): string =>
  `${source} ${plspId}`;

export const keyAt = (path: LabelPath, position: number): string =>
  instructionKey(instructionAt(path, position, () => 0));

export const instructionKey = (instruction: LabelInstruction): string =>
  [tunnelOf(instruction), instruction.in?.label, instruction.out?.label, instruction.out?.via?.address].join(
    ' ',
  );
