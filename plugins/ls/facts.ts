// What the attributes of an LS object mean for a topology.
import { type Declared, type Element, findAll, isIpv6, PcepError } from 'pcepkit';
import { bitsPerSecond } from 'pcepkit/paths';
import { checkLink, checkNode, type LinkAttributes, type NodeAttributes } from 'pcepkit/topology';
import type { LsObject } from './codecs.js';
import { type Descriptors, interfaceIds, unusable, valueOf } from './descriptors.js';
import type { Sid } from './fields.js';
import * as tlv from './sub-tlvs.js';
import { attributesOf, sizeOf } from './updates.js';

/** The MSD type that counts MPLS labels. */
export const BASE_MPLS_MSD = 1;
/** A million units of link loss are 3 percent. */
export const LOSS_UNITS_PER_PERCENT = 1e6 / 3;
/** The R flag of a prefix SID in IS-IS (RFC 8667 §2.1.1). */
const READVERTISED = 0x80;
/** Small enough that what several routers say about an element still fits one message to a parent. */
const MAX_FACT_KIB = 16;
/** What a router sends that has no router ID yet. */
const UNSET_IDS = ['0.0.0.0', '::'];

/** Attributes are canonical and in range, and those that the report does not give are absent. */
export interface Facts {
  /** The router IDs of the local node, and of a link's remote node. */
  readonly routerIds: readonly (readonly string[])[];
  readonly node?: NodeAttributes;
  readonly link?: LinkAttributes;
  /** Absent if the node only passes it on from another area or level. */
  readonly prefix?: string;
  /** A prefix SID that can serve as the node SID. */
  readonly sid?: Sid;
}

type Attributes = readonly Element[];

const valuesOf = <T>(
  attributes: Attributes,
  kind: Declared<Element & { readonly value: T }>,
): NonNullable<T>[] => findAll(attributes, kind).map(({ value }) => value!);

const labelOf = ({ label }: Sid): number | undefined => (label === undefined ? label : label & 0xfffff);
const bitRate = (bytesPerSecond: number): number => bitsPerSecond({ bytesPerSecond });
const unlessEmpty = <T>(list: T[]): T[] | undefined => (list.length ? list : undefined);

function given<T extends object>(attributes: T): T {
  const result: Partial<T> = {};
  for (const key in attributes) if (attributes[key] !== undefined) result[key] = attributes[key];
  return result as T;
}

function nodeFacts(attributes: Attributes, { local }: Descriptors): NodeAttributes {
  const msd = valueOf(attributes, tlv.NodeMsd)?.find(({ type }) => type === BASE_MPLS_MSD);
  const srgb = valueOf(attributes, tlv.SrCapabilities)?.ranges;
  const node = {
    name: valueOf(attributes, tlv.NodeName),
    overloaded: local.pseudonode ? undefined : valueOf(attributes, tlv.NodeFlags)?.overload,
    areas: unlessEmpty(valuesOf(attributes, tlv.IsisArea)),
    srgb: srgb?.map(({ start, size }) => ({ start: labelOf({ label: start })!, size })),
    msd: msd?.depth || undefined,
  };
  return checkNode(local.igpId, given(node));
}

function adjacencySids(attributes: Attributes, { remote }: Descriptors): LinkAttributes {
  const sid = valuesOf(attributes, tlv.AdjacencySid)
    .map(labelOf)
    .find((label) => label !== undefined);
  if (!remote!.pseudonode) return { sid };
  const all = valuesOf(attributes, tlv.LanAdjacencySid).map((one) => ({
    neighbour: one.neighbour,
    sid: labelOf(one),
  }));
  // On a LAN, OSPF's plain adjacency SID leads to the designated router, whose ID opens that of the LAN.
  if (remote!.igpId.includes('-')) all.push({ neighbour: remote!.igpId.split('-')[0]!, sid });
  const first = new Map<string, number>();
  for (const { neighbour, sid } of all)
    if (sid !== undefined && !first.has(neighbour)) first.set(neighbour, sid);
  return { lanSids: unlessEmpty([...first].map(([neighbour, sid]) => ({ neighbour, sid }))) };
}

