// The value formats of the BGP-LS TLVs that PCEP-LS borrows.
import {
  custom,
  formatAddress,
  fromHex,
  ipv4,
  ipv6,
  type OctetsField,
  parseAddress,
  PcepError,
  quote,
  type Random,
  type Reader,
  toHex,
  type Writer,
} from 'pcepkit';
import type { LabelRange } from 'pcepkit/topology';

const SID_LABEL_TYPE = 1161;

const below = (random: Random, limit: number): number => Math.floor(random() * limit);
const someOctets = (random: Random, length: number): Uint8Array =>
  Uint8Array.from({ length }, () => below(random, 256));

function refuse(expected: string, value: unknown): never {
  throw new PcepError('bad-value', `expected ${expected}, got ${quote(value)}`);
}

function wrongSize(input: Reader, expected: string): never {
  throw new PcepError('wrong-size', `expected ${expected}, got ${input.remaining} octets`);
}

function readNumber(input: Reader, octets: number): number {
  let value = 0;
  while (octets--) value = 256 * value + input.u8();
  return value;
}

const upTo = (max: number, value: unknown): number =>
  Number.isInteger(value) && (value as number) >= 0 && (value as number) <= max
    ? (value as number)
    : refuse(`a whole number from 0 to ${max}`, value);

const recordOf = <T>(value: T): T =>
  typeof value === 'object' && value && !Array.isArray(value) ? value : refuse('an object', value);

function writeNumber(output: Writer, octets: number, value: number): void {
  upTo(256 ** octets - 1, value);
  while (octets--) output.u8((value >>> (8 * octets)) & 0xff);
}

/** A sub-TLV of length 0 withdraws its attribute (revision 07 §9.3.10), and has the value null. */
export function withdrawable<T>(field: OctetsField<T>): OctetsField<T | null> {
  const { min, max, step, toJson, fromJson } = field;
  return custom<T | null>({
    size: { max, step: min === max ? max : step },
    read: (input) => (input.remaining ? field.read(input) : null),
    write(output, value) {
      if (value === undefined) refuse('a value, or null to withdraw it', value);
      if (value !== null) field.write(output, value);
    },
    sample(random) {
      const value = field.sample(random);
      return random() < 0.1 || (value as { length?: number }).length === 0 ? null : value;
    },
    toJson: (value) => (value !== null && toJson ? toJson(value) : value),
    fromJson: (json) => (json !== null && fromJson ? fromJson(json) : (json as T | null)),
  });
}

export const word = custom<number>({
  size: 4,
  read: (input) => input.u32(),
  write: (output, value) => output.u32(value),
  sample: (random) => below(random, 2 ** 32),
});

export const dottedQuad = custom<string>({
  size: 4,
  read: (input) => input.ipv4(),
  write: (output, value) => output.ipv4(value),
  sample: ipv4.sample,
});

export const eitherAddress = custom<string>({
  size: { min: 4, max: 16, step: 4 },
  read: (input) =>
    [4, 16].includes(input.remaining) ? formatAddress(input.bytes()) : wrongSize(input, 'an IP address'),
  write: (output, value) => output.bytes(parseAddress(String(value)) ?? refuse('an IP address', value)),
  sample: (random) => (random() < 0.5 ? ipv4 : ipv6).sample(random),
});

/** Named flags, a number in the low bits, and any other bits that are set. */
export type Packed<Flag extends string, Amount extends string> = { readonly [K in Flag]?: boolean } & {
  readonly [K in Amount]: number;
} & { readonly unassigned?: number };

