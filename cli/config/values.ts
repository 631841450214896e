// The kinds of value in a configuration.
import { parsePrefix } from 'pcepkit/access';
import { canonicalAddress } from 'pcepkit/topology';
import { z } from 'zod';
import { parseEndpoint } from '../endpoint.js';
import { spelt } from '../http/api.js';

const TRUTHS = new Map(
  Object.entries({ true: true, yes: true, on: true, false: false, no: false, off: false }),
);

/** YAML 1.2 reads `yes` as text, and templates put quotes around everything. */
export const truth = z.preprocess(
  (given) => (typeof given === 'string' ? (TRUTHS.get(given.toLowerCase()) ?? given) : given),
  z.boolean('expected true or false'),
);

export function whole(min: number, max: number, unit = 'a whole number'): z.ZodType<number> {
  const expected = `expected ${unit} from ${min} to ${max}`;
  return z.preprocess(
    (given) => (typeof given === 'string' && /^(\d+|0x[\da-f]+)$/i.test(given) ? Number(given) : given),
    z.int({ error: expected, abort: true }).min(min, expected).max(max, expected),
  );
}

export const count = whole(1, 2 ** 31 - 1);
export const milliseconds = whole(0, 2 ** 31 - 1, 'milliseconds');
export const text = z.string('expected text').min(1, 'expected text');

export const endpoint = spelt(parseEndpoint).describe(
  'HOST:PORT, or either part. IPv6 needs quotes: "[::1]:4189"',
);

export const address = text.refine(canonicalAddress, 'expected an IP address');
export const prefix = text.refine(parsePrefix, 'expected an address, or a prefix with no host bits');
export const fingerprint = text.regex(/^([\da-fA-F]:?){64}$/, 'expected a SHA-256 hash in hex');

/** A list, or one item in its place. */
export function listOf<T>(item: z.ZodType<T>): z.ZodType<T[]> {
  return z.union([z.array(item), item.transform((one) => [one])]);
}

/** A record whose keys are all optional. It may be left empty, as when every line under it is commented out. */
export function section<Shape extends z.ZodRawShape>(
  shape: Shape,
): z.ZodType<Partial<z.output<z.ZodObject<Shape>>>> {
  const keys = z.strictObject(shape).partial().nullable();
  return keys.transform((given) => given ?? {}) as never;
}

const number = whole(0, 0xffffffff);

export const codePoints = z
  .record(z.string(), z.union([z.tuple([number, number], 'expected a pair of numbers'), number]))
  .describe('Other numbers for declarations, by name: one number, or a pair for an object or an error');
