import { checkKeys } from '../arguments.js';
import type { Clock } from '../clock.js';
import { PcepError } from '../errors.js';
import type { LiveSession } from '../session/live-session.js';
import type { Session } from '../session/session.js';
import { quote } from '../text.js';
import type { Connection, Transport } from '../transport/transport.js';
import { transportFailure } from './gate.js';

/** Where and how to connect. */
export interface ConnectOptions {
  /** Default 127.0.0.1. */
  readonly host?: string;
  /** Default 4189. */
  readonly port?: number;
  readonly localAddress?: string;
  /** Further attempts before the first session is given up. Default 5. After one was up, they never end. */
  readonly retries?: number;
  /** The first pause between attempts, which doubles up to `maxBackoffMs`. Default 1,000. */
  readonly backoffMs?: number;
  /** Default 60,000. */
  readonly maxBackoffMs?: number;
  /** Whether to connect again when an established session ends. Default true. */
  readonly reconnect?: boolean;
  /** Closes the session and stops all attempts. */
  readonly signal?: AbortSignal;
}

export interface DialerHost {
  readonly clock: Clock;
  readonly transport: Transport;
  open(connection: Connection, onChange: (session: LiveSession) => void): LiveSession;
  failed(error: PcepError): void;
}

export const PCEP_PORT = 4189;
export const LOOPBACK = '127.0.0.1';
/** A session that ends sooner than this does not reset the back-off. */
const STABLE_MS = 10_000;

/** The Idle and TCPPending states of RFC 5440 Appendix A: keeps one session to one peer. */
export class Dialer {
  readonly firstSession: Promise<Session>;
  private resolve!: (session: Session) => void;
  private reject!: (error: PcepError) => void;
  private failures = 0;
  private upAt: number | undefined;
  private everUp = false;
  private stopped = false;
  /** Ends whatever is going on: a pause, an attempt or a session. */
  private interrupt: (reason: PcepError) => void = () => {};
  private readonly onAbort = (): void =>
    this.stop(new PcepError('aborted', 'the connection was aborted', { cause: this.options.signal!.reason }));

  constructor(
    private readonly host: DialerHost,
    private readonly options: ConnectOptions,
    private readonly onStop: (dialer: Dialer) => void,
  ) {
    const amounts = ['retries', 'backoffMs', 'maxBackoffMs'] as const;
    checkKeys('connect', options, ['host', 'port', 'localAddress', ...amounts, 'reconnect', 'signal']);
    for (const name of amounts) {
      if (!((options[name] ?? 0) >= 0))
        throw new PcepError('bad-option', `${name} must be 0 or more, not ${quote(options[name])}`);
    }
    this.firstSession = new Promise((resolve, reject) => ([this.resolve, this.reject] = [resolve, reject]));
  }

  start(): void {
    if (this.options.signal?.aborted) return this.onAbort();
    this.options.signal?.addEventListener('abort', this.onAbort);
    void this.attempt();
  }

  stop(reason: PcepError): void {
    if (this.stopped) return;
    this.stopped = true;
    this.options.signal?.removeEventListener('abort', this.onAbort);
    this.interrupt(reason);
    this.reject(reason);
    this.onStop(this);
  }

  private async attempt(): Promise<void> {
    const { host = LOOPBACK, port = PCEP_PORT, localAddress } = this.options;
    const attempt = new AbortController();
    this.interrupt = (reason) => attempt.abort(reason);
    let connection: Connection;
    try {
      connection = await this.host.transport.connect({ host, port, localAddress }, attempt.signal);
    } catch (cause) {
      const error = transportFailure(`cannot connect to ${host} port ${port}`, cause);
      if (!this.stopped) this.host.failed(error);
      // Trying again does not mend a setting.
      return error.code === 'bad-option' ? this.stop(error) : this.retry(error);
    }
    if (this.stopped) return connection.end();
    try {
      const session = this.host.open(connection, (changed) => this.changed(changed));
      if (!session.reason) this.interrupt = (reason) => session.close('unexplained', reason);
    } catch (error) {
      this.retry(error as PcepError);
    }
  }

  private changed(session: LiveSession): void {
    if (session.reason) return this.retry(session.reason);
    this.everUp = true;
    this.upAt = this.host.clock.now();
    this.resolve(session);
  }

  private retry(reason: PcepError): void {
    if (this.stopped) return;
    const { retries = 5, backoffMs = 1000, maxBackoffMs = 60_000, reconnect = true } = this.options;
    if (this.everUp ? !reconnect : this.failures >= retries) return this.stop(reason);
    if (this.upAt !== undefined && this.host.clock.now() - this.upAt >= STABLE_MS) this.failures = 0;
    this.upAt = undefined;
    // Jitter keeps the routers of a restarted PCE from all returning at once.
    const pause = Math.min(backoffMs * 2 ** this.failures++, maxBackoffMs) * (1 - Math.random() / 4);
    this.interrupt = this.host.clock.after(pause, () => void this.attempt());
  }
}