export function packed<Flag extends string = never, Amount extends string = never>(
  octets: number,
  flags: Readonly<Record<Flag, number>>,
  amount?: readonly [name: Amount, bits: number],
): OctetsField<Packed<Flag, Amount>> {
  const masks = Object.entries<number>(flags);
  const low = 2 ** (amount?.[1] ?? 0) - 1;
  const known = masks.reduce((all, [, mask]) => all | mask, low);
  const unpack = (raw: number): Packed<Flag, Amount> => {
    const value: Record<string, boolean | number> = amount ? { [amount[0]]: raw & low } : {};
    for (const [name, mask] of masks) value[name] = (raw & mask) !== 0;
    if (raw & ~known) value.unassigned = (raw & ~known) >>> 0;
    return value as Packed<Flag, Amount>;
  };
  return custom({
    size: octets,
    read: (input) => unpack(readNumber(input, octets)),
    write(output, value) {
      const { unassigned = 0 } = recordOf(value);
      if (upTo(256 ** octets - 1, unassigned) & known) refuse('bits that have no name', unassigned);
      let raw = (amount ? upTo(low, value[amount[0]]) : 0) | unassigned;
      for (const [name, mask] of masks) {
        const set: unknown = value[name as Flag];
        if (set) raw |= set === true ? mask : refuse('true or false', set);
      }
      writeNumber(output, octets, raw >>> 0);
    },
    sample: (random) => unpack(below(random, 256 ** octets)),
  });
}

const grouped = (digits: string): string => (digits.match(/.{1,4}/g) ?? []).join('.');

/** RFC 9552 §5.2.1.4: the length tells what kind of ID it is. */
export function formatIgpId(octets: Uint8Array): string {
  const { length } = octets;
  if (length === 4 || length === 16) return formatAddress(octets);
  if (length === 8) return `${formatAddress(octets.subarray(0, 4))}-${formatAddress(octets.subarray(4))}`;
  return length === 6 || length === 7 ? grouped(toHex(octets)) : `0x${toHex(octets)}`;
}

export function parseIgpId(text: string): Uint8Array | undefined {
  if (/^([0-9a-f]{4}\.){2}[0-9a-f]{4}(\.[0-9a-f]{2})?$/i.test(text)) return fromHex(text.replaceAll('.', ''));
  if (/^0x[0-9a-f]+$/i.test(text)) return fromHex(text.slice(2));
  const halves = text.split('-').map(parseAddress);
  if (halves.length === 1) return halves[0];
  const [router, lan] = halves;
  return halves.length === 2 && router?.length === 4 && lan?.length === 4
    ? Uint8Array.of(...router, ...lan)
    : undefined;
}

export const isPseudonodeId = (text: string): boolean =>
  text.includes('-') || /^(\w{4}\.){3}\w\w$/.test(text);

export const igpId = custom<string>({
  size: { min: 1 },
  read: (input) => formatIgpId(input.bytes()),
  write: (output, value) => output.bytes(parseIgpId(String(value)) ?? refuse('an IGP router ID', value)),
  sample: (random) => formatIgpId(someOctets(random, [4, 5, 6, 7, 8, 16][below(random, 6)]!)),
});

function formatIsisArea(octets: Uint8Array): string {
  const digits = toHex(octets);
  return digits.length > 2 ? `${digits.slice(0, 2)}.${grouped(digits.slice(2))}` : digits;
}

export const isisArea = custom<string>({
  read: (input) => formatIsisArea(input.bytes()),
  write: (output, value) =>
    output.bytes(fromHex(String(value).replaceAll('.', '')) ?? refuse('an area such as 49.0001', value)),
  sample: (random) => formatIsisArea(someOctets(random, 1 + below(random, 13))),
});

/** An IGP metric and its width: 1 octet for narrow IS-IS, 2 for OSPF, and by default 3 for wide IS-IS. */
export interface SizedMetric {
  readonly metric: number;
  readonly octets?: number;
}

export const sizedMetric = custom<SizedMetric>({
  size: { min: 1, max: 3 },
  read: (input) => ({ octets: input.remaining, metric: readNumber(input, input.remaining) }),
  write: (output, { metric, octets = 3 }) =>
    writeNumber(output, [1, 2, 3].includes(octets) ? octets : refuse('1 to 3 octets', octets), metric),
  sample: (random) => ({ octets: 1 + below(random, 3), metric: below(random, 64) }),
});

/** A SID as a label or as an index into the SRGB. The meaning of `flags` depends on the IGP. */
export interface Sid {
  readonly flags?: number;
  readonly reserved?: number;
  readonly label?: number;
  readonly index?: number;
}

