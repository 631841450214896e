import { type CloseReason, ErrorObject, Open, PCErr, PCNtf } from '../base/codecs.js';
import { BaseErrors } from '../base/errors.js';
import type { Clock } from '../clock.js';
import type { Codec } from '../codec/codec.js';
import type { StreamDecoder } from '../codec/decoding.js';
import type { Message, PcepObject, Role } from '../codec/definitions.js';
import type { DecodeError } from '../codec/faults.js';
import { type ErrorNumbers, messageOf, PcepError } from '../errors.js';
import type { Connection, TlsDetails } from '../transport/transport.js';
import { Dispatcher, type DispatchPort, withoutTlvs } from './dispatch.js';
import type { Grammar } from './grammar.js';
import type { Group } from './groups.js';
import type { Events, Hooks } from './hooks.js';
import { Inbox } from './inbox.js';
import { Machine } from './machine.js';
import { Negotiation, type PluginInfo } from './negotiation.js';
import { Outbox } from './outbox.js';
import type { Rota } from './rota.js';
import type { SessionOptions, Waiter, WaitOptions } from './session.js';
import { Waits } from './waits.js';

/** What a session needs from the PCE or PCC that owns it. */
export interface SessionHost {
  readonly role: Role;
  readonly clock: Clock;
  readonly rota: Rota;
  readonly hooks: Hooks;
  readonly grammar: Grammar;
  readonly plugins: readonly PluginInfo[];
  emit<E extends keyof Events>(
    event: E,
    session: LiveSession | undefined,
    ...args: Parameters<Events[E]>
  ): void;
  /** The peer's Open has arrived. Throws if the session must give way to another. */
  opened(session: LiveSession): void;
  /** Throws if the peer already has a session. */
  admit(session: LiveSession): void;
  changed(session: LiveSession): void;
}

const MINUTE_MS = 60_000;
const NO_FAULTS: readonly DecodeError[] = [];

/** Joins a connection, the state machine and the dispatcher. */
export class LiveSession implements DispatchPort {
  readonly role: Role;
  readonly address: string;
  readonly port: number;
  readonly localAddress: string;
  readonly tls: TlsDetails | undefined;
  peer: string;
  identity: string | undefined;
  /** Set when the session ends. */
  reason: PcepError | undefined;
  wasUp = false;
  readonly inbox: Inbox;

  private machine: Machine | undefined;
  private readonly negotiation: Negotiation;
  private readonly dispatcher: Dispatcher;
  private readonly stream: StreamDecoder;
  private readonly outbox: Outbox;
  private readonly waits: Waits;
  private readonly unknowns = { 'unknown-messages': [] as number[], 'unknown-requests': [] as number[] };
  private timerAt = Infinity;
  private cancelTimer = (): void => {};

  constructor(
    private readonly host: SessionHost,
    private readonly connection: Connection,
    readonly dialled: boolean,
    readonly codec: Codec,
    private readonly options: SessionOptions,
  ) {
    this.role = host.role;
    this.address = connection.remoteAddress;
    this.port = connection.remotePort;
    this.localAddress = connection.localAddress;
    this.tls = connection.tls;
    this.peer = dialled
      ? `${this.address.includes(':') ? `[${this.address}]` : this.address}:${this.port}`
      : this.address;
    this.negotiation = new Negotiation(host.plugins, host.hooks, options.enable);
    this.dispatcher = new Dispatcher(this, codec.registry, host.grammar, host.hooks);
    this.stream = codec.stream();
    this.inbox = new Inbox(host.rota, () => this.regulate());
    this.outbox = new Outbox(connection, () => this.written());
    this.waits = new Waits(host.clock, (error) => this.report(error), options.maxWaiting);
  }

  get state(): 'opening' | 'up' | 'closed' {
    return this.reason ? 'closed' : this.machine?.state === 'up' ? 'up' : 'opening';
  }

  get localOpen(): Open {
    return this.machine!.localOpen;
  }

  get peerOpen(): Open {
    return this.machine!.peerOpen!;
  }

  get congested(): boolean {
    return this.outbox.congested;
  }

  get blocked(): Uint8Array {
    return this.negotiation.blocked;
  }

