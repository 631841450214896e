// Friendly forms of the objects that requests, replies and LSPs have in common.
import { isIpv6, PcepError, type PcepObject, quote } from 'pcepkit';
import { Bandwidth, Ipv4EndPoints, Ipv6EndPoints, Lspa, Metric, NoPath, NoPathVector } from './codecs.js';
import { type Hop, Ipv4Hop, Ipv6Hop } from './routes.js';

/** The name of a METRIC type. */
export type MetricName = Exclude<Metric['type'], number>;

/** What a path should be like. Each becomes an object with the P flag. */
export interface PathAttributes {
  /** Bits per second. */
  readonly bandwidth?: number;
  /** The metric to minimise. */
  readonly metric?: MetricName;
  /** Upper limits on metrics. */
  readonly bounds?: Readonly<Partial<Record<MetricName, number>>>;
  /** A mask of administrative groups, of which no link may be in any. */
  readonly excludeAny?: number;
  /** Every link must be in at least one of these groups. */
  readonly includeAny?: number;
  /** Every link must be in all of these groups. */
  readonly includeAll?: number;
  /** From 0 to 7. 0 is the highest, and the default. */
  readonly setupPriority?: number;
  /** Default: the setup priority. */
  readonly holdPriority?: number;
  /** Any other objects, such as an IRO or those of other plugins. */
  readonly objects?: readonly PcepObject[];
}

/** The keys of {@link PathAttributes}, for `checkKeys`. */
export const ATTRIBUTE_KEYS = [
  'bandwidth',
  'metric',
  'bounds',
  'excludeAny',
  'includeAny',
  'includeAll',
  'setupPriority',
  'holdPriority',
  'objects',
] as const;

function checkRange(name: string, value: number | undefined, expected: string, max = Infinity): void {
  if (value === undefined || (typeof value === 'number' && value >= 0 && value <= max)) return;
  throw new PcepError('bad-value', `${name} must be ${expected}, not ${quote(value)}`);
}

/** The objects for `attributes`. `mandatory` is their P flag, which only a request should have. */
export function attributeObjects(attributes: PathAttributes, mandatory = false): PcepObject[] {
  const { bandwidth, metric, bounds = {}, excludeAny, includeAny, includeAll, setupPriority } = attributes;
  const lspa = {
    excludeAny,
    includeAny,
    includeAll,
    setupPriority,
    holdPriority: attributes.holdPriority ?? setupPriority,
  };
  const objects: PcepObject[] = [];
  checkRange('bandwidth', bandwidth, 'a number of bits per second');
  checkRange('setupPriority', lspa.setupPriority, 'from 0 to 7', 7);
  checkRange('holdPriority', lspa.holdPriority, 'from 0 to 7', 7);
  if (Object.values(lspa).some((value) => value !== undefined)) objects.push(Lspa({ mandatory, ...lspa }));
  if (bandwidth !== undefined) objects.push(Bandwidth({ mandatory, bytesPerSecond: bandwidth / 8 }));
  if (metric) objects.push(Metric({ mandatory, type: metric, computed: mandatory }));
  for (const [type, value] of Object.entries(bounds) as [MetricName, number | undefined][]) {
    checkRange(`the bound on ${type}`, value, '0 or more');
    if (value !== undefined) objects.push(Metric({ mandatory, type, value, bound: true }));
  }
  return [...objects, ...(attributes.objects ?? [])];
}

/**
 * The shortest decimal that a 32-bit float stands for. 100 Gb/s does not fit a float exactly, and a request
 * for it should still fit a 100 Gb/s link.
 */
export function intendedValue(float: number): number {
  if (Number.isInteger(float) && float <= 2 ** 24) return float;
  // Whole numbers need no text: bandwidths come in every request and report.
  if (float > 2 ** 24 && float < 2 ** 53) {
    let unit = 1;
    while (10 * unit <= float) unit *= 10;
    for (let digits = 1; digits < 9; digits++, unit /= 10) {
      const decimal = Math.round(float / unit) * unit;
      if (Math.fround(decimal) === float) return decimal;
    }
    return float;
  }
  for (let digits = 1; digits < 9; digits++) {
    const decimal = Number(float.toPrecision(digits));
    if (Math.fround(decimal) === float) return decimal;
  }
  return float;
}

/** A BANDWIDTH object's value in bits per second; 0 if there is none. */
export function bitsPerSecond(bandwidth: { readonly bytesPerSecond: number } | undefined): number {
  return bandwidth ? 8 * intendedValue(bandwidth.bytesPerSecond) : 0;
}

/** The END-POINTS object of the destination's family. */
export function endPoints(source: string, destination: string, mandatory = false): PcepObject {
  return (typeof destination === 'string' && isIpv6(destination) ? Ipv6EndPoints : Ipv4EndPoints)({
    mandatory,
    source,
    destination,
  });
}

/** An ERO or IRO subobject for one address of either family. */
export function addressHop(
  address: string,
  { loose = false } = {},
): Hop & ReturnType<typeof Ipv4Hop | typeof Ipv6Hop> {
  return isIpv6(address) ? Ipv6Hop({ address, loose }) : Ipv4Hop({ address, loose });
}

/** Why there is no path. */
export interface NoPathReason {
  readonly unknownSource?: boolean;
  readonly unknownDestination?: boolean;
  /** The PCE could not tell whether a path exists. */
  readonly unavailable?: boolean;
  /** The objects of the request that could not be met. */
  readonly unsatisfied?: readonly PcepObject[];
}

/** The objects of a negative answer. */
export function noPath({ unsatisfied = [], ...vector }: NoPathReason = {}): PcepObject[] {
  const tlvs = Object.values(vector).includes(true) ? [NoPathVector(vector)] : [];
  return [NoPath({ listsConstraints: unsatisfied.length > 0, tlvs }), ...unsatisfied];
}