/** RFC 9085 §2.2.1 and §2.3.1, which differ only in the name of the second octet. */
export function sid<Second extends string>(
  second: Second,
): OctetsField<Sid & { readonly [K in Second]?: number }> {
  type Value = Sid & { readonly [K in Second]?: number };
  return custom<Value>({
    size: { min: 7, max: 8 },
    read: (input) => ({ ...readSidHead(input, second), ...readSidTail(input) }) as Value,
    write(output, value) {
      writeSidHead(output, value, value[second]);
      writeSidTail(output, value);
    },
    sample: (random) => sampleSid(random, second) as Value,
  });
}

function readSidHead(input: Reader, second: string): Sid {
  const head = { flags: input.u8(), [second]: input.u8() };
  const reserved = input.u16();
  return reserved ? { ...head, reserved } : head;
}

function readSidTail(input: Reader): Sid {
  if (input.remaining === 3) return { label: readNumber(input, 3) };
  return input.remaining === 4 ? { index: input.u32() } : wrongSize(input, 'a label or an index');
}

function writeSidHead(output: Writer, { flags = 0, reserved = 0 }: Sid, second = 0): void {
  output.u8(flags);
  output.u8(second);
  output.u16(reserved);
}

function writeSidTail(output: Writer, { label, index }: Sid): void {
  if ((label === undefined) === (index === undefined)) refuse('either a label or an index', { label, index });
  writeNumber(output, label === undefined ? 4 : 3, label ?? index!);
}

const sampleSid = (random: Random, second: string): Sid => ({
  flags: below(random, 256),
  [second]: below(random, 256),
  [random() < 0.5 ? 'label' : 'index']: below(random, 2 ** 20),
});

/** The SID that leads across a LAN to the router with this OSPF router ID or IS-IS system ID. */
export interface NeighbourSid extends Sid {
  readonly weight?: number;
  readonly neighbour: string;
}

/** RFC 9085 §2.2.2. */
export const neighbourSid = custom<NeighbourSid>({
  size: { min: 11, max: 14 },
  read: (input) => ({
    ...readSidHead(input, 'weight'),
    neighbour: formatIgpId(input.bytes(input.remaining > 8 ? 6 : 4)),
    ...readSidTail(input),
  }),
  write(output, value) {
    const neighbour = parseIgpId(String(value.neighbour));
    if (neighbour?.length !== 4 && neighbour?.length !== 6) refuse('a router or system ID', value.neighbour);
    writeSidHead(output, value, value.weight);
    output.bytes(neighbour);
    writeSidTail(output, value);
  },
  sample: (random) => ({
    ...sampleSid(random, 'weight'),
    neighbour: formatIgpId(someOctets(random, random() < 0.5 ? 4 : 6)),
  }),
});

/** Blocks of labels, such as an SRGB. */
export interface LabelBlocks {
  readonly flags?: number;
  readonly reserved?: number;
  readonly ranges: readonly LabelRange[];
}

function readRange(input: Reader): LabelRange {
  const size = readNumber(input, 3);
  const [type, length] = [input.u16(), input.u16()];
  if (type !== SID_LABEL_TYPE || length !== 3) refuse('a SID/Label TLV with a label', { type, length });
  return { start: readNumber(input, 3), size };
}

/** RFC 9085 §2.1.2 and §2.1.4. The SID/Label TLV inside is part of the value, so it is not padded. */
export const labelBlocks = custom<LabelBlocks>({
  size: { min: 12, step: 2 },
  read(input) {
    const [flags, reserved] = [input.u8(), input.u8()];
    const ranges = [readRange(input)];
    while (input.remaining) ranges.push(readRange(input));
    return reserved ? { flags, reserved, ranges } : { flags, ranges };
  },
  write(output, { flags = 0, reserved = 0, ranges }) {
    if (!Array.isArray(ranges) || !ranges.length) refuse('one or more ranges', ranges);
    output.u8(flags);
    output.u8(reserved);
    for (const { start, size } of ranges.map(recordOf<LabelRange>)) {
      writeNumber(output, 3, size);
      output.u16(SID_LABEL_TYPE);
      output.u16(3);
      writeNumber(output, 3, start);
    }
  },
  sample: (random) => ({
    flags: below(random, 256),
    ranges: Array.from({ length: 1 + below(random, 3) }, () => ({
      start: below(random, 2 ** 20),
      size: below(random, 2 ** 24),
    })),
  }),
});
