import type { Datagram } from './ip.js';

const MAX_DATAGRAMS = 256;
const MAX_LENGTH = 65535;
/** IPv4's 16-bit ids come round again, and old pieces must not be joined to a new datagram. */
const MAX_AGE_FRAMES = 10_000;

interface Unfinished {
  readonly since: number;
  readonly payload: Buffer;
  /** 1 for each octet that has arrived. */
  readonly filled: Buffer;
  length?: number;
}

/** Puts fragmented IP datagrams together. One that stays unfinished shows as a gap in its TCP stream. */
export class Fragments {
  private readonly unfinished = new Map<string, Unfinished>();
  private abandoned = 0;

  get incomplete(): number {
    return this.abandoned + this.unfinished.size;
  }

  /** Gives the whole datagram if this piece completes it. */
  add(piece: Datagram, frame: number): Datagram | undefined {
    const { id, offset, more } = piece.fragment!;
    if (offset + piece.length > MAX_LENGTH) return undefined;
    this.expire(frame);
    const key = `${piece.source.toString('hex')} ${piece.destination.toString('hex')} ${id}`;
    const whole = this.unfinished.get(key) ?? {
      since: frame,
      payload: Buffer.allocUnsafe(MAX_LENGTH),
      filled: Buffer.alloc(MAX_LENGTH + 1),
    };
    this.unfinished.set(key, whole);
    whole.payload.set(piece.payload, offset);
    whole.filled.fill(1, offset, offset + piece.payload.length);
    if (!more) whole.length = offset + piece.length;
    const { length, payload, filled } = whole;
    if (length === undefined || filled.indexOf(0) < length) return undefined;
    this.unfinished.delete(key);
    return { ...piece, payload: Buffer.from(payload.subarray(0, length)), length, fragment: undefined };
  }

  private expire(frame: number): void {
    for (const [key, { since }] of this.unfinished) {
      if (this.unfinished.size <= MAX_DATAGRAMS && frame - since <= MAX_AGE_FRAMES) return;
      this.unfinished.delete(key);
      this.abandoned++;
    }
  }
}
