import { isIpv6, parseAddress, PcepError, quote } from 'pcepkit';

/** Which packets get an explicit null label first (RFC 9862 §5.2.2). */
export type ExplicitNull = 'ipv4' | 'ipv6' | 'both' | 'none';

/** What a candidate path may have besides its colour and end point. Not every encoding carries each. */
export interface PolicyFeatures {
  /** The highest wins among a policy's candidate paths. Default: the router's, usually 100. */
  readonly preference?: number;
  /** A label, an SRv6 SID, or `any` for the router to choose. */
  readonly bindingSid?: number | string;
  readonly policyName?: string;
  readonly candidateName?: string;
  /** Tells our candidate paths of one policy apart. Default: a hash of the LSP's name. */
  readonly discriminator?: number;
  /** From 0 to 255. After a change to the topology the lowest is recomputed first. */
  readonly priority?: number;
  readonly explicitNull?: ExplicitNull;
  /** Drop the policy's traffic while it has no valid path. */
  readonly dropUponInvalid?: boolean;
}

/** Who made a candidate path (RFC 9256 §2.3 and §2.4). */
export interface Originator {
  readonly origin: 'pcep' | 'bgp' | 'configuration' | number;
  readonly asn: number;
  readonly address: string;
}

/** The SR policy of an LSP. What its encoding or its router does not tell is undefined. */
export interface Policy extends PolicyFeatures {
  /** The encoding in which its colour was found. */
  readonly encoding?: string;
  readonly colour?: number;
  readonly headEnd?: string;
  readonly endpoint?: string;
  readonly originator?: Originator;
  /** The router is dropping its traffic. */
  readonly dropping?: boolean;
  /** The router does not report the colour, so this is the one that we created the LSP with. */
  readonly assumed?: boolean;
}

/** A candidate path that is to be encoded. */
export interface Candidate extends PolicyFeatures {
  readonly name: string;
  readonly colour: number;
  readonly headEnd: string;
  readonly endpoint: string;
  /** Where the path ends, which is usually the end point. */
  readonly destination: string;
  readonly setupType: number;
  readonly originator: Originator;
  readonly discriminator: number;
}

/** The preference of a candidate path that states none (RFC 9256 §2.7). */
export const DEFAULT_PREFERENCE = 100;

/** FNV-1a, so that the same request gives the same candidate path on every PCE and after a restart. */
export function discriminatorFor(name: string): number {
  return new TextEncoder()
    .encode(name)
    .reduce((hash, octet) => Math.imul(hash ^ octet, 0x0100_0193) >>> 0, 0x811c_9dc5);
}

const isWhole = (value: unknown, min: number, max: number): boolean =>
  Number.isInteger(value) && (value as number) >= min && (value as number) <= max;
const isAddress = (value: unknown): value is string => typeof value === 'string' && !!parseAddress(value);
const word = [
  `a whole number from 0 to ${2 ** 32 - 1}`,
  (value: unknown) => isWhole(value, 0, 2 ** 32 - 1),
] as const;
const address = ['an IP address', isAddress] as const;
const label = [
  '1 to 255 printable ASCII characters',
  (value: unknown) => typeof value === 'string' && /^[ -~]{1,255}$/.test(value),
] as const;

const RULES: Readonly<Partial<Record<keyof Candidate, readonly [string, (value: unknown) => boolean]>>> = {
  name: ['some text', (value) => typeof value === 'string' && value !== ''],
  colour: word,
  endpoint: address,
  destination: address,
  headEnd: address,
  preference: word,
  bindingSid: [
    'a label from 16 to 1048575, an IPv6 address or "any"',
    (value) => value === 'any' || isWhole(value, 16, 0xfffff) || (isAddress(value) && isIpv6(value)),
  ],
  policyName: label,
  candidateName: label,
  discriminator: word,
  priority: ['a whole number from 0 to 255', (value) => isWhole(value, 0, 255)],
  explicitNull: [
    'ipv4, ipv6, both or none',
    (value) => ['ipv4', 'ipv6', 'both', 'none'].includes(value as string),
  ],
  dropUponInvalid: ['true or false', (value) => typeof value === 'boolean'],
};

/** The names of all {@link PolicyFeatures}. */
export const POLICY_FEATURES = [
  'preference',
  'bindingSid',
  'policyName',
  'candidateName',
  'discriminator',
  'priority',
  'explicitNull',
  'dropUponInvalid',
] as const satisfies (keyof PolicyFeatures)[];

/** Throws for a value that no encoding could carry. */
export function checkPolicy(policy: Partial<Candidate>): void {
  for (const [key, [expected, accepts]] of Object.entries(RULES)) {
    const value = policy[key as keyof Candidate];
    const required = key === 'name' || key === 'colour' || key === 'endpoint';
    if ((value !== undefined || required) && !accepts(value))
      throw new PcepError('bad-value', `the ${key} of a policy must be ${expected}, not ${quote(value)}`);
  }
}
