import { type Codec, DecodeError, type Message } from 'pcepkit';
import { counted, type Finding, type Origin, readingOf } from '../input/findings.js';
import { detached, type Stamp, timeOf } from './frame.js';
import type { Receiver } from './reassembly.js';
import { findMessage, HEADER } from './search.js';

/** One direction of a TCP connection. */
export interface Direction {
  readonly from: string;
  readonly to: string;
  /** The capture has its SYN, so its first octet starts a message. */
  readonly opened: boolean;
}

const PCEP_PORT = ':4189';
/** Any stretch of PCEP this long holds a whole message. */
const SEARCH_LIMIT = 2 ** 17;
const EMPTY = Buffer.alloc(0);

const isTlsRecord = ([type = 0, major, minor = 0]: Buffer): boolean =>
  type >= 20 && type <= 23 && major === 3 && minor <= 4;

/** Cuts the octets of one direction into messages, if they turn out to be PCEP. */
export class Framer implements Receiver {
  private state: 'reading' | 'searching' | 'ignoring';
  private isPcep: boolean;
  /** Octets that are not used up yet, and how many are needed before it is worth looking again. */
  private held: Buffer[] = [];
  private heldLength = 0;
  private wanted = 0;
  /** Where `held` starts in the stream. */
  private offset = 0;
  private aligned = true;
  /** What is still to come of a message that a gap has spoilt. */
  private spoilt = 0;
  private skipped = 0;
  private stamp: Stamp = { frame: 0 };

  constructor(
    private readonly codec: Codec,
    private readonly direction: Direction,
    private readonly emit: (finding: Finding) => void,
  ) {
    this.isPcep = direction.from.endsWith(PCEP_PORT) || direction.to.endsWith(PCEP_PORT);
    this.state = this.isPcep && direction.opened ? 'reading' : 'searching';
  }

  get weight(): number {
    return this.heldLength;
  }

  /** The stream is another protocol, or encrypted. */
  get ignoring(): boolean {
    return this.state === 'ignoring';
  }

  data(bytes: Buffer, stamp: Stamp): void {
    if (this.ignoring) return;
    const spoilt = Math.min(this.spoilt, bytes.length);
    this.spoilt -= spoilt;
    this.offset += spoilt;
    this.stamp = stamp;
    if (!this.heldLength) this.aligned = true;
    this.held.push(detached(bytes.subarray(spoilt)));
    this.heldLength += bytes.length - spoilt;
    if (this.heldLength >= this.wanted) this.advance(false);
  }

  gap(length: number, stamp: Stamp, cause: string): void {
    const rest = this.finish();
    if (this.ignoring) return;
    this.stamp = stamp;
    if (this.isPcep) this.remark(`${counted(length, 'octet')} ${cause}`, true);
    this.offset += length;
    // A gap within one message leaves the framing whole.
    if (length > rest) this.state = 'searching';
    this.spoilt = Math.max(0, rest - length);
  }

  late(length: number, stamp: Stamp): void {
    const text = `${length} octets from before the first that were decoded came too late, and are left out`;
    if (this.isPcep && !this.ignoring) this.emit({ text, origin: this.originOf(stamp), loss: true });
  }

  /** Nothing follows on from what is held. Gives how much its last message lacks, where that is known. */
  finish(): number {
    this.advance(true);
    this.reportSkipped();
    const bytes = Buffer.concat(this.held);
    if (!bytes.length) return this.spoilt;
    const decoder = this.codec.stream();
    this.report(decoder.push(bytes)[0] ?? decoder.end()!);
    this.offset += bytes.length;
    this.keep(EMPTY);
    return bytes.length < HEADER ? 0 : bytes.readUInt16BE(2) - bytes.length;
  }

  private advance(last: boolean): void {
    let bytes: Buffer = Buffer.concat(this.held);
    this.wanted = 0;
    while (bytes.length && !this.ignoring) {
      const { state } = this;
      const used = state === 'reading' ? this.read(bytes) : this.search(bytes, last);
      if (!used && this.state === state) break;
      bytes = bytes.subarray(used);
      this.offset += used;
      this.aligned &&= !used;
    }
    this.keep(this.ignoring ? EMPTY : bytes, this.wanted);
  }

  private keep(bytes: Buffer, wanted = 0): void {
    this.held = bytes.length ? [detached(bytes)] : [];
    this.heldLength = bytes.length;
    this.wanted = wanted;
  }

  /** Decodes one message, and gives the octets that it used. */
  private read(bytes: Buffer): number {
    if (bytes.length < HEADER || this.meetsTls(bytes)) return 0;
    const length = Math.max(HEADER, bytes.readUInt16BE(2));
    const [result] = this.codec.stream().push(bytes.subarray(0, length));
    if (!result) {
      this.wanted = length;
      return 0;
    }
    this.report(result);
    if (!(result instanceof DecodeError && result.damage === 'stream')) return length;
    this.state = 'searching';
    this.skipped = 1;
    return 1;
  }

  /** Gives the octets that are no part of a message. */
  private search(bytes: Buffer, last: boolean): number {
    const { aligned, isPcep } = this;
    if (aligned && isPcep && this.meetsTls(bytes)) return 0;
    const { at, found } = findMessage(this.codec, bytes, { aligned, expected: isPcep, last });
    this.skipped += at;
    const beganOtherwise = this.direction.opened && !this.offset && at > 0;
    if (!isPcep && (beganOtherwise || this.skipped > SEARCH_LIMIT)) this.state = 'ignoring';
    else if (found) {
      this.state = 'reading';
      this.isPcep = true;
      this.reportSkipped();
    }
    return at;
  }

  /** RFC 8253 §3.2: after StartTLS comes the handshake, or a PCErr in the clear. */
  private meetsTls(bytes: Buffer): boolean {
    if (!isTlsRecord(bytes)) return false;
    this.state = 'ignoring';
    this.remark('the rest is TLS, which cannot be decoded without its keys', false);
    return true;
  }

  private reportSkipped(): void {
    if (!this.isPcep || !this.skipped) return;
    this.remark(`skipped ${counted(this.skipped, 'octet')} in which no message starts`, false);
    this.skipped = 0;
  }

  private originOf(stamp: Stamp): Origin {
    const { from, to } = this.direction;
    return { frame: stamp.frame, time: timeOf(stamp), from, to };
  }

  private report(result: Message | DecodeError): void {
    this.emit({ ...readingOf(result, this.offset), origin: this.originOf(this.stamp) });
  }

  private remark(text: string, loss: boolean): void {
    this.emit({ text, origin: this.originOf(this.stamp), loss });
  }
}
