import * as wasm from '#wasm/scanner';
import { compileDecoder, type Decoder } from './compile-decoder.js';
import { type Message, UnknownMessage } from './definitions.js';
import { DecodeError, FaultReader } from './faults.js';
import type { Registry } from './registry.js';
import { Scanner } from './scanner.js';

/** Faults beyond this many in one message are not put into words; the message as a whole is then bad. */
const MAX_FAULTS = 64;
const HEADER = 4;
const SLICE = 16384;

const declaredLength = (bytes: Uint8Array, at: number): number => (bytes[at + 2]! << 8) | bytes[at + 3]!;

/** A scanner and the compiled functions that read its records. */
export class Decoding {
  readonly scanner: Scanner;
  private compiled: Decoder | undefined;
  private readonly faults: FaultReader;
  private readonly found: [record: number, thrown: unknown][] = [];

  constructor(private readonly registry: Registry) {
    this.scanner = new Scanner(registry);
    this.faults = new FaultReader(registry, this.scanner);
  }

  /** Compiled when it is first needed: a second copy of the same functions makes the optimiser give up on both. */
  private get decoder(): Decoder {
    return (this.compiled ??= compileDecoder(
      this.registry,
      this.scanner,
      (record, thrown) => void this.found.push([record, thrown]),
    ));
  }

  /** Whether the last scan stopped at a common header, which leaves no record. */
  get stoppedAtHeader(): boolean {
    const { fault, consumed } = this.scanner;
    return (
      (fault === wasm.FAULT_VERSION || fault === wasm.FAULT_LENGTH) && this.scanner.faultOffset === consumed
    );
  }

  headerFault(base: number): DecodeError {
    return this.faults.header(base);
  }

  /** Decodes the message at `record`. `last` says that the scan stopped in it. */
  messageAt(record: number, base: number, last: boolean): Message | DecodeError {
    const message = this.decoder.message(record);
    const framing = last && this.scanner.fault !== wasm.FAULT_NONE && this.scanner.fault !== wasm.FAULT_SIZE;
    const broken = framing && !this.stoppedAtHeader;
    return broken || this.found.length ? this.faultIn(message, record, base, broken) : message;
  }

  private faultIn(message: Message, first: number, base: number, broken: boolean): Message | DecodeError {
    const found = this.found.splice(0);
    // Its body only looked like objects, and what no reader took is kept as it came.
    if (message.kind === UnknownMessage.kind) return message;
    const faults = found
      .slice(0, MAX_FAULTS)
      .map(([record, thrown]) => this.faults.element(first, record, thrown, base));
    if (broken) faults.push(this.faults.framing(first, base));
    if (found.length > MAX_FAULTS) {
      faults.push(
        new DecodeError(
          ['bad-value', `${found.length} elements are malformed`],
          'message',
          faults[0]!.offset,
        ),
      );
    }
    const error = faults.find(({ damage }) => damage !== 'element') ?? faults[0]!;
    error.partial = message;
    error.others = faults.filter((fault) => fault !== error);
    return error;
  }

  /**
   * Appends the whole messages of `bytes` to `results` and returns the octets used. `base` is the offset
   * of `bytes` in the whole input.
   */
  decodeInto(results: (Message | DecodeError)[], bytes: Uint8Array, base: number): number {
    let from = 0;
    let window = wasm.INPUT_SIZE;
    while (bytes.length - from >= HEADER) {
      const count = this.scanner.scan(bytes, from, window);
      for (let n = 0, record = 0; n < count; n++, record = this.decoder.position()) {
        results.push(this.messageAt(record, base + from, n === count - 1));
      }
      if (this.stoppedAtHeader) {
        results.push(this.headerFault(base + from));
        return bytes.length;
      }
      if (!count) break;
      from += this.scanner.consumed;
      // A fault ends a scan. Copying a full window after each would make a flood of them quadratic.
      const next = Math.max(HEADER, declaredLength(bytes, from));
      window = this.scanner.fault === wasm.FAULT_NONE ? wasm.INPUT_SIZE : Math.min(next, wasm.INPUT_SIZE);
    }
    return from;
  }

  /** The error for input that ends in the middle of the message `rest`, with what can be read of it. */
  truncated(rest: Uint8Array, base: number): DecodeError {
    const detail =
      rest.length < HEADER
        ? `the input ends after ${rest.length} of a message header's 4 octets`
        : `the message has length ${declaredLength(rest, 0)}, but the input ends after ${rest.length} octets`;
    const error = new DecodeError(['truncated', detail], 'stream', base + rest.length);
    if (rest.length >= HEADER) {
      const whole = Uint8Array.from(rest.subarray(0, rest.length & ~3));
      new DataView(whole.buffer).setUint16(2, whole.length);
      const results: (Message | DecodeError)[] = [];
      this.decodeInto(results, whole, base);
      error.partial = results[0] instanceof DecodeError ? results[0].partial : results[0];
    }
    return error;
  }
}

/** Decodes a byte stream that arrives in pieces of any size. */
export class StreamDecoder {
  /** The start of a message that is not yet whole. */
  private held = new Uint8Array(0);
  private heldLength = 0;
  private offset = 0;
  private broken = false;

  /** @internal */
  constructor(private readonly decoding: Decoding) {}

  /** The messages that `chunk` completes, with an error in the place of each malformed one. */
  push(chunk: Uint8Array): (Message | DecodeError)[] {
    const results: (Message | DecodeError)[] = [];
    while (this.heldLength && chunk.length && !this.broken) {
      const wanted = this.heldLength < HEADER ? HEADER : declaredLength(this.held, 0);
      const piece = chunk.subarray(0, wanted - this.heldLength);
      this.hold(piece);
      chunk = chunk.subarray(piece.length);
      if (this.heldLength === wanted && this.decode(results, this.held.subarray(0, wanted)))
        this.heldLength = 0;
    }
    if (chunk.length && !this.broken) this.hold(chunk.subarray(this.decode(results, chunk)));
    return results;
  }

  /** The same for messages that are used and dropped. Few are alive at once, which spares the garbage collector. */
  each(chunk: Uint8Array, visit: (result: Message | DecodeError) => void): void {
    for (let at = 0; at < chunk.length; at += SLICE) {
      for (const result of this.push(chunk.length > SLICE ? chunk.subarray(at, at + SLICE) : chunk))
        visit(result);
    }
  }

  /** Call at the end of the input. Gives an error if it ended in the middle of a message. */
  end(): DecodeError | undefined {
    if (!this.heldLength || this.broken) return undefined;
    return this.decoding.truncated(this.held.subarray(0, this.heldLength), this.offset);
  }

  private decode(results: (Message | DecodeError)[], bytes: Uint8Array): number {
    const used = this.decoding.decodeInto(results, bytes, this.offset);
    const last = results.at(-1);
    this.broken = last instanceof DecodeError && last.damage === 'stream';
    this.offset += used;
    return used;
  }

  private hold(piece: Uint8Array): void {
    const length = this.heldLength + piece.length;
    if (length > this.held.length) {
      const larger = new Uint8Array(Math.max(length, Math.min(2 * length, wasm.INPUT_SIZE)));
      larger.set(this.held.subarray(0, this.heldLength));
      this.held = larger;
    }
    this.held.set(piece, this.heldLength);
    this.heldLength = length;
  }
}
