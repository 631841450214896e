// A PCC of a few lines, which replays prepared octets. It shares no code with the PCE that it loads.
import { connect, type Socket } from 'node:net';
import { message, object, tlv, words } from '../workloads/wire.js';

const [KEEPALIVE, PCREP, PCERR, CLOSE] = [2, 4, 6, 7];
const METRIC = 6;

/** Stateful with updates; RSVP-TE and SR-MPLS, with no limit on the SID depth; and no keepalives of its own. */
const OPEN = message(
  1,
  object(
    1,
    words(0x20000000),
    tlv(16, words(1)),
    tlv(34, Buffer.concat([words(2, 0x00010000), tlv(26, words(0x100))])),
  ),
);

export class Router {
  readonly up: Promise<void>;
  replies = 0;
  found = 0;
  costSum = 0;
  /** The longest that the PCE has been silent, in milliseconds. */
  private silence = 0;
  private heardAt: number | undefined;
  private readonly socket: Socket;
  private rest: Buffer = Buffer.alloc(0);
  private onUp = (): void => {};
  private onReplies = (): void => {};

  /** Router n connects from 127.1.0.1 plus n, except that the first needs no address of its own. */
  constructor(port: number, n: number) {
    const localAddress = n ? words(0x7f010001 + n).join('.') : undefined;
    this.socket = connect({ host: '127.0.0.1', port, localAddress, noDelay: true });
    this.socket.on('data', (chunk) => this.read(chunk)).write(Buffer.concat([OPEN, message(KEEPALIVE)]));
    this.up = new Promise((resolve) => (this.onUp = resolve));
  }

  send(bytes: Buffer): Promise<unknown> {
    return new Promise((written) => this.socket.write(bytes, written));
  }

  /** Sends all the requests at once, and waits for as many replies. */
  ask(requests: Buffer, count: number): Promise<void> {
    this.replies = this.found = this.costSum = 0;
    void this.send(requests);
    return new Promise((resolve) => (this.onReplies = () => void (this.replies === count && resolve())));
  }

  /** The longest silence since the last call. */
  takeSilence(): number {
    const longest = Math.max(this.silence, performance.now() - this.heardAt!);
    this.silence = 0;
    return longest;
  }

  close(): void {
    this.socket.destroy();
  }

  private read(chunk: Buffer): void {
    const now = performance.now();
    this.silence = Math.max(this.silence, now - (this.heardAt ?? now));
    this.heardAt = now;
    const bytes = this.rest.length ? Buffer.concat([this.rest, chunk]) : chunk;
    let at = 0;
    for (
      let end;
      at + 4 <= bytes.length && (end = at + bytes.readUInt16BE(at + 2)) <= bytes.length;
      at = end
    ) {
      const type = bytes[at + 1];
      if (type === KEEPALIVE) this.onUp();
      if (type === PCREP) this.count(bytes, at + 4, end);
      if (type === PCERR || type === CLOSE) throw new Error(`the PCE sent ${bytes.toString('hex', at, end)}`);
    }
    this.rest = bytes.subarray(at);
    this.onReplies();
  }

  private count(bytes: Buffer, at: number, end: number): void {
    this.replies++;
    for (; at < end; at += bytes.readUInt16BE(at + 2)) {
      if (bytes[at] !== METRIC) continue;
      this.found++;
      this.costSum += bytes.readFloatBE(at + 8);
    }
  }
}
