import { formatAddress, parseAddress } from 'pcepkit';

/** The text that decoders give for an address, or undefined if it is not one. */
export function canonicalAddress(text: string): string | undefined {
  const octets = parseAddress(text);
  return octets && formatAddress(octets);
}

/** The prefix of this length that holds `address`, as `198.51.100.0/24`. Undefined if there is none. */
export function prefixOf(address: string, length: number): string | undefined {
  const octets = parseAddress(address);
  if (!octets || !Number.isInteger(length) || length < 0 || length > 8 * octets.length) return undefined;
  const masked = octets.map((octet, i) => octet & (0xff00 >> Math.min(Math.max(length - 8 * i, 0), 8)));
  return `${formatAddress(masked)}/${length}`;
}

/** The canonical text of a prefix, or undefined if it is not one. */
export function canonicalPrefix(text: string): string | undefined {
  const [, address, length] = /^([^/]+)\/(\d{1,3})$/.exec(text) ?? [];
  return address === undefined ? undefined : prefixOf(address, Number(length));
}

/** The canonical text of an OSPF area (a dotted quad) or an IS-IS area (1 to 13 octets), or undefined. */
export function canonicalArea(text: string): string | undefined {
  if (/^\d{1,3}(\.\d{1,3}){3}$/.test(text)) return canonicalAddress(text);
  if (!/^([0-9a-f]{2}\.?){0,12}[0-9a-f]{2}$/i.test(text)) return undefined;
  const digits = text.replaceAll('.', '').toLowerCase();
  return [digits.slice(0, 2), ...(digits.slice(2).match(/.{2,4}/g) ?? [])].join('.');
}