  /** Sends our Open; or, given a `refusal`, only that. */
  start(sessionId: number, refusal?: PcepError): void {
    const { host, options } = this;
    const { keepalive = 30, deadTimer = Math.min(4 * keepalive, 255) } = options;
    // RFC 5440 §7.3: with no keepalives, the dead timer is 0.
    const open = Open({ keepalive, deadTimer: keepalive && deadTimer, sessionId });
    const machine = new Machine(open, options.acceptTimers ?? {}, {
      send: (message) => this.write(message),
      inspect: (open) =>
        this.contained(() => {
          this.identity = this.negotiation.identify(open);
          host.opened(this);
          this.negotiation.settle(this);
        }),
      admit: () => host.admit(this),
      up: () => {
        this.wasUp = true;
        this.dispatcher.start();
        host.changed(this);
      },
      refuse: (error) => this.writeErrors([error], []),
      down: (reason) => this.ended(reason),
      peerError: (errors) => this.peerError(errors),
    });
    this.machine = machine;
    this.connection.start({
      data: (chunk) => this.inTurn(() => this.receive(chunk)),
      drain: () => {
        this.outbox.release();
        this.regulate();
      },
      close: (cause) => {
        const detail = cause ? `the connection failed: ${cause.message}` : 'the peer ended the connection';
        this.inTurn(() => machine.end(new PcepError('transport', detail, { cause })));
      },
    });
    if (refusal) return machine.fail(refusal);
    try {
      this.contained(() => {
        this.negotiation.restrict(this);
        machine.localOpen = { ...machine.localOpen, tlvs: this.negotiation.advertise(this) };
        machine.start(host.clock.now());
      });
    } catch (thrown) {
      machine.end(thrown as PcepError);
    }
    this.arm();
  }

  /** Runs plugin code, and turns whatever it throws into a {@link PcepError}. */
  private contained(work: () => void): void {
    try {
      work();
    } catch (thrown) {
      throw thrown instanceof PcepError
        ? thrown
        : new PcepError('handler-failed', messageOf(thrown), { cause: thrown });
    }
  }

  /** A session that is opening never waits, because its timers would not. */
  private inTurn(work: () => void): void {
    if (this.state === 'up' && this.inbox.isFull) this.inbox.hold(work);
    else this.host.rota.charge(work);
  }

  private receive(chunk: Uint8Array): void {
    if (this.reason) return;
    const { inbox } = this;
    const now = this.host.clock.now();
    this.stream.each(chunk, (result) => {
      if (this.reason) return;
      if (this.wasUp && inbox.turnIsOver) inbox.defer(() => this.take(result, this.host.clock.now()));
      else this.take(result, now);
    });
    this.arm();
  }

  private take(result: Message | DecodeError, now: number): void {
    const machine = this.machine!;
    const faulty = result instanceof Error;
    if (faulty && (result.damage !== 'element' || machine.state !== 'up'))
      return machine.malformed(result, result.answer);
    const message = faulty ? result.partial! : result;
    this.host.emit('message', this, message, 'in', this);
    try {
      if (machine.receive(message, now))
        this.dispatcher.receive(message, faulty ? [result, ...result.others] : NO_FAULTS);
    } catch (cause) {
      this.notHandled(message, cause);
    }
  }

  interrupt(message: Message, rest: () => void): void {
    this.inbox.interrupt(() => {
      try {
        rest();
      } catch (cause) {
        this.notHandled(message, cause);
      }
    });
  }

  private notHandled({ kind }: Message, cause: unknown): void {
    this.report(new PcepError('handler-failed', `${kind} was not handled: ${messageOf(cause)}`, { cause }));
  }

  /**
   * A PCE stops reading requests that it cannot answer. If both ends did that, neither would drain, so one
   * that is another PCE's client reads on.
   */
  private regulate(): void {
    if (this.reason) return;
    if (this.inbox.behind || (this.congested && this.role === 'pce' && !this.dialled))
      this.connection.pause();
    else this.connection.resume();
  }

  /** Traffic only ever moves the deadline later, so the timer is left alone and checked when it fires. */
  private arm(): void {
    const { deadline } = this.machine!;
    if (deadline >= this.timerAt) return;
    this.cancelTimer();
    this.timerAt = deadline;
    this.cancelTimer = this.host.clock.after(deadline - this.host.clock.now(), () => {
      this.timerAt = Infinity;
      // A peer whose input waits for its turn is not silent.
      if (this.inbox.behind) this.machine!.heardAt = this.host.clock.now();
      this.machine!.tick(this.host.clock.now());
      this.arm();
    });
  }

  /** Sends a Keepalive if one is due, without waiting for the timer. */
  keepAlive(now: number): void {
    this.machine?.keepAlive(now);
  }

  private write(message: Message, gated = false): void {
    if (this.reason) return;
    this.outbox.push(
      this.codec.encodeBorrowed(message, gated ? this.blocked : this.negotiation.nothingBlocked),
    );
    this.host.emit('message', this, message, 'out', this);
  }

  private written(): void {
    const { maxQueuedBytes = 16 * 2 ** 20 } = this.options;
    this.machine!.sentAt = this.host.clock.now();
    if (!this.congested || this.reason) return;
    this.regulate();
    if (this.connection.queuedBytes > maxQueuedBytes) {
      this.machine!.end(
        new PcepError('queue-full', `the peer left more than ${maxQueuedBytes} octets unread`),
      );
    }
  }

  private ended(reason: PcepError): void {
    this.reason = reason;
    this.cancelTimer();
    this.inbox.clear();
    this.outbox.flush();
    this.connection.end();
    this.outbox.release();
    this.waits.rejectAll(reason);
    this.host.changed(this);
  }

