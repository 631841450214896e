// The pcap format, and the IP and TCP headers that are made up around the recorded octets.
import { parseAddress } from 'pcepkit';

export const Flag = { fin: 0x01, syn: 0x02, rst: 0x04, psh: 0x08, ack: 0x10 } as const;

/** One end of a connection. */
export interface End {
  readonly address: Uint8Array;
  readonly port: number;
  /** The sequence number of the next octet that it sends. */
  next: number;
}

export interface Segment {
  readonly from: End;
  readonly to: End;
  readonly flags: number;
  readonly payload: Uint8Array;
}

const LINKTYPE_RAW = 101;
const RECORD_HEADER = 16;
const TCP_HEADER = 20;
const TCP = 6;
const HOP_LIMIT = 64;
const DONT_FRAGMENT = 0x4000;

export function fileHeader(): Uint8Array {
  const view = new DataView(new ArrayBuffer(24));
  // Magic, version 2.4, two unused words, snapshot length and link type.
  [0xa1b2c3d4, 0x00020004, 0, 0, 0xffff, LINKTYPE_RAW].forEach((word, i) => view.setUint32(4 * i, word));
  return new Uint8Array(view.buffer);
}

/** Two addresses of one family. What a custom transport calls its ends may be no address, and becomes zeros. */
export function addressPair(...texts: [string, string]): Uint8Array[] {
  const parsed = texts.map((text) => parseAddress(text.split('%')[0]!));
  const size = Math.max(...parsed.map((octets) => octets?.length ?? 4));
  return parsed.map((octets) => (octets?.length === size ? octets : new Uint8Array(size)));
}

/** RFC 1071. */
function checksum(bytes: Uint8Array, sum = 0): number {
  for (let i = 0; i < bytes.length; i += 2) sum += (bytes[i]! << 8) | (bytes[i + 1] ?? 0);
  while (sum > 0xffff) sum = (sum & 0xffff) + (sum >>> 16);
  return ~sum & 0xffff;
}

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
const ipHeaderSize = ({ address }: End): number => (address.length === 4 ? 20 : 40);

function writeIp(packet: Uint8Array, { from, to }: Segment): void {
  const [view, size] = [viewOf(packet), ipHeaderSize(from)];
  packet.set(from.address, size - 2 * from.address.length);
  packet.set(to.address, size - to.address.length);
  if (from.address.length === 4) {
    view.setUint32(0, 0x45000000 | packet.length);
    view.setUint16(6, DONT_FRAGMENT);
    packet.set([HOP_LIMIT, TCP], 8);
    view.setUint16(10, checksum(packet.subarray(0, size)));
  } else {
    packet[0] = 0x60;
    view.setUint16(4, packet.length - size);
    packet.set([TCP, HOP_LIMIT], 6);
  }
}

function writeTcp(tcp: Uint8Array, { from, to, flags, payload }: Segment): void {
  const view = viewOf(tcp);
  view.setUint16(0, from.port);
  view.setUint16(2, to.port);
  view.setUint32(4, from.next);
  view.setUint32(8, flags & Flag.ack ? to.next : 0);
  tcp.set([(TCP_HEADER / 4) << 4, flags, 0xff, 0xff], 12);
  tcp.set(payload, TCP_HEADER);
}

/** A pcap record of one segment. `micros` counts from 1970. */
export function recordOf(segment: Segment, micros: number): Uint8Array {
  const { from, payload } = segment;
  const [ipSize, tcpSize] = [ipHeaderSize(from), TCP_HEADER + payload.length];
  const record = new Uint8Array(RECORD_HEADER + ipSize + tcpSize);
  const [view, packet] = [viewOf(record), record.subarray(RECORD_HEADER)];
  [micros / 1e6, micros % 1e6, packet.length, packet.length].forEach((word, i) =>
    view.setUint32(4 * i, word),
  );
  writeIp(packet, segment);
  writeTcp(packet.subarray(ipSize), segment);
  // In both families the addresses come just before TCP. The rest of the pseudo-header is two numbers.
  const covered = packet.subarray(ipSize - 2 * from.address.length);
  view.setUint16(RECORD_HEADER + ipSize + 16, checksum(covered, TCP + tcpSize));
  return record;
}
