// The latest messages of each connection, as their octets really were: malformed ones too, and inside any TLS.
import { type Connection, observe, type Pce, type Session } from 'pcepkit';

export type Direction = 'in' | 'out';

/** One message on the wire. */
export interface Frame {
  /** Counts the connection's messages, in both directions, from 1. */
  readonly number: number;
  readonly time: number;
  readonly direction: Direction;
  readonly bytes: Uint8Array;
}

const MAX_FRAMES = 50;
const MAX_OCTETS = 128 * 1024;
const HEADER = 4;
const [OPEN, KEEPALIVE] = [1, 2];
/** How much to show of a stream that cannot be framed. */
const GLIMPSE = 256;

const isKeepalive = (bytes: Uint8Array): boolean => bytes[1] === KEEPALIVE && bytes.length === HEADER;

/** Keeps the Opens, the latest Keepalive each way, and as many other messages as fit. */
export class MessageLog {
  readonly frames: Frame[] = [];
  private count = 0;
  private octets = 0;
  /** The start of a message that is still arriving, or `lost` once there is no telling where one starts. */
  private readonly rests: Record<Direction, Uint8Array[] | 'lost'> = { in: [], out: [] };
  private readonly missing = { in: 0, out: 0 };

  take(direction: Direction, chunk: Uint8Array): void {
    const rest = this.rests[direction];
    if (rest === 'lost') return;
    if ((this.missing[direction] -= chunk.length) > 0) return void rest.push(new Uint8Array(chunk));
    const bytes = rest.length ? Buffer.concat([...rest, chunk]) : chunk;
    const bounds = [0];
    let [at, length] = [0, HEADER];
    for (; at + HEADER <= bytes.length; length = HEADER) {
      length = (bytes[at + 2]! << 8) | bytes[at + 3]!;
      if (bytes[at]! >> 5 !== 1 || length < HEADER) length = 0;
      if (!length || at + length > bytes.length) break;
      bounds.push((at += length));
    }
    if (!length) bounds.push(Math.min(at + GLIMPSE, bytes.length));
    this.missing[direction] = at + length - bytes.length;
    this.rests[direction] = !length ? 'lost' : at < bytes.length ? [new Uint8Array(bytes.subarray(at))] : [];
    // Of a flood, only what will be kept is copied.
    for (let i = 1; i < bounds.length; i++) {
      this.count++;
      if (i >= bounds.length - MAX_FRAMES || bytes[bounds[i - 1]! + 1] === OPEN)
        this.add(direction, new Uint8Array(bytes.subarray(bounds[i - 1], bounds[i])));
    }
  }

  private add(direction: Direction, bytes: Uint8Array): void {
    const { frames } = this;
    if (isKeepalive(bytes))
      this.drop(frames.findIndex((frame) => frame.direction === direction && isKeepalive(frame.bytes)));
    frames.push({ number: this.count, time: Date.now(), direction, bytes });
    this.octets += bytes.length;
    while (frames.length > MAX_FRAMES || this.octets > MAX_OCTETS) {
      const oldest = frames.findIndex((frame) => frame.number > 2 || frame.bytes[1] !== OPEN);
      this.drop(oldest);
    }
  }

  private drop(index: number): void {
    if (index >= 0) this.octets -= this.frames.splice(index, 1)[0]!.bytes.length;
  }
}

const tapped = (below: Connection, log: MessageLog): Connection =>
  observe(below, { received: (chunk) => log.take('in', chunk), sent: (bytes) => log.take('out', bytes) });

/** Logs each connection that `pce` accepts from now on. Gives the log of a session, when it is first heard of. */
export function wiretap(pce: Pce): (session: Session) => MessageLog {
  let accepting: MessageLog | undefined;
  pce.wrapTransport((below) => ({
    connect: (to, signal) => below.connect(to, signal),
    listen: (at, accept) =>
      below.listen(at, (connection) => {
        // A session speaks first, with its Open or a refusal, before `accept` returns.
        accepting = new MessageLog();
        accept(tapped(connection, accepting));
        accepting = undefined;
      }),
  }));
  return () => accepting ?? new MessageLog();
}
