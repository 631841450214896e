import { checkKeys, synchronous } from '../arguments.js';
import { ErrorNotice } from '../base/codecs.js';
import { type Clock, systemClock } from '../clock.js';
import type { Codec } from '../codec/codec.js';
import type { Role, ValueOf } from '../codec/definitions.js';
import { messageOf, PcepError } from '../errors.js';
import type { Grammar } from '../session/grammar.js';
import { type Events, Hooks } from '../session/hooks.js';
import { LiveSession, type SessionHost } from '../session/live-session.js';
import type { PluginInfo } from '../session/negotiation.js';
import { Rota } from '../session/rota.js';
import type { Session } from '../session/session.js';
import { printable } from '../text.js';
import { tcp } from '../transport/tcp.js';
import type { Connection, Endpoint, Listener, Transport } from '../transport/transport.js';
import { Admission } from './admission.js';
import { codecOf, grammarOf, withCore } from './assemble.js';
import { type ConnectOptions, Dialer, type DialerHost, LOOPBACK, PCEP_PORT } from './dialer.js';
import { gated, transportFailure } from './gate.js';
import {
  checkPeerOptions,
  checkSessionOptions,
  checkSpeakerOptions,
  type SpeakerOptions,
} from './options.js';
import { type AnyPlugin, requirementsOf } from './plugin.js';
import { SessionTable } from './session-table.js';
import { Slicer } from './slicer.js';

/** The shared insides of one PCE or PCC: its listeners, dialers, sessions and hooks. */
export class Host implements SessionHost, DialerHost {
  readonly clock: Clock;
  readonly rota: Rota;
  readonly slicer: Slicer;
  /** Plugins wrap it while they are set up. */
  transport: Transport;
  readonly hooks = new Hooks();
  readonly loaded: readonly AnyPlugin[];
  readonly plugins: readonly PluginInfo[];
  readonly grammar: Grammar;
  readonly codec: Codec;
  readonly table: SessionTable;
  readonly admission: Admission;
  private readonly listeners: Promise<Listener>[] = [];
  private readonly dialers = new Set<Dialer>();
  private readonly watchers = new WeakMap<LiveSession, (session: LiveSession) => void>();
  private readonly announcing = new Set<LiveSession>();
  private nextSessionId = 0;
  private closing: Promise<void> | undefined;

  constructor(
    readonly role: Role,
    private readonly options: SpeakerOptions,
  ) {
    checkSpeakerOptions(role === 'pce' ? 'createPce' : 'createPcc', options);
    this.clock = options.clock ?? systemClock;
    this.rota = new Rota(this.clock, (now) => this.table.all().forEach((session) => session.keepAlive(now)));
    this.slicer = new Slicer(this.clock);
    this.transport = gated(options.transport ?? tcp, this);
    this.loaded = withCore(options.plugins ?? []);
    checkSessionOptions(options, this.loaded);
    this.plugins = this.loaded.map((plugin) => ({
      id: plugin.id,
      requires: requirementsOf(plugin).map((id) => this.loaded.findIndex((other) => other.id === id)),
      optIn: plugin.spec.optIn ?? false,
    }));
    this.grammar = grammarOf(this.loaded);
    this.codec = codecOf(this.loaded, options.codePoints);
    this.table = new SessionTable(options.sharedAddresses ?? false);
    this.admission = new Admission(options, options.sharedAddresses ?? false);
    this.hooks.handlers.add(ErrorNotice.kind, 0, (notice, session) => {
      const { errors, objects } = notice as ValueOf<typeof ErrorNotice>;
      const subjects = objects.filter(({ kind }) => kind !== errors[0]?.kind);
      this.emit('error', session as LiveSession, session.peerError(errors), session, subjects);
    });
  }

  /** A plugin hears of a session only if it was negotiated there. A listener that throws stops nothing. */
  emit<E extends keyof Events>(
    event: E,
    session: LiveSession | undefined,
    ...args: Parameters<Events[E]>
  ): void {
    const listeners = this.hooks.events.get(event);
    for (const { owner, value } of listeners) {
      if (session?.blocked[owner]) continue;
      try {
        const result = (value as (...given: unknown[]) => unknown)(...args);
        if (result instanceof Promise)
          result.catch((cause: unknown) => this.listenerFailed(event, session, cause));
      } catch (thrown) {
        this.listenerFailed(event, session, thrown);
      }
    }
    if (event !== 'error') return;
    // A bug in a handler must not pass unseen just because the application listens for nothing.
    const error = args[0];
    if (
      error instanceof PcepError &&
      error.code === 'handler-failed' &&
      listeners.every(({ owner }) => owner)
    ) {
      console.error(printable(error.message));
    }
  }

