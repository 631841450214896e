// Which node, link or prefix an LS object is about (§9.2.1 to §9.2.7).
import {
  type Declared,
  type Element,
  find,
  formatAddress,
  type Holder,
  PcepError,
  type ValueOf,
} from 'pcepkit';
import { type LinkAttributes, prefixOf } from 'pcepkit/topology';
import {
  LinkDescriptors,
  LocalNodeDescriptors,
  LsErrors,
  type LsObject,
  PrefixDescriptors,
  RemoteNodeDescriptors,
  RoutingUniverse,
} from './codecs.js';
import { isPseudonodeId } from './fields.js';
import {
  AutonomousSystem,
  BgpLsId,
  IgpRouterId,
  IpReachability,
  Ipv4Interface,
  Ipv4Neighbour,
  Ipv6Interface,
  Ipv6Neighbour,
  LinkIds,
  MultiTopology,
  OspfArea,
  OspfRouteType,
} from './sub-tlvs.js';

export interface NodeName {
  readonly igpId: string;
  readonly as: number | undefined;
  readonly area: string | undefined;
  readonly pseudonode: boolean;
}

export type Interfaces = Pick<
  LinkAttributes,
  'sourceAddresses' | 'targetAddresses' | 'sourceInterface' | 'targetInterface'
>;

export interface Descriptors {
  /** Equal for equal descriptors. */
  readonly key: string;
  readonly universe: bigint;
  /** Undefined for a node that is in every topology. */
  readonly mtId: number | undefined;
  readonly local: NodeName;
  readonly remote?: NodeName;
  readonly interfaces?: Interfaces;
  readonly prefix?: string;
  readonly routeType?: ValueOf<typeof OspfRouteType>['value'];
}

/** In characters: an IPv6 address, or 18 octets of an ID of no known kind. It is kept as a key in many places. */
const LONGEST_ID = 39;

export const unusable = (reason: string): PcepError => new PcepError(LsErrors.Processing, reason);

export function valueOf<T>(
  holder: Holder | undefined,
  tlv: Declared<Element & { readonly value: T }>,
): NonNullable<T> | undefined {
  return find(holder, tlv)?.value ?? undefined;
}

type SubTlvs = { readonly tlvs: readonly Element[] } | undefined;

function nodeName(holder: SubTlvs, end: string): NodeName {
  if (!holder) throw unusable(`the first report of an LS-ID needs ${end} node descriptors`);
  const igpId = valueOf(holder, IgpRouterId);
  if (igpId === undefined) throw unusable(`the ${end} node descriptors have no IGP router ID`);
  if (igpId.length > LONGEST_ID) throw unusable(`the ${end} IGP router ID has more than 18 octets`);
  for (const { kind } of [AutonomousSystem, BgpLsId, OspfArea, IgpRouterId, MultiTopology]) {
    if (holder.tlvs.filter((tlv) => tlv.kind === kind).length > 1)
      throw unusable(`the ${end} node descriptors repeat ${kind}`);
  }
  const [as, area] = [valueOf(holder, AutonomousSystem), valueOf(holder, OspfArea)];
  return { igpId, as, area, pseudonode: isPseudonodeId(igpId) };
}

/** §9.2.5: a descriptor names one topology. */
function mtIdOf(holder: SubTlvs): number | undefined {
  const ids = holder?.tlvs.flatMap((tlv) => valueOf([tlv], MultiTopology) ?? []) ?? [];
  if (ids.length > 1) throw unusable(`a descriptor has ${ids.length} multi-topology IDs`);
  return ids[0]?.id;
}

function interfacesOf(holder: SubTlvs, local: NodeName, remote: NodeName): Interfaces {
  // A LAN has no interface. What OSPF gives for that end is the designated router's address.
  const addresses = ({ pseudonode }: NodeName, ...both: (string | undefined)[]): string[] | undefined => {
    const given = pseudonode ? [] : both.filter((address) => address !== undefined);
    return given.length ? given : undefined;
  };
  return {
    sourceAddresses: addresses(local, valueOf(holder, Ipv4Interface), valueOf(holder, Ipv6Interface)),
    targetAddresses: addresses(remote, valueOf(holder, Ipv4Neighbour), valueOf(holder, Ipv6Neighbour)),
    ...interfaceIds(holder, local, remote),
  };
}

export function interfaceIds(holder: Holder | undefined, local: NodeName, remote: NodeName): Interfaces {
  const ids = valueOf(holder, LinkIds);
  return {
    sourceInterface: (!local.pseudonode && ids?.local) || undefined,
    targetInterface: (!remote.pseudonode && ids?.remote) || undefined,
  };
}

function prefixIn(holder: SubTlvs, size: number): string {
  const reach = find(holder, IpReachability);
  if (!reach) throw unusable('the first report of a prefix needs its IP reachability');
  const { length, octets } = reach;
  if (length > 8 * size || octets.length < length / 8 || octets.length > size)
    throw unusable(`${octets.length} octets are no prefix of length ${length} in this family`);
  const address = new Uint8Array(size);
  address.set(octets);
  return prefixOf(formatAddress(address), length)!;
}

const keyOf = ({ as, area, igpId }: NodeName): string => [as, area, igpId].join();

/** Throws the PCErr for descriptors that are missing or make no sense. */
export function descriptorsOf(object: LsObject): Descriptors {
  const universe = find(object, RoutingUniverse)?.identifier ?? 0n;
  const near = find(object, LocalNodeDescriptors);
  const local = nodeName(near, 'local');
  const nodeMtId = mtIdOf(near);
  const key = (...parts: unknown[]): string => [object.kind, universe, keyOf(local), ...parts].join(' ');
  if (object.kind === 'ls-node') return { key: key(nodeMtId), universe, mtId: nodeMtId, local };

  const own = object.kind === 'ls-link' ? find(object, LinkDescriptors) : find(object, PrefixDescriptors);
  const mtId = mtIdOf(own) ?? nodeMtId ?? 0;
  if (object.kind === 'ls-link') {
    const remote = nodeName(find(object, RemoteNodeDescriptors), 'remote');
    const interfaces = interfacesOf(own, local, remote);
    return {
      key: key(mtId, keyOf(remote), ...Object.values(interfaces)),
      universe,
      mtId,
      local,
      remote,
      interfaces,
    };
  }
  const prefix = prefixIn(own, object.kind === 'ls-ipv4-prefix' ? 4 : 16);
  const routeType = valueOf(own, OspfRouteType) ?? 'intra-area';
  return { key: key(mtId, prefix, routeType), universe, mtId, local, prefix, routeType };
}