  negotiated(plugin: { readonly id: string }): boolean {
    return this.negotiation.includes(plugin.id);
  }

  permits({ kind }: { readonly kind: string }, group?: Group): boolean {
    if (group && !this.host.grammar.production(group).slots.has(kind)) return false;
    const entry = this.codec.registry.byKind.get(kind);
    return entry !== undefined && !this.blocked[entry.owner];
  }

  send(what: Group | Message, objects?: readonly PcepObject[]): void {
    this.assertUp();
    const message = 'category' in what ? this.compose(what, objects!) : what;
    this.dispatcher.guard(message);
    this.write(message, true);
  }

  compose(group: Group, objects: readonly PcepObject[]): Message {
    return this.dispatcher.compose(group, objects);
  }

  private assertUp(): void {
    if (this.state === 'up') return;
    const cause = this.reason;
    throw new PcepError(cause ? 'closed' : 'bad-state', `the session with ${this.peer} is ${this.state}`, {
      cause,
    });
  }

  /** RFC 5440 §7.4 and RFC 8231 §7: an RP or SRP goes back without the flags that the peer gave it. */
  private about(notices: readonly PcepObject[], subjects: readonly PcepObject[]): PcepObject[] {
    const cleared = subjects.map((subject) => ({ ...subject, mandatory: false, ignored: false }));
    return (this.options.subjectsFirst ?? this.role === 'pcc')
      ? [...cleared, ...notices]
      : [...notices, ...cleared];
  }

  private writeErrors(errors: readonly PcepError[], subjects: readonly PcepObject[]): void {
    const notices = errors.map((error) => {
      const numbers =
        error.definition && !error.fromPeer ? this.codec.registry.numbersOf(error.definition) : error.numbers;
      if (!numbers)
        throw new PcepError('bad-value', `error ${error.code} has no PCErr; declare one with defineError`);
      return ErrorObject({ ...numbers, tlvs: error.tlvs });
    });
    const trailing = errors.flatMap((error) => (error.objects ?? []) as PcepObject[]);
    try {
      this.write(PCErr({ objects: [...this.about(notices, subjects), ...trailing] }));
    } catch (thrown) {
      // The objects to repeat come from the peer, and may have filled its message already.
      if ((thrown as PcepError).code !== 'too-long') throw thrown;
      this.write(PCErr({ objects: this.about(notices, subjects.map(withoutTlvs)) }));
    }
  }

  sendError(error: PcepError, subjects: readonly PcepObject[] = []): void {
    this.refuse([error], subjects);
  }

  refuse(errors: readonly PcepError[], subjects: readonly PcepObject[]): void {
    if (this.reason) return;
    this.writeErrors(errors, subjects);
    const fatal = errors.find((error) => error.definition?.closes && !error.fromPeer);
    // What keeps a session from coming up is reported when it ends.
    for (const error of errors) if (this.wasUp || error !== fatal) this.report(error, subjects);
    if (fatal) this.close('unexplained', fatal);
    if (errors[0]!.code === BaseErrors.UnknownRequest.kind)
      this.count('unknown-requests', this.options.maxUnknownRequests);
  }

  unknownMessage(error: PcepError): void {
    this.sendError(error);
    this.count('unknown-messages', this.options.maxUnknownMessages);
  }

  /** RFC 5440 §6.9 and §7.4.2. */
  private count(what: keyof typeof this.unknowns, limit = 5): void {
    const now = this.host.clock.now();
    const times = this.unknowns[what];
    times.push(now);
    while (times[0]! <= now - MINUTE_MS) times.shift();
    if (times.length >= limit)
      this.close(what, new PcepError('closed', `${limit} ${what.replace('-', ' ')} within a minute`));
  }

  notify(notification: PcepObject, subjects: readonly PcepObject[] = []): void {
    this.send(PCNtf({ objects: this.about([notification], subjects) }));
  }

  report(error: PcepError, subjects: readonly PcepObject[] = []): void {
    this.host.emit('error', this, error, this, subjects);
  }

  peerError([first, ...more]: readonly ErrorNumbers[]): PcepError {
    if (!first)
      return new PcepError('peer-error', 'the peer sent a PCErr with no error in it', { fromPeer: true });
    const { type, value } = first;
    const detail = `PCErr ${[first, ...more].map((error) => `${error.type}/${error.value}`).join(', ')} from ${this.peer}`;
    return new PcepError(this.codec.registry.errorFor(first) ?? 'peer-error', detail, {
      fromPeer: true,
      numbers: { type, value },
    });
  }

  async wait<T>(
    what: string,
    options: WaitOptions,
    start: (waiter: Waiter<T>) => (gaveUp: boolean) => void,
  ): Promise<T> {
    this.assertUp();
    return this.waits.add(what, options, start);
  }

  drained(): Promise<void> {
    return this.outbox.drained();
  }

  close(reason: CloseReason = 'unexplained', cause = new PcepError('closed', 'we closed the session')): void {
    this.machine!.close(reason, cause);
  }
}
