import { parseIpv6, recallIpv4 } from '../address.js';
import { PcepError } from '../errors.js';
import { encodeText, quote } from '../text.js';

/** The 16-bit length of a message, rounded down to whole words. */
export const MAX_MESSAGE_LENGTH = 65532;

export function refuse(expected: string, value: unknown): never {
  throw new PcepError('bad-value', `expected ${expected}, got ${quote(value)}`);
}

export function refuseInteger(max: number, value: unknown): never {
  refuse(`a whole number from 0 to ${max}`, value);
}

export function ipv4Number(value: unknown): number {
  return (
    ((typeof value === 'string' ? recallIpv4(value) : undefined) ?? refuse('an IPv4 address', value)) >>> 0
  );
}

export function tooLong(): never {
  throw new PcepError('too-long', `a message cannot be longer than ${MAX_MESSAGE_LENGTH} octets`);
}

/** Writes the octets of one custom field, in order. Each method refuses a value that does not fit. */
export class Writer {
  /** @internal */
  readonly output = new Uint8Array(MAX_MESSAGE_LENGTH);
  /** @internal */
  readonly view = new DataView(this.output.buffer);
  /** @internal */
  position = 0;

  /** @internal */
  claim(size: number): number {
    const at = this.position;
    if (at + size > MAX_MESSAGE_LENGTH) tooLong();
    this.position = at + size;
    return at;
  }

  /** @internal */
  pad(): void {
    while (this.position & 3) this.output[this.position++] = 0;
  }

  u8(value: number): void {
    if ((value & 0xff) !== value) refuseInteger(0xff, value);
    this.view.setUint8(this.claim(1), value);
  }

  u16(value: number): void {
    if ((value & 0xffff) !== value) refuseInteger(0xffff, value);
    this.view.setUint16(this.claim(2), value);
  }

  u32(value: number): void {
    if (value >>> 0 !== value) refuseInteger(0xffffffff, value);
    this.view.setUint32(this.claim(4), value);
  }

  u64(value: bigint): void {
    if (typeof value !== 'bigint' || BigInt.asUintN(64, value) !== value)
      refuse('an unsigned 64-bit bigint', value);
    this.view.setBigUint64(this.claim(8), value);
  }

  /** Rounds to the nearest 32-bit float, and refuses a finite number too large for one. */
  f32(value: number): void {
    if (typeof value !== 'number' || Number.isFinite(value) !== Number.isFinite(Math.fround(value))) {
      refuse('a number that fits a 32-bit float', value);
    }
    this.view.setFloat32(this.claim(4), value);
  }

  ipv4(value: string): void {
    this.view.setUint32(this.claim(4), ipv4Number(value));
  }

  ipv6(value: string): void {
    this.bytes((typeof value === 'string' && parseIpv6(value)) || refuse('an IPv6 address', value));
  }

  /** An address of either family. Says whether it was IPv6. */
  address(value: string): boolean {
    const v4 = typeof value === 'string' ? recallIpv4(value) : undefined;
    if (v4 === undefined) this.otherAddress(value);
    else this.view.setInt32(this.claim(4), v4);
    return v4 === undefined;
  }

  private otherAddress(value: string): void {
    if (typeof value === 'string' && value.includes(':')) this.ipv6(value);
    else this.ipv4(value);
  }

  bytes(value: Uint8Array): void {
    if (!(value instanceof Uint8Array)) refuse('a Uint8Array', value);
    this.output.set(value, this.claim(value.length));
  }

  text(value: string): void {
    if (typeof value !== 'string') refuse('a string', value);
    const at = this.claim(value.length);
    const { output } = this;
    let seen = 0;
    for (let i = 0; i < value.length; i++) seen |= output[at + i] = value.charCodeAt(i);
    if (seen < 0x80) return;
    this.position = at;
    this.bytes(encodeText(value) ?? refuse('well-formed text', value));
  }
}
