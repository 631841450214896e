// The irregular part of the SRv6-ERO and SRv6-RRO subobjects: a SID, an NAI and a SID structure, each optional.
import {
  BaseErrors,
  type ErrorDefinition,
  ipv6,
  irregular,
  type IrregularField,
  PcepError,
  quote,
  type Random,
  type Reader,
  struct,
  u32,
  u8,
  type Writer,
} from 'pcepkit';
import type { Nai } from 'pcepkit/sr-mpls';
import { Srv6Errors } from './errors.js';

/** The lengths, in bits, of the parts of a SID (RFC 9603 §4.3.1.1). */
export interface SidStructure {
  readonly block: number;
  readonly node: number;
  readonly function: number;
  readonly argument: number;
}

/** The four octets of a {@link SidStructure}, for other elements that have one. */
export const sidStructure = struct<SidStructure>({ block: u8, node: u8, function: u8, argument: u8 });

/** Throws PCErr 10/37 for parts that do not fit an IPv6 address. */
export function checkSidStructure(parts: SidStructure): void {
  const bits = parts.block + parts.node + parts.function + parts.argument;
  if (bits > 128) throw new PcepError(Srv6Errors.BadStructure, `its parts have ${bits} bits`);
}

/** An SRv6 segment has a `sid`, an `nai` of IPv6 addresses, or both. */
export interface Srv6Segment {
  sid?: string;
  nai?: Nai;
  /** Needs a `sid`. */
  structure?: SidStructure;
  /** The reserved and flag bits after the structure, if any is set. */
  structureBits?: number;
}

const NAI_TYPE_SHIFT = 12;
const STRUCTURE = 0x4;
const NO_NAI = 0x2;
const NO_SID = 0x1;
const NAI_SIZES: Readonly<Record<number, number>> = { 0: 0, 2: 16, 4: 32, 6: 40 };

const malformed = (problem: string): PcepError => new PcepError(BaseErrors.MalformedObject, problem);

function readNai(input: Reader, type: number): Nai {
  const local = input.ipv6();
  if (type === 2) return local;
  if (type === 4) return { local, remote: input.ipv6() };
  return { local, localInterface: input.u32(), remote: input.ipv6(), remoteInterface: input.u32() };
}

function writeNai(output: Writer, nai: Nai): number {
  output.ipv6(typeof nai === 'string' ? nai : nai?.local);
  if (typeof nai === 'string') return 2;
  const linkLocal = nai.localInterface !== undefined || nai.remoteInterface !== undefined;
  if (linkLocal) output.u32(nai.localInterface!);
  output.ipv6(nai.remote);
  if (linkLocal) output.u32(nai.remoteInterface!);
  return linkLocal ? 6 : 4;
}

function write(output: Writer, { sid, nai, structure, structureBits = 0 }: Srv6Segment): number {
  if (sid === undefined && (nai === undefined || structure))
    throw new PcepError(
      'bad-value',
      `a segment needs a sid${structure ? ` for ${quote(structure)}` : ' or an nai'}`,
    );
  if (sid !== undefined) output.ipv6(sid);
  const naiBits = nai === undefined ? NO_NAI : writeNai(output, nai) << NAI_TYPE_SHIFT;
  if (structure) {
    sidStructure.write(output, structure);
    output.u32(structureBits);
  }
  return naiBits | (sid === undefined ? NO_SID : 0) | (structure ? STRUCTURE : 0);
}

function sample(random: Random): Srv6Segment {
  const [sid, local, remote] = [ipv6.sample(random), ipv6.sample(random), ipv6.sample(random)];
  const nais = [
    local,
    { local, remote },
    { local, remote, localInterface: u32.sample(random), remoteInterface: 7 },
  ];
  const nai = nais[Math.floor(random() * nais.length)];
  const structure = sidStructure.sample(random);
  const segments = [{ sid }, { nai }, { sid, nai }, { sid, structure }, { sid, nai, structure }];
  return segments[Math.floor(random() * segments.length)]!;
}

/** `bothAbsent` differs between the ERO and the RRO. The checks are those of RFC 9603 §5.2.1. */
export function segmentField(bothAbsent: ErrorDefinition): IrregularField<Srv6Segment> {
  return irregular<Srv6Segment>({
    members: ['sid', 'nai', 'structure', 'structureBits'],
    steeredBy: { field: 'flags', mask: (0xf << NAI_TYPE_SHIFT) | STRUCTURE | NO_NAI | NO_SID },
    read(input, segment, steering) {
      const naiType = steering >>> NAI_TYPE_SHIFT;
      if (steering & NO_NAI && steering & NO_SID) throw new PcepError(bothAbsent);
      if (!(naiType in NAI_SIZES)) throw new PcepError(Srv6Errors.UnsupportedNaiType, `${naiType}`);
      if ((naiType === 0) !== ((steering & NO_NAI) !== 0))
        throw malformed(`the F flag does not agree with NAI type ${naiType}`);
      if (steering & NO_SID && steering & STRUCTURE)
        throw malformed('the T flag is set although there is no SID');
      const size = (steering & NO_SID ? 0 : 16) + NAI_SIZES[naiType]! + (steering & STRUCTURE ? 8 : 0);
      if (input.remaining !== size)
        throw malformed(`the flags call for ${size} more octets, not ${input.remaining}`);
      if (!(steering & NO_SID)) segment.sid = input.ipv6();
      if (naiType) segment.nai = readNai(input, naiType);
      if (!(steering & STRUCTURE)) return;
      segment.structure = sidStructure.read(input);
      const bits = input.u32();
      if (bits) segment.structureBits = bits;
    },
    write,
    sample,
  });
}
