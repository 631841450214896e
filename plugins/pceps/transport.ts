import { BaseErrors, type Connection, PcepError, type Speaker, type Transport } from 'pcepkit';
import { StartTls, StartTlsErrors } from './codecs.js';
import { type Greeting, readGreeting, refuse } from './exchange.js';
import { loadTls, type Tls } from './handshake.js';
import { Line } from './line.js';
import type { Settings } from './options.js';

const HANDSHAKE_MS = 30_000;

/** Whether an answer to StartTLS shows a peer that would speak without TLS (RFC 8253 §3.2 and §5). */
function invitesPlain(greeting: 'open' | PcepError): boolean {
  const { type, value } = StartTlsErrors.NoTlsTryPlain;
  return greeting === 'open' || greeting.numbers?.type !== type || greeting.numbers.value === value;
}

/** Takes one new connection through StartTLS and the handshake. */
class Upgrade {
  private readonly line: Line;

  constructor(
    connection: Connection,
    private readonly speaker: Speaker,
    private readonly settings: Settings,
    private readonly tls: Tls,
    private readonly signal: AbortSignal,
  ) {
    this.line = new Line(connection);
  }

  /** We wait for the peer even in strict mode, so that one without PCEPS gets a PCErr that it understands. */
  async answer(): Promise<Connection> {
    const { line, settings } = this;
    const greeting = await this.greeting();
    if (greeting === 'open' && settings.allowPlain) return line;
    if (greeting !== 'start-tls') throw this.declined(greeting);
    const lapse = this.tls.ownLapse();
    if (lapse) {
      const error = settings.allowPlain ? StartTlsErrors.NoTlsTryPlain : StartTlsErrors.NoTlsNoPlain;
      throw new PcepError(error, `${line.remoteAddress} asked for it, but our certificate ${lapse}`);
    }
    this.sendStartTls();
    return this.handshake();
  }

  /** Undefined if the peer lacks TLS and we may try once more without it. */
  async ask(host: string): Promise<Connection | undefined> {
    this.sendStartTls();
    const greeting = await this.greeting();
    if (greeting === 'start-tls') return this.handshake(host);
    if (!this.settings.allowPlain || !invitesPlain(greeting)) throw this.declined(greeting);
    this.line.end();
    return undefined;
  }

  fail(error: unknown): void {
    refuse(this.line, this.speaker.codec, error);
  }

  private declined(greeting: 'open' | PcepError): PcepError {
    if (greeting !== 'open') return greeting;
    return new PcepError(BaseErrors.InvalidOpen, `${this.line.remoteAddress} sent Open, but TLS is required`);
  }

  private sendStartTls(): void {
    this.line.write(this.speaker.codec.encode(StartTls()));
  }

  private greeting(): Promise<Greeting> {
    const late = (): Error => new PcepError(StartTlsErrors.WaitExpired, `from ${this.line.remoteAddress}`);
    return this.within(this.settings.startTlsWaitMs, late, readGreeting(this.line, this.speaker.codec));
  }

  private handshake(dialled?: string): Promise<Connection> {
    const late = (): Error => new Error(`the TLS handshake took more than ${HANDSHAKE_MS / 1000} s`);
    return this.within(HANDSHAKE_MS, late, this.tls.handshake(this.line, dialled));
  }

  private within<T>(ms: number, late: () => Error, work: Promise<T>): Promise<T> {
    const { signal } = this;
    let cleanUp: () => void;
    return new Promise<T>((resolve, reject) => {
      const abort = (): void => reject(new Error('aborted', { cause: signal.reason }));
      const cancelTimer = this.speaker.clock.after(ms, () => reject(late()));
      cleanUp = () => {
        cancelTimer();
        signal.removeEventListener('abort', abort);
      };
      signal.addEventListener('abort', abort);
      if (signal.aborted) abort();
      work.then(resolve, reject);
    }).finally(() => cleanUp());
  }
}

function failureOf({ remoteAddress }: Connection, cause: Error): PcepError {
  if (cause instanceof PcepError && cause.numbers) return cause;
  return new PcepError('transport', `no TLS with ${remoteAddress}: ${cause.message}`, { cause });
}

/** A transport whose connections have been through RFC 8253 §3.2 to §3.5 before a session sees them. */
export function secured(below: Transport, speaker: Speaker, settings: Settings): Transport {
  let loading: Promise<Tls> | undefined;
  const load = (): Promise<Tls> => (loading ??= loadTls(settings));

  /** RFC 8253 §8.1 asks for a warning. */
  function warnIfPlain(connection: Connection): Connection {
    const warning = `the connection with ${connection.remoteAddress} has no TLS, so it can be read and forged`;
    if (!connection.tls) speaker.reportError(new PcepError('transport', warning));
    return connection;
  }

  return {
    async listen(at, accept) {
      const tls = await load();
      const pending = new Set<AbortController>();
      const listener = await below.listen(at, (connection) => {
        const attempt = new AbortController();
        const upgrade = new Upgrade(connection, speaker, settings, tls, attempt.signal);
        pending.add(attempt);
        upgrade
          .answer()
          .then((ready) => accept(warnIfPlain(ready)))
          .finally(() => pending.delete(attempt))
          .catch((cause: Error) => {
            upgrade.fail(cause);
            if (!attempt.signal.aborted) speaker.reportError(failureOf(connection, cause));
          });
      });
      return {
        host: listener.host,
        port: listener.port,
        close() {
          for (const attempt of pending) attempt.abort();
          return listener.close();
        },
      };
    },

    async connect(to, signal) {
      const tls = await load();
      const upgrade = new Upgrade(await below.connect(to, signal), speaker, settings, tls, signal);
      const ready = await upgrade.ask(to.host).catch((cause: unknown) => {
        upgrade.fail(cause);
        throw cause;
      });
      return warnIfPlain(ready ?? (await below.connect(to, signal)));
    },
  };
}
