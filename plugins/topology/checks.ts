// The range and canonical form of every attribute.
import { isIpv6, PcepError, quote } from 'pcepkit';
import type { LabelRange, LanSid, LinkAttributes, NodeAttributes } from './elements.js';
import { LAST_LABEL } from './labels.js';
import { canonicalAddress, canonicalArea, canonicalPrefix } from './prefix.js';

/** What a value must be, and a function that gives its canonical form or undefined. */
export type Rule = readonly [expected: string, accept: (value: unknown) => unknown];

const between = (min: number, max: number, what = `a number from ${min} to ${max}`): Rule => [
  what,
  (value) => (typeof value === 'number' && value >= min && value <= max ? value : undefined),
];

const whole = (min: number, max: number): Rule => [
  `a whole number from ${min} to ${max}`,
  (value) => (Number.isInteger(value) ? between(min, max)[1](value) : undefined),
];

const written = (what: string, canonical: (text: string) => string | undefined): Rule => [
  what,
  (value) => (typeof value === 'string' ? canonical(value) : undefined),
];

const listOf = ([what, accept]: Rule, length?: number): Rule => [
  `a list${length ? ` of ${length}` : ''}, each ${what}`,
  (value) => {
    if (!Array.isArray(value) || value.length !== (length ?? value.length)) return undefined;
    const items = value.map(accept);
    if (items.includes(undefined)) return undefined;
    return length ? items : [...new Set(items)];
  },
];

const u32 = whole(0, 0xffffffff);
const label = whole(16, LAST_LABEL);
const text = written('text', (value) => value);
const address = written('an IP address', canonicalAddress);
const srv6Sid = written('an IPv6 address', (value) => (isIpv6(value) ? canonicalAddress(value) : undefined));
const area = written('an area such as 0.0.0.1 or 49.0001', canonicalArea);
const truth: Rule = [
  'true or false',
  (value: unknown): unknown => (typeof value === 'boolean' ? value : undefined),
];
const amount = between(0, 0xffffffff);
const bitRate = between(0, Infinity, 'a number of bits per second');

const labelRange: Rule = [
  `a start and a size within the labels 16 to ${LAST_LABEL}`,
  (value) => {
    const { start, size } = (value ?? {}) as LabelRange;
    return label[1](start) && whole(1, LAST_LABEL + 1 - start)[1](size) ? { start, size } : undefined;
  },
];

const lanSid: Rule = [
  `a neighbour and a sid from 16 to ${LAST_LABEL}`,
  (value) => {
    const { neighbour, sid } = (value ?? {}) as LanSid;
    return text[1](neighbour) && label[1](sid) ? { neighbour, sid } : undefined;
  },
];

export const NODE_RULES: Record<keyof NodeAttributes, Rule> = {
  name: text,
  routerId: address,
  igpId: written('text', (value) => canonicalAddress(value) ?? (value.toLowerCase() || undefined)),
  pseudonode: truth,
  overloaded: truth,
  addresses: listOf(address),
  prefixes: listOf(written('a prefix such as 198.51.100.0/24', canonicalPrefix)),
  as: u32,
  areas: listOf(area),
  sid: label,
  srgb: listOf(labelRange),
  msd: whole(1, 255),
  srv6Sid,
  latitude: between(-90, 90),
  longitude: between(-180, 180),
};

export const LINK_RULES: Record<keyof LinkAttributes, Rule> = {
  name: text,
  up: truth,
  igpMetric: amount,
  teMetric: amount,
  delay: amount,
  delayVariation: amount,
  loss: between(0, 100),
  bandwidth: bitRate,
  unreserved: listOf(bitRate, 8),
  adminGroup: u32,
  srlgs: listOf(u32),
  sourceAddresses: listOf(address),
  targetAddresses: listOf(address),
  sourceInterface: u32,
  targetInterface: u32,
  sid: label,
  lanSids: listOf(lanSid),
  srv6Sid,
  area,
};

function checked<T extends object>(rules: Record<string, Rule>, attributes: T, owner: () => string): T {
  const result: Record<string, unknown> = {};
  for (const [key, value] of Object.entries(attributes)) {
    if (!Object.hasOwn(rules, key)) {
      const known = Object.keys(rules).join(', ');
      throw new PcepError('bad-topology', `${owner()} has no attribute ${quote(key)}; it has ${known}`);
    }
    const [expected, accept] = rules[key]!;
    result[key] = value === undefined ? undefined : accept(value);
    if (value !== undefined && result[key] === undefined) {
      throw new PcepError('bad-topology', `${key} of ${owner()} must be ${expected}, not ${quote(value)}`);
    }
  }
  return result as T;
}

export const NODE_KEYS = Object.keys(NODE_RULES) as readonly (keyof NodeAttributes)[];
export const LINK_KEYS = Object.keys(LINK_RULES) as readonly (keyof LinkAttributes)[];

/** The attributes in canonical form. Throws `bad-topology`, naming the node `id`, for one that is out of range. */
export function checkNode(id: string, attributes: NodeAttributes): NodeAttributes {
  return checked(NODE_RULES, attributes, () => `node ${quote(id)}`);
}

/** Checks the attributes of a link, as {@link checkNode} does those of a node. */
export function checkLink(source: string, target: string, attributes: LinkAttributes): LinkAttributes {
  return checked(LINK_RULES, attributes, () => `the link from ${quote(source)} to ${quote(target)}`);
}
