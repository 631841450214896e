// The irregular part of the SR-ERO and SR-RRO subobjects: an optional SID, then an optional NAI (RFC 8664 §4.3.1).
import {
  BaseErrors,
  type ErrorDefinition,
  ipv4,
  ipv6,
  irregular,
  type IrregularField,
  PcepError,
  quote,
  type Random,
  type Reader,
  u32,
  type Writer,
} from 'pcepkit';
import { SrErrors } from './errors.js';

/** A link, by its two addresses, or by two node addresses and their interface IDs. */
export interface Adjacency {
  readonly local: string;
  readonly remote: string;
  readonly localInterface?: number;
  readonly remoteInterface?: number;
}

/** A node or adjacency identifier. A string is a node's address. The NAI type follows from the value. */
export type Nai = string | Adjacency;

/** A segment has a `label` or an `index` or neither, and may have an `nai`. */
export interface Segment {
  /** An MPLS label (the M flag). */
  label?: number;
  /** The traffic class, bottom-of-stack and TTL bits beside the label, if any is set. They count only with `fullEntry`. */
  entryBits?: number;
  /** An index into the SRGB or SRLB. */
  index?: number;
  nai?: Nai;
}

const NAI_TYPE_SHIFT = 12;
const NO_NAI = 0x8;
const NO_SID = 0x4;
const MPLS = 0x1;
const LABEL_AND_NODE = 0x1001;

const malformed = (problem: string): PcepError => new PcepError(BaseErrors.MalformedObject, problem);
const hasFullEntry = (segment: Segment): boolean => (segment as { fullEntry?: boolean }).fullEntry === true;

/** NAI types 1 to 6 are node, adjacency and unnumbered adjacency, each for IPv4 and then IPv6. */
function readNai(input: Reader, type: number): Nai {
  const address = (): string => (type % 2 ? input.ipv4() : input.ipv6());
  if (type <= 2) return address();
  if (type <= 4) return { local: address(), remote: address() };
  return { local: address(), localInterface: input.u32(), remote: address(), remoteInterface: input.u32() };
}

function writeAdjacency(output: Writer, nai: Adjacency): number {
  if (typeof nai?.local !== 'string')
    throw new PcepError('bad-value', `nai must be an address or an adjacency, not ${quote(nai)}`);
  const v6 = output.address(nai.local);
  const unnumbered = nai.localInterface !== undefined || nai.remoteInterface !== undefined;
  if (unnumbered) output.u32(nai.localInterface!);
  output[v6 ? 'ipv6' : 'ipv4'](nai.remote);
  if (unnumbered) output.u32(nai.remoteInterface!);
  return (unnumbered ? 5 : 3) + (v6 ? 1 : 0);
}

/** Writes the SID of a segment that is not just a label, and gives its S and M flags. */
function writeOtherSid(output: Writer, segment: Segment): number {
  const { label, entryBits = 0, index, nai } = segment;
  let problem: string | undefined;
  if (label !== undefined) {
    if ((label & 0xfffff) !== label) problem = `label must be from 0 to 1048575, not ${quote(label)}`;
    if ((entryBits & 0xfff) !== entryBits)
      problem = `entryBits must be from 0 to 4095, not ${quote(entryBits)}`;
    if (index !== undefined) problem = 'a segment has a label or an index, not both';
  } else if (entryBits || hasFullEntry(segment)) problem = 'entryBits and fullEntry need a label';
  else if (index === undefined && nai === undefined) problem = 'a segment needs a label, an index or an nai';
  if (problem) throw new PcepError('bad-value', problem);

  const sid = label === undefined ? index : ((label << 12) | entryBits) >>> 0;
  if (sid !== undefined) output.u32(sid);
  return sid === undefined ? NO_SID : label === undefined ? 0 : MPLS;
}

// The usual segment, a label and a node, is kept in small functions, which the optimiser puts in line.
function write(output: Writer, segment: Segment): number {
  const { label, entryBits, index, nai } = segment;
  const plain =
    typeof label === 'number' &&
    (label & 0xfffff) === label &&
    entryBits === undefined &&
    index === undefined;
  if (plain) output.u32((label << 12) >>> 0);
  const sidBits = plain ? MPLS : writeOtherSid(output, segment);
  if (nai === undefined) return sidBits | NO_NAI;
  const naiType = typeof nai !== 'string' ? writeAdjacency(output, nai) : output.address(nai) ? 2 : 1;
  return sidBits | (naiType << NAI_TYPE_SHIFT);
}

function read(input: Reader, segment: Segment, steering: number): void {
  if (steering & MPLS) {
    const entry = input.u32();
    segment.label = entry >>> 12;
    if (entry & 0xfff) segment.entryBits = entry & 0xfff;
  } else if (!(steering & NO_SID)) {
    segment.index = input.u32();
  }
  const naiType = steering >>> NAI_TYPE_SHIFT;
  if (naiType) segment.nai = naiType === 1 ? input.ipv4() : readNai(input, naiType);
}

/** RFC 8664 §5.2.1. */
function checkSteering(segment: Segment, steering: number, bothAbsent: ErrorDefinition): void {
  const naiType = steering >>> NAI_TYPE_SHIFT;
  if (steering & NO_NAI && steering & NO_SID) throw new PcepError(bothAbsent);
  if (naiType > 6) throw new PcepError(SrErrors.UnsupportedNaiType, `${naiType}`);
  if ((naiType === 0) !== ((steering & NO_NAI) !== 0))
    throw malformed(`the F flag does not agree with NAI type ${naiType}`);
  if (steering & NO_SID && steering & MPLS) throw malformed('the M flag is set although there is no SID');
  if (!(steering & MPLS) && hasFullEntry(segment)) throw malformed('the C flag is set without the M flag');
}

function sample(random: Random): Segment & { fullEntry: boolean } {
  const address = (random() < 0.5 ? ipv4 : ipv6).sample;
  const ends = { local: address(random), remote: address(random) };
  const nais = [
    ends.local,
    ends,
    { ...ends, localInterface: u32.sample(random), remoteInterface: u32.sample(random) },
  ];
  const nai = nais[Math.floor(random() * 3)];
  const label = u32.sample(random) >>> 12;
  const segments = [
    { label },
    { label, nai },
    { label, entryBits: 0x1ff, fullEntry: true },
    { index: label, nai },
    { nai },
  ];
  return { fullEntry: false, ...segments[Math.floor(random() * segments.length)] };
}

/** `bothAbsent` differs between the ERO and the RRO. */
export function segmentField(bothAbsent: ErrorDefinition): IrregularField<Segment> {
  return irregular<Segment>({
    members: ['label', 'entryBits', 'index', 'nai'],
    steeredBy: { field: 'flags', mask: (0xf << NAI_TYPE_SHIFT) | NO_NAI | NO_SID | MPLS },
    read(input, segment, steering) {
      if (steering !== LABEL_AND_NODE) checkSteering(segment, steering, bothAbsent);
      read(input, segment, steering);
    },
    write,
    sample,
  });
}
