// Every key that a node or a link may have in a file, and what it means.
import { LINK_RULES, NODE_RULES, type Rule } from '../checks.js';
import type { LinkAttributes, NodeAttributes } from '../elements.js';
import type { Value } from './draft.js';
import { fold } from './spelling.js';
import * as read from './values.js';
import { lineRate } from './zoo.js';

export interface NodeKeys extends NodeAttributes {
  readonly id?: string;
  /** Two coordinates, which may be degrees or a place in a drawing. */
  readonly pos?: readonly number[];
}

export interface LinkKeys extends LinkAttributes {
  readonly source?: Value;
  readonly target?: Value;
  readonly directed?: boolean;
  readonly reverseSid?: number;
  readonly reverseSrv6Sid?: string;
}

export interface Meaning {
  readonly attribute: string;
  readonly expected: string;
  /** The checked value, or undefined. */
  readonly read: read.Convert;
  /** 0 for our own keys. A key borrowed from other tools gives way to one of a lower rank. */
  readonly rank: number;
  /** The key holds free text, which only sometimes gives the attribute. */
  readonly optional?: boolean;
}

export interface Vocabulary {
  readonly noun: 'node' | 'link';
  /** By folded key. */
  readonly meanings: ReadonlyMap<string, Meaning>;
  /** The keys that a slip is matched against. */
  readonly spellings: readonly string[];
  /** Keys that give a shape to other tools' files and say nothing about the network. */
  readonly silent: readonly string[];
}

/** How to read an attribute, then its other names. */
type Key = readonly [convert: read.Convert, ...synonyms: string[]];
type Borrowed = readonly [key: string, attribute: string, overrides?: Partial<Meaning>];

const anything = (expected: string): Rule => [expected, (value) => value];
const nodeId: Rule = ['text or a number', (value) => value || undefined];

/** D3 replaces the ends of a link with the nodes themselves. */
function end(value: Value): Value | undefined {
  const named = ['id', 'index'].map((name) => value.fields?.find(({ key }) => key === name)?.value);
  return [value, ...named].find((one) => one?.text);
}

const NODE: Record<keyof NodeKeys, Key> = {
  id: [read.verbatim],
  name: [read.verbatim],
  routerId: [read.address],
  igpId: [read.word],
  pseudonode: [read.truth],
  overloaded: [read.truth],
  addresses: [read.listOf(read.address), 'address'],
  prefixes: [read.listOf(read.word), 'prefix'],
  as: [read.asNumber, 'asn', 'asNumber'],
  areas: [read.listOf(read.area), 'area'],
  sid: [read.number, 'nodeSid'],
  srgb: [read.listOf(read.labelRange)],
  msd: [read.number],
  srv6Sid: [read.address, 'endSid'],
  latitude: [read.number, 'lat'],
  longitude: [read.number, 'lon', 'lng', 'long'],
  pos: [read.listOf(read.number)],
};

const LINK: Record<keyof LinkKeys, Key> = {
  source: [end, 'from', 'src'],
  target: [end, 'to', 'dst'],
  directed: [read.truth],
  name: [read.verbatim],
  up: [read.truth],
  igpMetric: [read.number, 'igp'],
  teMetric: [read.number, 'te'],
  delay: [read.delay],
  delayVariation: [read.delay, 'jitter'],
  loss: [read.percent],
  bandwidth: [read.bandwidth, 'bw'],
  unreserved: [read.listOf(read.bandwidth)],
  adminGroup: [read.number],
  srlgs: [read.listOf(read.number), 'srlg'],
  sourceAddresses: [read.listOf(read.address), 'sourceAddress'],
  targetAddresses: [read.listOf(read.address), 'targetAddress'],
  sourceInterface: [read.number],
  targetInterface: [read.number],
  sid: [read.number, 'adjacencySid', 'adjSid'],
  reverseSid: [read.number],
  lanSids: [read.listOf(read.lanSid)],
  srv6Sid: [read.address, 'endXSid'],
  reverseSrv6Sid: [read.address],
  area: [read.area],
};

