import { parseAddress } from 'pcepkit';

/** A range of IPv4 or of IPv6 addresses. */
export interface Prefix {
  /** The 4 or 16 octets of its first address. */
  readonly octets: Uint8Array;
  readonly length: number;
  /** Whether an address, as a session gives it, is in the range. */
  contains(address: string): boolean;
}

const masked = (octets: Uint8Array, length: number): string =>
  octets.map((octet, i) => octet & (0xff00 >> Math.min(Math.max(length - 8 * i, 0), 8))).join();

const IPV4_MAPPED = masked(parseAddress('::ffff:0:0')!, 96);

/**
 * Reads `192.0.2.0/24`, `2001:db8::/32` or one address. Undefined for anything else, for bits set beyond the
 * length, which are usually a slip, and for IPv4 written as IPv6, which no session has.
 */
export function parsePrefix(text: string): Prefix | undefined {
  const [, address = '', digits] = /^([^/]+)(?:\/(\d{1,3}))?$/.exec(text) ?? [];
  const octets = parseAddress(address);
  if (!octets || masked(octets, 96) === IPV4_MAPPED) return undefined;
  const length = Number(digits ?? 8 * octets.length);
  const first = octets.join();
  if (length > 8 * octets.length || masked(octets, length) !== first) return undefined;
  return {
    octets,
    length,
    contains(candidate) {
      const other = parseAddress(candidate.split('%')[0]!);
      return !!other && masked(other, length) === first;
    },
  };
}