  private listenerFailed(event: keyof Events, session: LiveSession | undefined, cause: unknown): void {
    const error = new PcepError('handler-failed', `a listener for "${event}" threw: ${messageOf(cause)}`, {
      cause,
    });
    if (event === 'error') console.error(printable(error.message));
    else this.emit('error', session, error, session, []);
  }

  failed(error: PcepError): void {
    this.emit('error', undefined, error, undefined, []);
  }

  opened(session: LiveSession): void {
    this.table.opened(session);
  }

  admit(session: LiveSession): void {
    this.table.admit(session);
  }

  changed(session: LiveSession): void {
    if (session.reason) this.table.remove(session);
    // If a listener closes the session, the later ones still hear "up" before "down".
    if (this.announcing.has(session)) return;
    if (!session.reason) {
      if (!session.dialled) this.admission.established(session.address, session.port);
      this.announcing.add(session);
      this.emit('up', session, session);
      this.announcing.delete(session);
    }
    const { reason } = session;
    if (reason && session.wasUp) this.emit('down', session, session, reason);
    else if (reason && !this.closing) this.emit('error', session, reason, session, []);
    this.watchers.get(session)?.(session);
  }

  /** Starts a session on `connection`. If the settings for that peer are bad, reports it and throws. */
  open(connection: Connection, watcher?: (session: LiveSession) => void): LiveSession {
    let session: LiveSession;
    try {
      const own = synchronous('peer', this.options.peer?.(connection.remoteAddress, connection.tls));
      if (own) checkPeerOptions(own);
      const codePoints = { ...this.options.codePoints, ...own?.codePoints };
      const options = { ...this.options, ...own, enable: { ...this.options.enable, ...own?.enable } };
      checkSessionOptions(options, this.loaded);
      session = new LiveSession(
        this,
        connection,
        !!watcher,
        own?.codePoints ? codecOf(this.loaded, codePoints) : this.codec,
        options,
      );
    } catch (cause) {
      const error = new PcepError(
        'handler-failed',
        `no settings for peer ${connection.remoteAddress}: ${messageOf(cause)}`,
        { cause },
      );
      connection.end();
      this.failed(error);
      throw error;
    }
    if (watcher) this.watchers.set(session, watcher);
    this.table.add(session);
    session.start(this.nextSessionId++ & 0xff, this.table.refusal(session));
    return session;
  }

  private accept(connection: Connection): void {
    if (this.closing) return connection.end();
    try {
      this.open(connection);
    } catch {
      // Already reported, and the connection ended.
    }
  }

  private assertOpen(): void {
    if (this.closing) throw new PcepError('closed', `this ${this.role.toUpperCase()} is closed`);
  }

  async listen(at: Partial<Endpoint>): Promise<Endpoint> {
    checkKeys('listen', at, ['host', 'port']);
    const { host = LOOPBACK, port = PCEP_PORT } = at;
    this.assertOpen();
    const pending = this.transport.listen({ host, port }, (connection) => this.accept(connection));
    this.listeners.push(pending);
    const bound = await pending.catch((cause: unknown) => {
      throw transportFailure(`cannot listen on ${host} port ${port}`, cause);
    });
    return { host: bound.host, port: bound.port };
  }

  async connect(options: ConnectOptions): Promise<Session> {
    this.assertOpen();
    const dialer = new Dialer(this, options, (stopped) => this.dialers.delete(stopped));
    this.dialers.add(dialer);
    dialer.start();
    return dialer.firstSession;
  }

  close(): Promise<void> {
    if (this.closing) return this.closing;
    const unbound = this.listeners.map((pending) =>
      pending.then(
        (listener) => listener.close(),
        () => {},
      ),
    );
    this.closing = Promise.all(unbound).then(() => {});
    const reason = new PcepError('closed', `the ${this.role.toUpperCase()} was closed`);
    for (const dialer of this.dialers) dialer.stop(reason);
    for (const session of this.table.all()) session.close('unexplained', reason);
    this.slicer.close(reason);
    this.emit('close', undefined);
    return this.closing;
  }
}
