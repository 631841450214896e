// A router as descriptors name it, and the attributes that all reports about it add up to.
import { isIpv6, parseAddress } from 'pcepkit';
import { labelAt, type NodeAttributes, type TopologyNode } from 'pcepkit/topology';
import type { NodeName } from './descriptors.js';
import { merged, type Overlay } from './overlay.js';
import { byTrust, type Report } from './source.js';
import { Tally } from './tally.js';

/** A node of the topology, and the names under which it is reported. */
export interface Anchor {
  readonly node: TopologyNode;
  /** It was not there before it was reported. */
  readonly learned: boolean;
  readonly overlay: Overlay<NodeAttributes>;
  readonly identities: Set<Identity>;
}

/** One AS and IGP router ID. The area is no part of it, so that a border router is one node. */
export class Identity {
  readonly nodeReports = new Set<Report>();
  readonly linkReports = new Set<Report>();
  readonly prefixReports = new Set<Report>();
  /** Counted, so that a node's attributes do not take a walk over its links. */
  readonly areas = new Tally<string>();
  /** Its router IDs in its own reports, and in those of the links that lead to it. */
  readonly routerIds = [new Tally<string>(), new Tally<string>()] as const;
  /** The router ID that it was last matched by. */
  routerId: string | undefined;
  anchor: Anchor | undefined;
  readonly address: string | undefined;

  constructor(readonly name: NodeName) {
    this.address = parseAddress(name.igpId) && name.igpId;
  }

  reportsLike({ facts }: Pick<Report, 'facts'>): Set<Report> {
    if (facts.node) return this.nodeReports;
    return facts.link ? this.linkReports : this.prefixReports;
  }

  get isUnused(): boolean {
    return !(this.nodeReports.size + this.linkReports.size + this.prefixReports.size);
  }
}

const nodeReportsOf = (identities: readonly Identity[]): Report[] =>
  identities.flatMap(({ nodeReports }) => [...nodeReports]).sort(byTrust);

/** The main one first. What neighbours say counts only until the router has given an address of its own. */
export function routerIdsOf(identities: readonly Identity[]): string[] {
  const stated = nodeReportsOf(identities).map(({ facts }) => facts.routerIds[0]!);
  const hasSpoken = identities.some(
    ({ routerIds: [own], address, nodeReports }) => own.size || (address && nodeReports.size),
  );
  const counted = identities
    .flatMap(({ routerIds }) => routerIds[hasSpoken ? 0 : 1].keys())
    .sort((a, b) => +isIpv6(a) - +isIpv6(b));
  const best = stated.find(({ length }) => length) ?? counted;
  const addresses = identities.flatMap(({ address }) => address ?? []);
  const main = best.find((id) => id === identities[0]!.address) ?? best[0] ?? [];
  return [...new Set([main, ...stated, counted, addresses].flat())];
}

/** The SID on the router ID, or else on another host address. */
function nodeSidOf(prefixes: readonly Report[], { routerId, srgb }: NodeAttributes): number | undefined {
  const hosts = prefixes.filter(({ facts }) => facts.sid).sort(byTrust);
  const own = hosts.find(({ descriptors }) => descriptors.prefix!.startsWith(`${routerId}/`));
  const { label, index } = (own ?? hosts[0])?.facts.sid ?? {};
  return index === undefined ? label : labelAt({ srgb }, index);
}

/** All that the routers say about a node. */
export function learnedAbout({ node, overlay, identities: named }: Anchor): NodeAttributes {
  const identities = [...named];
  if (!identities.length) return {};
  const reports = nodeReportsOf(identities);
  const stated = merged([
    ...reports.map(({ facts }) => facts.node!),
    { areas: identities.flatMap(({ areas }) => areas.keys()) },
  ]);
  const as = identities.find(({ name }) => name.as !== undefined)?.name.as;
  const igpId = identities.find(({ name }) => name.pseudonode)?.name.igpId;
  // The subnet of a LAN is no place for a path to end.
  if (igpId) return { name: stated.name, areas: stated.areas, as, igpId, pseudonode: true };

  const [routerId, ...others] = routerIdsOf(identities);
  const displaced = routerId && overlay.own(node, 'routerId');
  const prefixes = identities.flatMap(({ prefixReports }) => [...prefixReports]);
  return {
    ...stated,
    as,
    routerId,
    igpId: identities.find(({ name }) => name.igpId !== routerId)?.name.igpId,
    addresses: displaced && displaced !== routerId ? [...others, displaced] : others,
    prefixes: prefixes.flatMap(({ facts }) => facts.prefix ?? []),
    sid: nodeSidOf(prefixes, { routerId, srgb: stated.srgb ?? overlay.own(node, 'srgb') }),
  };
}
