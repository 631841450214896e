import type { Connection, ConnectionEvents, Endpoint, Transport } from './transport.js';

const HIGH_WATER_MARK = 64 * 1024;

class MemoryConnection implements Connection {
  other!: MemoryConnection;
  queuedBytes = 0;
  private events: ConnectionEvents | undefined;
  /** Chunks on their way to this end. Null is the end of the stream. */
  private readonly inbox: (Uint8Array | null)[] = [];
  private paused = false;
  private ended = false;
  private wantsDrain = false;

  constructor(
    readonly localAddress: string,
    readonly remoteAddress: string,
    readonly remotePort: number,
  ) {}

  start(events: ConnectionEvents): void {
    this.events = events;
    this.resume();
  }

  write(bytes: Uint8Array): boolean {
    if (this.ended || this.other.ended) return true;
    this.queuedBytes += bytes.length;
    this.other.enqueue(bytes);
    this.wantsDrain ||= this.queuedBytes >= HIGH_WATER_MARK;
    return !this.wantsDrain;
  }

  pause(): void {
    this.paused = true;
  }

  resume(): void {
    this.paused = false;
    queueMicrotask(() => this.deliver());
  }

  end(): void {
    if (this.ended) return;
    this.ended = true;
    this.other.enqueue(null);
    this.enqueue(null);
    this.resume();
  }

  private enqueue(chunk: Uint8Array | null): void {
    if (this.inbox.push(chunk) === 1) queueMicrotask(() => this.deliver());
  }

  private deliver(): void {
    const { other } = this;
    while (this.events && !this.paused && this.inbox.length) {
      const chunk = this.inbox.shift();
      if (!chunk) {
        const { events } = this;
        this.ended = true;
        this.events = undefined;
        events.close();
        break;
      }
      other.queuedBytes -= chunk.length;
      this.events.data(chunk);
    }
    if (other.wantsDrain && !other.queuedBytes) {
      other.wantsDrain = false;
      other.events?.drain();
    }
  }
}

/**
 * A private network in memory, with backpressure and no timers. Give the same one to a PCE and its PCCs.
 * Any address can be used; a PCC that names none gets a new one.
 */
export function createMemoryTransport(): Transport {
  const listeners = new Map<string, (connection: Connection) => void>();
  const keyOf = ({ host, port }: Endpoint): string => `${host} ${port}`;
  let serial = 0;
  return {
    async listen({ host, port }, accept) {
      const at = { host, port: port || 49152 + ++serial };
      if (listeners.has(keyOf(at))) throw new Error('address already in use');
      listeners.set(keyOf(at), accept);
      return {
        ...at,
        close: async () => void (listeners.get(keyOf(at)) === accept && listeners.delete(keyOf(at))),
      };
    },
    async connect(to) {
      const accept = listeners.get(keyOf(to));
      if (!accept) throw new Error('connection refused');
      serial++;
      const from = to.localAddress ?? `127.${1 + (serial >> 16)}.${(serial >> 8) & 255}.${serial & 255}`;
      const near = new MemoryConnection(from, to.host, to.port);
      const far = new MemoryConnection(to.host, from, 1024 + (serial % 60000));
      [near.other, far.other] = [far, near];
      accept(far);
      return near;
    },
  };
}
