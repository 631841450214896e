// Making the string costs more than reading the address, and a network repeats its addresses.
const CACHE_BITS = 13;
const cachedAddresses = new Int32Array(1 << CACHE_BITS);
const cachedTexts = Array.from({ length: 1 << CACHE_BITS }, () => '0.0.0.0');

/** One reusable array for each length that a dotted quad can have. */
const scratch = Array.from({ length: 16 }, (_, length) => Array.from({ length }, () => 0));
const digits = (octet: number): number => (octet < 10 ? 1 : octet < 100 ? 2 : 3);

function spellIpv4(address: number): string {
  let length = 3;
  for (let shift = 0; shift < 32; shift += 8) length += digits((address >>> shift) & 0xff);
  const codes = scratch[length]!;
  let at = 0;
  for (let shift = 24; shift >= 0; shift -= 8) {
    const octet = (address >>> shift) & 0xff;
    if (octet >= 100) codes[at++] = 48 + ((octet / 100) | 0);
    if (octet >= 10) codes[at++] = 48 + (((octet / 10) | 0) % 10);
    codes[at++] = 48 + (octet % 10);
    if (shift) codes[at++] = 46;
  }
  return String.fromCharCode.apply(null, codes);
}

export function formatIpv4(address: number): string {
  const slot = Math.imul(address, 0x9e3779b1) >>> (32 - CACHE_BITS);
  if (cachedAddresses[slot] !== (address | 0)) {
    cachedAddresses[slot] = address;
    cachedTexts[slot] = spellIpv4(address);
  }
  return cachedTexts[slot]!;
}

/** The address as an unsigned number, or -1. Leading zeros are refused: some tools read them as octal. */
export function parseIpv4(text: string): number {
  let address = 0;
  let octet = -1;
  let dots = 0;
  for (let i = 0; i < text.length; i++) {
    const digit = text.charCodeAt(i) - 48;
    if (digit === -2 && octet >= 0) {
      address = (address << 8) | octet;
      octet = -1;
      dots++;
    } else if (digit >= 0 && digit <= 9 && octet !== 0) {
      octet = octet < 0 ? digit : octet * 10 + digit;
      if (octet > 255) return -1;
    } else return -1;
  }
  return dots === 3 && octet >= 0 ? ((address << 8) | octet) >>> 0 : -1;
}

/** The canonical text of RFC 5952 §4. */
export function formatIpv6(bytes: Uint8Array, at: number): string {
  const groups: string[] = [];
  let gap = -1;
  let gapLength = 1;
  for (let i = 0, zeros = 0; i < 8; i++) {
    const group = (bytes[at + 2 * i]! << 8) | bytes[at + 2 * i + 1]!;
    groups.push(group.toString(16));
    zeros = group ? 0 : zeros + 1;
    if (zeros > gapLength) [gap, gapLength] = [i + 1 - zeros, zeros];
  }
  if (gap < 0) return groups.join(':');
  return `${groups.slice(0, gap).join(':')}::${groups.slice(gap + gapLength).join(':')}`;
}

const octetsOf = (address: number): number[] => [24, 16, 8, 0].map((shift) => (address >>> shift) & 0xff);

export function parseIpv6(text: string): Uint8Array | undefined {
  const halves = text.split('::');
  const [head = [], tail] = halves.map((half, h) =>
    (half ? half.split(':') : []).flatMap((group, g, groups) => {
      if (/^[0-9a-f]{1,4}$/i.test(group)) return octetsOf(parseInt(group, 16)).slice(2);
      const embedded = h === halves.length - 1 && g === groups.length - 1 ? parseIpv4(group) : -1;
      return embedded < 0 ? [NaN] : octetsOf(embedded);
    }),
  );
  const given = [...head, ...(tail ?? [])];
  if (halves.length > 2 || given.includes(NaN) || (tail ? given.length > 14 : given.length !== 16)) return;
  return Uint8Array.from([...head, ...new Uint8Array(16 - given.length), ...(tail ?? [])]);
}

/** The 4 or 16 octets of an IP address, or undefined if the text is not one. */
export function parseAddress(text: string): Uint8Array | undefined {
  if (text.includes(':')) return parseIpv6(text);
  const address = parseIpv4(text);
  return address < 0 ? undefined : Uint8Array.from(octetsOf(address));
}

/** The text that decoders give for these 4 or 16 octets. */
export function formatAddress(octets: Uint8Array): string {
  return octets.length === 4 ? octets.join('.') : formatIpv6(octets, 0);
}

/** Tells the families apart; it does not check the address. */
export function isIpv6(address: string): boolean {
  return address.includes(':');
}
