// The objects behind TopologyNode and TopologyLink.
import type {
  LabelRange,
  LanSid,
  LinkAttributes,
  NodeAttributes,
  TopologyLink,
  TopologyNode,
} from './elements.js';

const NONE: readonly never[] = Object.freeze([]);

export class NodeRecord implements TopologyNode {
  name: string | undefined = undefined;
  routerId: string | undefined = undefined;
  igpId: string | undefined = undefined;
  pseudonode = false;
  overloaded: boolean | undefined = undefined;
  addresses: readonly string[] = NONE;
  prefixes: readonly string[] = NONE;
  as: number | undefined = undefined;
  areas: readonly string[] = NONE;
  sid: number | undefined = undefined;
  srgb: readonly LabelRange[] | undefined = undefined;
  msd: number | undefined = undefined;
  srv6Sid: string | undefined = undefined;
  latitude: number | undefined = undefined;
  longitude: number | undefined = undefined;
  readonly outgoing: LinkRecord[] = [];
  readonly incoming: LinkRecord[] = [];

  constructor(
    readonly id: string,
    readonly index: number,
  ) {}

  /** Links and nodes refer to each other, so JSON names a node by its id. */
  toJSON(): string {
    return this.id;
  }
}

export class LinkRecord implements TopologyLink {
  name: string | undefined = undefined;
  up = true;
  igpMetric = 1;
  teMetric = 1;
  delay = 0;
  delayVariation = 0;
  loss = 0;
  bandwidth = Infinity;
  unreserved: readonly number[] | undefined = undefined;
  adminGroup = 0;
  srlgs: readonly number[] = NONE;
  sourceAddresses: readonly string[] = NONE;
  targetAddresses: readonly string[] = NONE;
  sourceInterface: number | undefined = undefined;
  targetInterface: number | undefined = undefined;
  sid: number | undefined = undefined;
  lanSids: readonly LanSid[] | undefined = undefined;
  srv6Sid: string | undefined = undefined;
  area: string | undefined = undefined;
  ownTeMetric = false;
  /** Bits per second, by holding priority. */
  booked: number[] | undefined = undefined;

  constructor(
    readonly source: NodeRecord,
    readonly target: NodeRecord,
    readonly index: number,
  ) {}
}

export const BLANK_NODE = new NodeRecord('', -1);
export const BLANK_LINK = new LinkRecord(BLANK_NODE, BLANK_NODE, -1);

const same = (a: unknown, b: unknown): boolean =>
  a === b || (typeof a === 'object' && JSON.stringify(a) === JSON.stringify(b));

/** Undefined puts the default back. Gives the earlier values of what changed. */
function assign<T extends object>(record: T, blank: T, attributes: Partial<T>): Partial<T> {
  const before: Partial<T> = {};
  for (const key of Object.keys(attributes) as (keyof T)[]) {
    const value = attributes[key] ?? blank[key];
    if (same(record[key], value)) continue;
    before[key] = record[key];
    record[key] = value;
  }
  return before;
}

export function assignNode(node: NodeRecord, attributes: NodeAttributes): NodeAttributes {
  return assign(node, BLANK_NODE, attributes);
}

export function assignLink(link: LinkRecord, attributes: LinkAttributes): LinkAttributes {
  if ('teMetric' in attributes) link.ownTeMetric = attributes.teMetric !== undefined;
  if (link.ownTeMetric) return assign(link, BLANK_LINK, attributes);
  const teMetric = 'igpMetric' in attributes ? attributes.igpMetric : link.igpMetric;
  return assign(link, BLANK_LINK, { ...attributes, teMetric });
}
