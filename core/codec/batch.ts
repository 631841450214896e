const EMPTY = new Uint8Array(0);

/** Collects encoded messages into one array. */
export class Batch {
  private bytes = EMPTY;
  length = 0;

  append(message: Uint8Array): void {
    const length = this.length + message.length;
    if (length > this.bytes.length) this.reserve(this.length ? Math.max(2 * length, 1024) : length);
    this.bytes.set(message, this.length);
    this.length = length;
  }

  /** Makes room for this many octets in all. */
  reserve(capacity: number): void {
    if (capacity <= this.bytes.length) return;
    const larger = new Uint8Array(capacity);
    larger.set(this.bytes);
    this.bytes = larger;
  }

  /** Hands over what was collected, and starts again. */
  take(): Uint8Array {
    const taken = this.bytes.subarray(0, this.length);
    this.bytes = EMPTY;
    this.length = 0;
    return taken;
  }
}
