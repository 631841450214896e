import { Batch } from '../codec/batch.js';
import type { Connection } from '../transport/transport.js';

/** A batch this large is written at once, so that congestion shows while a bulk sender is still looping. */
const FLUSH_AT = 32 * 1024;

/** Joins the messages of one turn of the event loop into one write, and tracks backpressure. */
export class Outbox {
  congested = false;
  private readonly batch = new Batch();
  private scheduled = false;
  private waiting: (() => void)[] = [];

  constructor(
    private readonly connection: Connection,
    private readonly onWritten: () => void,
  ) {}

  push(message: Uint8Array): void {
    this.batch.append(message);
    if (this.batch.length >= FLUSH_AT) return this.flush();
    if (this.scheduled) return;
    this.scheduled = true;
    queueMicrotask(() => {
      this.scheduled = false;
      this.flush();
    });
  }

  flush(): void {
    if (!this.batch.length) return;
    if (!this.connection.write(this.batch.take())) this.congested = true;
    this.onWritten();
  }

  /** The connection has drained or ended. */
  release(): void {
    this.congested = false;
    for (const resolve of this.waiting.splice(0)) resolve();
  }

  drained(): Promise<void> {
    return this.congested ? new Promise((resolve) => this.waiting.push(resolve)) : Promise.resolve();
  }
}
