import { detached, type Stamp } from './frame.js';
import type { Segment } from './segments.js';

/** Takes the octets of one direction, in order and once each. */
export interface Receiver {
  data(bytes: Buffer, stamp: Stamp): void;
  /** So many octets will never come. `cause` says why, after their number. */
  gap(length: number, stamp: Stamp, cause: string): void;
  /** Octets from before the first that `data` was given. */
  late(length: number, stamp: Stamp): void;
}

interface Waiting {
  readonly offset: number;
  readonly length: number;
  readonly payload: Buffer;
  readonly stamp: Stamp;
}

/** A sequence number this far from the expected one belongs to another connection. */
const FAR = 2 ** 26;
const MAX_WAITING_BYTES = 2 ** 23;
/** What a waiting segment takes beside its data. */
const OVERHEAD = 256;
/** What the peer has acknowledged is not sent again, but a capture from two taps may still have it a little later. */
const PATIENCE_SEGMENTS = 32;

/** Puts one direction of a TCP connection in order. Where segments overlap, the octets that came first count. */
export class Reassembly {
  /** The memory that waits behind holes. */
  weight = 0;
  /** Either end has sent FIN or RST. */
  closing = false;
  /** Offsets count from `start`, and do not wrap. */
  private position = 0;
  private acknowledged = 0;
  /** How far the sender is known to have come, and the frame that showed it. */
  private reached: { readonly offset: number; readonly stamp: Stamp } | undefined;
  private finalOffset = Infinity;
  private readonly waiting: Waiting[] = [];

  /** `opened` says that `start` is from a SYN, and not just where the capture begins. */
  constructor(
    private readonly start: number,
    private readonly opened: boolean,
    private readonly receiver: Receiver,
  ) {}

  /** Whether the segment is from a later connection between the same ports. */
  isOutlivedBy({ syn, sequence, length, reset }: Segment): boolean {
    const offset = this.offsetOf(sequence);
    if (syn) return offset !== 0 || (this.closing && this.position > 0);
    return length > 0 && !reset && (offset > this.finalOffset || Math.abs(offset - this.position) > FAR);
  }

  add({ sequence, payload, length, stamp, fin, reset }: Segment): void {
    const offset = this.offsetOf(sequence);
    // What a reset carries is no part of the stream.
    if (reset || Math.abs(offset - this.position) > FAR) return;
    if (fin) this.finalOffset = offset + length;
    this.reach(offset + length, stamp);
    // A keep-alive probe repeats one octet.
    if (offset < 0 && length > 1 && !this.opened) this.receiver.late(Math.min(length, -offset), stamp);
    if (!length) return;
    if (offset <= this.position) this.deliver({ offset, length, payload, stamp });
    else this.hold({ offset, length, payload: detached(payload), stamp });
    this.release(() => this.holeIsLost());
  }

  /** The peer has everything before this sequence number. */
  acknowledge(sequence: number, stamp: Stamp): void {
    const offset = this.offsetOf(sequence);
    if (offset - this.position > FAR) return;
    this.acknowledged = Math.max(this.acknowledged, offset);
    this.reach(offset, stamp);
  }

  /** Nothing more will come. */
  finish(): void {
    this.release(() => true);
    if (!this.reached) return;
    const end = Math.min(this.reached.offset, this.finalOffset);
    // A FIN takes up one number, and may not have been captured.
    if (end > this.position + 1) this.skipTo(end, this.reached.stamp);
  }

  private offsetOf(sequence: number): number {
    return this.position + ((sequence - this.start - this.position) | 0);
  }

  private reach(offset: number, stamp: Stamp): void {
    if (offset > (this.reached?.offset ?? 0)) this.reached = { offset, stamp };
  }

  private hold(segment: Waiting): void {
    this.waiting.splice(this.waiting.findLastIndex(({ offset }) => offset <= segment.offset) + 1, 0, segment);
    this.weight += segment.payload.length + OVERHEAD;
  }

  private holeIsLost(): boolean {
    const acknowledged = this.acknowledged >= this.waiting[0]!.offset;
    return this.weight > MAX_WAITING_BYTES || (acknowledged && this.waiting.length > PATIENCE_SEGMENTS);
  }

  private release(givesUp: () => boolean): void {
    for (let next = this.waiting[0]; next; next = this.waiting[0]) {
      if (next.offset > this.position && !givesUp()) return;
      this.waiting.shift();
      this.weight -= next.payload.length + OVERHEAD;
      this.skipTo(next.offset, next.stamp);
      this.deliver(next);
    }
  }

  private deliver({ offset, length, payload, stamp }: Waiting): void {
    const fresh = payload.subarray(this.position - offset);
    this.position += fresh.length;
    if (fresh.length) this.receiver.data(fresh, stamp);
    this.skipTo(offset + length, stamp, 'cut from this frame when it was captured');
  }

  private skipTo(offset: number, stamp: Stamp, cause = 'missing before this frame'): void {
    if (offset <= this.position) return;
    this.receiver.gap(offset - this.position, stamp, cause);
    this.position = offset;
  }
}
