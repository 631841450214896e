// Making or parsing the string costs more than all else about an address, and a network repeats its addresses.
const OCTETS = Array.from({ length: 256 }, (_, octet) => `${octet}`);
const DOTTED = OCTETS.map((octet) => `${octet}.`);

// The caches are constants of a closure, which the optimiser can rely on. A bundler makes variables of a module's.
export const formatIpv4 = ((): ((address: number) => string) => {
  const networks = new Int32Array(1 << 10);
  const networkTexts = Array.from(networks, () => '0.0.0.');
  /** For each slot, the address whose text it has, and the last that missed it. */
  const addresses = new Int32Array(1 << 13);
  const missed = new Int32Array(1 << 13);
  const texts = Array.from({ length: 1 << 13 }, () => '0.0.0.0');

  function spell(address: number, slot: number): string {
    const network = address >>> 8;
    const at = Math.imul(network, 0x9e3779b1) >>> 22;
    if (networks[at] !== network) {
      networks[at] = network;
      networkTexts[at] = DOTTED[network >>> 16]! + DOTTED[(network >>> 8) & 0xff]! + DOTTED[network & 0xff]!;
    }
    const text = networkTexts[at]! + OCTETS[address & 0xff]!;
    // Keeping a string makes the garbage collector copy it, so only one that has come twice is kept.
    if (missed[slot] === address) {
      addresses[slot] = address;
      texts[slot] = text;
    }
    missed[slot] = address;
    return text;
  }

  return (address) => {
    // Neighbours get neighbouring slots, so that a block of router IDs takes few lines of the processor's cache.
    const slot = ((Math.imul(address >>> 8, 0x9e3779b1) >>> 19) + (address & 0xff)) & 0x1fff;
    return addresses[slot] === (address | 0) ? texts[slot]! : spell(address | 0, slot);
  };
})();

const MOST_PARSED = 8192;
let parsed = Object.create(null) as Record<string, number | undefined>;
let parses = 0;

/** The address as a signed number, or undefined. A full cache is left as it is for a while, and then starts anew. */
export function recallIpv4(text: string): number | undefined {
  const known = parsed[text];
  if (known !== undefined) return known;
  const address = parseIpv4(text);
  if (address < 0) return undefined;
  if (++parses <= MOST_PARSED) parsed[text] = address | 0;
  else if (parses === 64 * MOST_PARSED) [parsed, parses] = [Object.create(null) as typeof parsed, 0];
  return address | 0;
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
