import { FAULT_NONE } from '#wasm/scanner';
import { PcepError } from '../errors.js';
import { Decoding } from './decoding.js';
import type { Declared, Message } from './definitions.js';
import { DecodeError } from './faults.js';
import type { Registry } from './registry.js';
import { CHILDREN, END, ID, START, STRIDE } from './scanner.js';

/**
 * Walks one scanned message without making objects. It starts on the message itself, and is valid only
 * during the call that it was passed to.
 */
export interface Cursor {
  /** The current element's name; undefined if no loaded plugin declares it. */
  readonly kind: string | undefined;
  /** Where the current element starts in the scanned bytes, header included. */
  readonly offset: number;
  /** Its length with its header and without a TLV's padding. */
  readonly length: number;
  /** How many elements lie directly inside it. */
  readonly children: number;
  /** Whether the current element is of this kind. */
  is(definition: Declared<unknown>): boolean;
  /** Moves to the next element in wire order, at any depth. False at the end of the message. */
  next(): boolean;
  /** Moves on to the next element of this kind. False if the message has no more. */
  seek(definition: Declared<unknown>): boolean;
  /** Decodes the whole message. */
  decode(): Message;
}

/** Has a scanner of its own, so that a visitor is free to decode other bytes. */
export class Walker implements Cursor {
  private readonly decoding: Decoding;
  private readonly records: Uint16Array;
  private readonly kinds: readonly (string | undefined)[];
  private first = 0;
  private record = 0;
  private base = 0;
  private walking = false;

  constructor(registry: Registry) {
    this.decoding = new Decoding(registry);
    this.records = this.decoding.scanner.records;
    this.kinds = Array.from(registry.entries, (entry) => entry?.definition.kind);
  }

  get kind(): string | undefined {
    return this.kinds[this.records[this.record + ID]!];
  }

  get offset(): number {
    return this.base + this.records[this.record + START]!;
  }

  get length(): number {
    return this.records[this.record + END]! - this.records[this.record + START]!;
  }

  get children(): number {
    return this.records[this.record + CHILDREN]!;
  }

  is(definition: Declared<unknown>): boolean {
    return this.kind === definition.kind;
  }

  next(): boolean {
    if (this.records[this.record + STRIDE + START]! >= this.records[this.first + END]!) return false;
    this.record += STRIDE;
    return true;
  }

  seek(definition: Declared<unknown>): boolean {
    while (this.next()) if (this.is(definition)) return true;
    return false;
  }

  decode(): Message {
    const result = this.decoding.messageAt(this.first, this.base, false);
    if (result instanceof DecodeError) throw result;
    return result;
  }

  walk(bytes: Uint8Array, visit?: (cursor: Cursor) => void): number {
    if (this.walking)
      throw new PcepError('bad-state', 'a visitor cannot start another scan with the same codec');
    this.walking = true;
    try {
      let total = 0;
      for (this.base = 0; this.base < bytes.length; this.base += this.decoding.scanner.consumed) {
        total += this.walkWindow(bytes, visit);
      }
      return total;
    } finally {
      this.walking = false;
    }
  }

  private walkWindow(bytes: Uint8Array, visit?: (cursor: Cursor) => void): number {
    const { decoding } = this;
    const count = decoding.scanner.scan(bytes, this.base);
    const faulty = decoding.scanner.fault !== FAULT_NONE;
    if (!count && !faulty) throw decoding.truncated(bytes.subarray(this.base), this.base);
    if (!visit && !faulty) return count;

    const sound = faulty && !decoding.stoppedAtHeader ? count - 1 : count;
    this.first = 0;
    for (let n = 0; n < sound; n++) {
      this.record = this.first;
      visit?.(this);
      while (this.next());
      this.first = this.record + STRIDE;
    }
    if (!faulty) return count;
    throw sound < count ? decoding.messageAt(this.first, this.base, true) : decoding.headerFault(this.base);
  }
}
