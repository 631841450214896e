// Numbers as network engineers write them.

const DECIMAL = /^([+-]?(?:\d+(?:\.\d*)?|\.\d+))(?:e([+-]?\d{1,3}))?\s*/i;
const RATE_UNIT = /^(?:([kmgtp])\s?)?(bps|b\/s(?:ec)?|bits?(?:\/s(?:ec)?|ps)?|be?|e)?$/i;
const PREFIXES = ['', 'k', 'M', 'G', 'T', 'P'];
const MICROSECOND_POWERS = new Map([
  ['', 0],
  ...['ns', 'nsec', 'nanoseconds'].map((unit) => [unit, -3] as const),
  ...['us', '\u00b5s', '\u03bcs', 'usec', 'microseconds'].map((unit) => [unit, 0] as const),
  ...['ms', 'msec', 'milliseconds'].map((unit) => [unit, 3] as const),
  ...['s', 'sec', 'seconds'].map((unit) => [unit, 6] as const),
]);

/** `powerOf` gives a unit's power of ten. It goes into the exponent, because 1.1 * 1e3 is not 1100. */
function quantity(text: string, powerOf: (unit: string) => number | undefined): number | undefined {
  const plain = text.trim().replace(/(?<=\d)_(?=\d)/g, '');
  const [number, digits, exponent = 0] = DECIMAL.exec(plain) ?? [];
  const power = number === undefined ? undefined : powerOf(plain.slice(number.length));
  const value = power === undefined ? NaN : Number(`${digits}e${Number(exponent) + power}`);
  return Number.isFinite(value) ? value + 0 : undefined;
}

/** A decimal or `0x` number. Leading zeros do not make it octal. */
export function parseNumber(text: string): number | undefined {
  if (/^\s*(\d{1,15}|0x[\da-f]{1,13})\s*$/i.test(text)) return Number(text);
  return quantity(text, (unit) => (unit ? undefined : 0));
}

/** Microseconds, from a number of them or a time with its unit. */
export function parseDelay(text: string): number | undefined {
  return quantity(text, (unit) => MICROSECOND_POWERS.get(unit.toLowerCase()));
}

function ratePower(unit: string): number | undefined {
  const [match, prefix = '', bits = ''] = RATE_UNIT.exec(unit) ?? [];
  // A capital B beside a small letter means bytes. Reading it as bits would be eight times off.
  const bytes = /^B(ps|\/s|\/sec)$/.test(bits) || bits === 'B';
  if (match === undefined || bytes || (!prefix && /e$/i.test(bits))) return undefined;
  return 3 * PREFIXES.findIndex((known) => known.toLowerCase() === prefix.toLowerCase());
}

/**
 * Bits per second, from text such as `10G`, `10 Gbps`, `10Gb/s`, `2.5 Gbit/s`, `100GE` or `1e9`.
 * Undefined for anything else, a negative rate and a rate in bytes (`10 GB/s`) included.
 */
export function parseBandwidth(text: string): number | undefined {
  const rate = quantity(text, ratePower);
  return rate !== undefined && rate >= 0 ? rate : undefined;
}

/** Bits per second for people, to six digits: `2.5 Gb/s`. Infinity is `unlimited`. */
export function formatBandwidth(bitsPerSecond: number): string {
  if (bitsPerSecond === Infinity) return 'unlimited';
  const rounded = Number(bitsPerSecond.toPrecision(6));
  const step = Math.max(
    PREFIXES.findLastIndex((_, i) => Math.abs(rounded) >= 1000 ** i),
    0,
  );
  return `${Number((rounded / 1000 ** step).toPrecision(6))} ${PREFIXES[step]}b/s`;
}

/** An AS number from `64500`, `AS64500` or the dotted `1.10` (RFC 5396). Undefined for anything else. */
export function parseAs(text: string): number | undefined {
  const [, first, second] = /^(?:ASN?[ -]?)?(\d{1,10})(?:\.(\d{1,5}))?$/i.exec(text.trim()) ?? [];
  const [high, low] = [Number(first), Number(second)];
  if (second === undefined) return high <= 0xffffffff ? high : undefined;
  return high <= 0xffff && low <= 0xffff ? high * 0x10000 + low : undefined;
}