function linkFacts(attributes: Attributes, descriptors: Descriptors): LinkAttributes {
  const { local, remote, interfaces } = descriptors;
  const igp = valueOf(attributes, tlv.IgpMetric);
  const bandwidth = valueOf(attributes, tlv.ReservableBandwidth) ?? valueOf(attributes, tlv.MaxBandwidth);
  const delay = valueOf(attributes, tlv.LinkDelay) ?? valueOf(attributes, tlv.LinkDelayRange)?.min;
  const loss = valueOf(attributes, tlv.LinkLoss);
  const link = {
    name: valueOf(attributes, tlv.LinkName),
    // RFC 9552 §5.3.2.4: a narrow metric has 6 bits.
    igpMetric: igp?.octets === 1 ? igp.metric & 0x3f : igp?.metric,
    teMetric: valueOf(attributes, tlv.TeMetric),
    delay: delay?.microseconds,
    delayVariation: valueOf(attributes, tlv.DelayVariation)?.microseconds,
    loss: loss && (3 * loss.units) / 1e6,
    bandwidth: bandwidth && bitRate(bandwidth),
    unreserved: valueOf(attributes, tlv.UnreservedBandwidth)?.map(bitRate),
    adminGroup: valueOf(attributes, tlv.AdminGroup),
    srlgs: valueOf(attributes, tlv.Srlgs),
    area: local.area,
    ...interfaceIds(attributes, local, remote!),
    ...given(interfaces!),
    ...adjacencySids(attributes, descriptors),
  };
  return checkLink(local.igpId, remote!.igpId, given(link));
}

/** The node SID is the shortest-path SID of a host address that the node has itself. */
function prefixFacts(object: LsObject, { local, prefix, routeType }: Descriptors): Partial<Facts> {
  const attributes = attributesOf(object);
  const sid = valuesOf(attributes, tlv.PrefixSid).find(({ algorithm }) => !algorithm);
  const isIsis = object.protocol === 'isis-l1' || object.protocol === 'isis-l2';
  const readvertised = isIsis && (sid?.flags ?? 0) & READVERTISED;
  if (routeType === 'inter-area' || readvertised || valueOf(attributes, tlv.IgpFlags)?.down) return {};
  const isHost = prefix!.endsWith(isIpv6(prefix!) ? '/128' : '/32');
  if (!sid || !isHost || routeType !== 'intra-area') return { prefix };
  return { prefix, sid: { index: sid.index, label: checkNode(local.igpId, { sid: labelOf(sid) }).sid } };
}

function uncheckedFacts(object: LsObject, descriptors: Descriptors): Facts {
  const attributes = attributesOf(object);
  const routerIds = [
    [...valuesOf(attributes, tlv.LocalIpv4RouterId), ...valuesOf(attributes, tlv.LocalIpv6RouterId)],
    [...valuesOf(attributes, tlv.RemoteIpv4RouterId), ...valuesOf(attributes, tlv.RemoteIpv6RouterId)],
  ].map((ids) => ids.filter((id) => !UNSET_IDS.includes(id)));
  if (descriptors.remote) return { routerIds, link: linkFacts(attributes, descriptors) };
  if (descriptors.prefix) return { routerIds, ...prefixFacts(object, descriptors) };
  return { routerIds, node: nodeFacts(attributes, descriptors) };
}

/** Throws the PCErr for a value that no topology can hold. */
export function factsOf(object: LsObject, descriptors: Descriptors): Facts {
  try {
    const facts = uncheckedFacts(object, descriptors);
    if (sizeOf(facts) <= 1024 * MAX_FACT_KIB) return facts;
    throw unusable(`the attributes that paths depend on have more than ${MAX_FACT_KIB} KiB`);
  } catch (thrown) {
    throw thrown instanceof PcepError && thrown.code === 'bad-topology' ? unusable(thrown.message) : thrown;
  }
}
