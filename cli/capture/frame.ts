/** Which packet of a capture, and when. */
export interface Stamp {
  /** Counts from 1, as Wireshark does. */
  readonly frame: number;
  /** Nanoseconds since 1970, or the words of a text dump. */
  readonly time?: bigint | string;
}

/** One captured packet. */
export interface Frame {
  readonly stamp: Stamp;
  readonly linkType: number;
  readonly bytes: Buffer;
  /** Octets that the snapshot length left out. */
  readonly cut: number;
}

/** Reads a file format. It yields a number to be given that many octets, and yields each frame that it finds. */
export type Parser = Generator<number | Frame | typeof BOUNDARY, never, Buffer>;

/** Yielded where the file may end. */
export const BOUNDARY = Symbol('boundary');

/** Far more than any packet. A larger length is damage, and waiting for it would hold the file in memory. */
export const MAX_RECORD = 2 ** 24;

/** The structure of a file is broken, so nothing after this place can be found. */
export class Damaged extends Error {}

/** Reads the numbers of a file in its writer's byte order. */
export interface ByteOrder {
  u16(bytes: Buffer, at: number): number;
  u32(bytes: Buffer, at: number): number;
  i64(bytes: Buffer, at: number): bigint;
}

export const BIG_ENDIAN: ByteOrder = {
  u16: (bytes, at) => bytes.readUInt16BE(at),
  u32: (bytes, at) => bytes.readUInt32BE(at),
  i64: (bytes, at) => bytes.readBigInt64BE(at),
};

export const LITTLE_ENDIAN: ByteOrder = {
  u16: (bytes, at) => bytes.readUInt16LE(at),
  u32: (bytes, at) => bytes.readUInt32LE(at),
  i64: (bytes, at) => bytes.readBigInt64LE(at),
};

/** A copy to keep. It shares memory with nothing, where a slice or a pooled Buffer would keep much more alive. */
export const detached = (bytes: Buffer): Buffer => Buffer.from(new Uint8Array(bytes).buffer);

export const NANOS = 1_000_000_000n;

/** In UTC, with six decimals, or nine if there are that many. */
export function timeOf({ time }: Stamp): string | undefined {
  if (typeof time !== 'bigint') return time;
  const date = new Date(1000 * Number(time / NANOS));
  if (time < 0n || Number.isNaN(date.getTime())) return undefined;
  const fraction = String(time % NANOS).padStart(9, '0');
  return date.toISOString().replace('000Z', `${fraction.replace(/000$/, '')}Z`);
}
