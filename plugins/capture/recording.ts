import { checkKeys, PcepError, quote } from 'pcepkit';
import { fileHeader, recordOf, type Segment } from './packets.js';

/** Takes the octets of a pcap file, in order. No call is made before the one before it has finished. */
export interface RecordingSink {
  /** A promise that it returns is awaited. If it fails, nothing more is written. */
  write(bytes: Uint8Array): unknown;
  /** Called once, after the last write, even if that failed. */
  close?(): unknown;
}

/** Options of a {@link Recording}. */
export interface RecordingOptions {
  /** Packets are left out while this many octets wait for the sink. Default 16 MiB. */
  readonly maxQueuedBytes?: number;
  /** Hears of the first packet that is left out, and of a write that fails and so ends the recording. */
  readonly onError?: (error: PcepError) => void;
}

function limitOf(options: RecordingOptions): number {
  checkKeys('a recording', options, ['maxQueuedBytes', 'onError']);
  const { maxQueuedBytes = 16 * 2 ** 20 } = options;
  if (maxQueuedBytes >= 1) return maxQueuedBytes;
  throw new PcepError('bad-option', `maxQueuedBytes must be 1 or more, not ${quote(maxQueuedBytes)}`);
}

function joined(parts: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(parts.reduce((sum, { length }) => sum + length, 0));
  parts.reduce((at, part) => (whole.set(part, at), at + part.length), 0);
  return whole;
}

/** A pcap file in the making. A slow or broken sink costs packets of the recording, and never holds up a session. */
export class Recording {
  private readonly limit: number;
  private readonly queue: Uint8Array[] = [];
  private queuedBytes = 0;
  private leftOut = 0;
  private connections = 0;
  private writing: Promise<void> | undefined;
  private closing: Promise<void> | undefined;
  private failure: PcepError | undefined;

  constructor(
    private readonly sink: RecordingSink,
    private readonly options: RecordingOptions = {},
  ) {
    this.limit = limitOf(options);
    this.enqueue(fileHeader());
  }

  /** How many packets were left out because the sink was behind. Readers see them as gaps in TCP. */
  get dropped(): number {
    return this.leftOut;
  }

  /** @internal */
  nextConnection(): number {
    return this.connections++;
  }

  /** @internal */
  add(segment: Segment): void {
    if (this.closing || this.failure) return;
    if (this.queuedBytes < this.limit)
      return this.enqueue(recordOf(segment, Math.round(1000 * (performance.timeOrigin + performance.now()))));
    if (!this.leftOut++)
      this.tell(new PcepError('queue-full', 'the recording is written too slowly, so packets are left out'));
  }

  /** Writes what is queued and closes the sink. Rejects if a write failed. Close the speakers first. */
  close(): Promise<void> {
    return (this.closing ??= this.finish());
  }

  private async finish(): Promise<void> {
    await this.writing;
    await this.attempt(() => this.sink.close?.());
    if (this.failure) throw this.failure;
  }

  private enqueue(bytes: Uint8Array): void {
    this.queue.push(bytes);
    this.queuedBytes += bytes.length;
    this.writing ??= Promise.resolve().then(() => this.drain());
  }

  private async drain(): Promise<void> {
    while (this.queue.length) {
      const batch = joined(this.queue.splice(0));
      if (!this.failure) await this.attempt(() => this.sink.write(batch));
      this.queuedBytes -= batch.length;
    }
    this.writing = undefined;
  }

  private async attempt(work: () => unknown): Promise<void> {
    try {
      await work();
    } catch (cause) {
      const reason = cause instanceof Error ? cause.message : String(cause);
      if (this.failure) return;
      this.failure = new PcepError('transport', `cannot write the recording: ${reason}`, { cause });
      this.tell(this.failure);
    }
  }

  private tell(error: PcepError): void {
    try {
      this.options.onError?.(error);
    } catch {
      // This runs inside a session's read or write, which a listener's fault must not break.
    }
  }
}

/** Records to a file, replacing what is there. A new file is for its owner only: it may hold what TLS protected. */
export async function openRecording(path: string, options: RecordingOptions = {}): Promise<Recording> {
  limitOf(options);
  const { open } = await import('node:fs/promises');
  const file = await open(path, 'w', 0o600);
  return new Recording({ write: (bytes) => file.writeFile(bytes), close: () => file.close() }, options);
}
