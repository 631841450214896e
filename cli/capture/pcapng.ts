import {
  BIG_ENDIAN,
  BOUNDARY,
  type ByteOrder,
  Damaged,
  type Frame,
  LITTLE_ENDIAN,
  MAX_RECORD,
  NANOS,
  type Parser,
} from './frame.js';

const Block = { section: 0x0a0d0d0a, interface: 1, oldPacket: 2, simplePacket: 3, packet: 6 } as const;
/** By type, the octets of a block's fixed fields. */
const SHORTEST_BODY: Readonly<Record<number, number>> = {
  [Block.section]: 16,
  [Block.interface]: 8,
  [Block.oldPacket]: 20,
  [Block.simplePacket]: 4,
  [Block.packet]: 20,
};
const BYTE_ORDER_MAGIC = 0x1a2b3c4d;
const Option = { resolution: 9, offset: 14 } as const;
const MAX_INTERFACES = 65536;

interface Interface {
  readonly linkType: number;
  readonly snapshot: number;
  ticksPerSecond: bigint;
  offsetSeconds: bigint;
}

/** Each section has its own byte order, and numbers its interfaces from 0. */
interface Section extends ByteOrder {
  readonly interfaces: Interface[];
}

function sectionOf(head: Buffer): Section {
  const order = [BIG_ENDIAN, LITTLE_ENDIAN].find(({ u32 }) => u32(head, 8) === BYTE_ORDER_MAGIC);
  if (!order) throw new Damaged('a section has no byte-order mark');
  return { ...order, interfaces: [] };
}

function addInterface({ u16, u32, i64, interfaces }: Section, body: Buffer): void {
  const found = {
    linkType: u16(body, 0),
    snapshot: u32(body, 4),
    ticksPerSecond: 10n ** 6n,
    offsetSeconds: 0n,
  };
  for (let at = 8; at + 4 <= body.length; at += 4 + ((u16(body, at + 2) + 3) & ~3)) {
    const [code, value] = [u16(body, at), body.subarray(at + 4, at + 4 + u16(body, at + 2))];
    if (code === Option.resolution && value.length)
      found.ticksPerSecond = (value[0]! & 0x80 ? 2n : 10n) ** BigInt(value[0]! & 0x7f);
    if (code === Option.offset && value.length === 8) found.offsetSeconds = i64(value, 0);
  }
  if (interfaces.push(found) > MAX_INTERFACES)
    throw new Damaged(`a section has ${interfaces.length} interfaces`);
}

function frameOf({ u16, u32, interfaces }: Section, type: number, body: Buffer, frame: number): Frame {
  const index = type === Block.simplePacket ? 0 : (type === Block.packet ? u32 : u16)(body, 0);
  if (!interfaces[index])
    throw new Damaged(`frame ${frame} is from interface ${index}, which is not described`);
  const { linkType, snapshot, ticksPerSecond, offsetSeconds } = interfaces[index];
  if (type === Block.simplePacket) {
    const bytes = body.subarray(4, 4 + Math.min(u32(body, 0), snapshot || Infinity));
    return { stamp: { frame }, linkType, bytes, cut: u32(body, 0) - bytes.length };
  }
  const captured = u32(body, 12);
  if (20 + captured > body.length) throw new Damaged(`frame ${frame} is longer than its block`);
  const ticks = (BigInt(u32(body, 4)) << 32n) | BigInt(u32(body, 8));
  const time = (ticks * NANOS) / ticksPerSecond + offsetSeconds * NANOS;
  const cut = Math.max(0, u32(body, 16) - captured);
  return { stamp: { frame, time }, linkType, bytes: body.subarray(20, 20 + captured), cut };
}

export function* parsePcapng(): Parser {
  let section: Section | undefined;
  for (let frames = 0; ; yield BOUNDARY) {
    // A section's length cannot be read before its byte order, which comes after it.
    const head = yield 12;
    if (!section || head.readUInt32BE(0) === Block.section) section = sectionOf(head);
    const [type, length] = [section.u32(head, 0), section.u32(head, 4)];
    if (length % 4 || length < 12 + (SHORTEST_BODY[type] ?? 0) || length > MAX_RECORD)
      throw new Damaged(`a block of type ${type} has length ${length}`);
    const block = Buffer.concat([head, yield length - 12]);
    if (section.u32(block, length - 4) !== length) throw new Damaged('the two lengths of a block differ');
    const body = block.subarray(8, -4);
    if (type === Block.interface) addInterface(section, body);
    else if (type !== Block.section && type in SHORTEST_BODY) yield frameOf(section, type, body, ++frames);
  }
}
