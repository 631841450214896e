import type { Connection, ConnectionEvents } from 'pcepkit';

/** A connection that passes from one reader to the next: first the StartTLS exchange, then TLS or a session. */
export class Line implements Connection {
  readonly localAddress: string;
  readonly remoteAddress: string;
  readonly remotePort: number;
  private reader: ConnectionEvents | undefined;
  /** What has arrived for the next reader. */
  private held: Uint8Array[] = [];
  private closed: { readonly error?: Error } | undefined;
  private ended = false;

  constructor(private readonly below: Connection) {
    this.localAddress = below.localAddress;
    this.remoteAddress = below.remoteAddress;
    this.remotePort = below.remotePort;
    below.start({
      data: (chunk) => this.receive(chunk),
      drain: () => this.reader?.drain(),
      close: (error) => {
        this.closed = { error };
        if (!this.held.length) this.reader?.close(error);
      },
    });
  }

  get queuedBytes(): number {
    return this.below.queuedBytes;
  }

  private receive(chunk: Uint8Array): void {
    if (this.ended) return;
    if (this.reader && !this.held.length) this.reader.data(chunk);
    else this.held.push(chunk);
  }

  start(reader: ConnectionEvents): void {
    this.reader = reader;
    this.below.resume();
    if (!this.held.length && !this.closed) return;
    // A session sends its Open just after it starts, and must not hear the peer's before that.
    queueMicrotask(() => {
      while (this.reader === reader && this.held.length) reader.data(this.held.shift()!);
      if (this.reader === reader && this.closed) reader.close(this.closed.error);
    });
  }

  /** The reader is done, and leaves `unread` to the next. */
  release(unread: Uint8Array): void {
    this.reader = undefined;
    if (unread.length) this.held.unshift(unread);
    this.below.pause();
  }

  write(bytes: Uint8Array): boolean {
    return this.below.write(bytes);
  }

  pause(): void {
    if (!this.ended) this.below.pause();
  }

  resume(): void {
    this.below.resume();
  }

  end(): void {
    if (this.ended) return;
    this.ended = true;
    this.below.end();
  }
}
