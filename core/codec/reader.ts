import { formatIpv4, formatIpv6 } from '../address.js';
import { PcepError } from '../errors.js';
import { decodeText } from '../text.js';
import { shortAscii } from './short-text.js';

/** Reads the octets of one custom field, in order. It cannot read outside that field. */
export class Reader {
  /** @internal */
  position = 0;
  /** @internal */
  end = 0;

  /** @internal */
  constructor(
    private readonly input: Uint8Array,
    private readonly view: DataView,
  ) {}

  /** Octets not yet read. */
  get remaining(): number {
    return this.end - this.position;
  }

  private take(size: number): number {
    const at = this.position;
    if (!(size >= 0 && at + size <= this.end)) this.cut(size);
    this.position = at + size;
    return at;
  }

  private cut(size: number): never {
    throw new PcepError('wrong-size', `a field needs ${size} octets, but ${this.remaining} are left`);
  }

  u8(): number {
    return this.view.getUint8(this.take(1));
  }

  u16(): number {
    return this.view.getUint16(this.take(2));
  }

  u32(): number {
    return this.view.getUint32(this.take(4));
  }

  u64(): bigint {
    return this.view.getBigUint64(this.take(8));
  }

  f32(): number {
    return this.view.getFloat32(this.take(4));
  }

  ipv4(): string {
    return formatIpv4(this.view.getInt32(this.take(4)));
  }

  ipv6(): string {
    return formatIpv6(this.input, this.take(16));
  }

  /** A copy of the next `size` octets; by default, of all that remain. */
  bytes(size = this.remaining): Uint8Array {
    return this.input.slice(this.take(size), this.position);
  }

  /** The next `size` octets as UTF-8; by default, all that remain. */
  text(size = this.remaining): string {
    const at = this.take(size);
    return shortAscii(this.view, at, size) ?? decodeText(this.input, at, this.position);
  }
}