function vocabulary(
  noun: Vocabulary['noun'],
  keys: Record<string, Key>,
  rules: Record<string, Rule>,
  borrowed: readonly Borrowed[],
  silent: readonly string[],
): Vocabulary {
  const meanings = new Map<string, Meaning>();
  for (const [attribute, [convert, ...synonyms]] of Object.entries(keys)) {
    const [expected, accept] = rules[attribute]!;
    const meaning: Meaning = { attribute, expected, read: (value) => accept(convert(value)), rank: 0 };
    for (const key of [attribute, ...synonyms]) meanings.set(fold(key), meaning);
  }
  borrowed.forEach(([key, attribute, overrides], i) => {
    meanings.set(fold(key), { ...meanings.get(fold(attribute))!, rank: i + 1, ...overrides });
  });
  const singulars = Object.entries(keys).flatMap(([attribute, [, ...synonyms]]) =>
    synonyms.filter((synonym) => synonym.length > 3 && attribute.startsWith(synonym) && synonym !== 'long'),
  );
  return { noun, meanings, spellings: [...Object.keys(keys), ...singulars], silent };
}

/** Keys such as `delay_ms`, which carry the unit of their number. */
function withUnits(keys: string[], units: string[], attribute: 'delay' | 'bandwidth'): Borrowed[] {
  const [, accept] = LINK_RULES[attribute];
  const reader = (unit: string) => (value: Value) =>
    accept(read[attribute]({ at: value.at, text: `${value.text} ${unit}` }));
  return keys.flatMap((key) =>
    units.map((unit): Borrowed => [
      key + unit,
      attribute,
      { read: reader(unit), expected: 'a plain number' },
    ]),
  );
}

const pair = (value: unknown): unknown =>
  Array.isArray(value) && value.length === 2 && !value.includes(undefined) ? value : undefined;

export const NODE_VOCABULARY = vocabulary(
  'node',
  NODE,
  {
    ...NODE_RULES,
    id: nodeId,
    as: ['an AS number such as 64500 or 1.10', NODE_RULES.as[1]],
    srgb: ['label ranges such as "16000-23999"', NODE_RULES.srgb[1]],
    pos: ['two numbers', pair],
  },
  [
    ['pos', 'pos', { rank: 0, optional: true }],
    ['label', 'name', { optional: true }],
  ],
  ['index'],
);

export const LINK_VOCABULARY = vocabulary(
  'link',
  LINK,
  {
    ...LINK_RULES,
    source: anything('the id of a node'),
    target: anything('the id of a node'),
    directed: LINK_RULES.up,
    reverseSid: LINK_RULES.sid,
    reverseSrv6Sid: LINK_RULES.srv6Sid,
    delay: ['0 to 4294967295 microseconds, or a time such as "3.5 ms"', LINK_RULES.delay[1]],
    bandwidth: ['bits per second, such as 1e9, "10G" or "2.5 Gbit/s"', LINK_RULES.bandwidth[1]],
  },
  [
    ['label', 'name', { optional: true }],
    ['id', 'name', { optional: true }],
    ...['metric', 'weight', 'cost'].map((key): Borrowed => [key, 'igpMetric']),
    ...withUnits(['delay', 'latency'], ['us', 'ms'], 'delay'),
    ['latency', 'delay'],
    ...withUnits(['bandwidth', 'capacity', 'bw'], ['bps', 'kbps', 'mbps', 'gbps'], 'bandwidth'),
    ['capacity', 'bandwidth'],
    ['LinkSpeedRaw', 'bandwidth'],
    ...['LinkSpeed', 'LinkLabel', 'LinkType'].map((key): Borrowed => [
      key,
      'bandwidth',
      { read: lineRate, optional: true },
    ]),
  ],
  ['key', 'index'],
);
