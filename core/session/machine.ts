import {
  Close,
  CloseMessage,
  type CloseReason,
  ErrorObject,
  Keepalive,
  Open,
  OpenMessage,
  PCErr,
} from '../base/codecs.js';
import { BaseErrors } from '../base/errors.js';
import { find, findAll, is } from '../codec/access.js';
import type { Message } from '../codec/definitions.js';
import { type ErrorDefinition, type ErrorNumbers, PcepError } from '../errors.js';

/** The timers, in seconds, that we accept from a peer or agree to adopt. Each is a range, ends included. */
export interface TimerPolicy {
  readonly keepalive?: readonly [min: number, max: number];
  readonly deadTimer?: readonly [min: number, max: number];
  /** Propose other values instead of refusing the session. Default true. */
  readonly negotiable?: boolean;
}

/** Everything that the machine does to the outside. */
export interface MachineOutput {
  send(message: Message): void;
  /** Throws a {@link PcepError} to refuse the peer's Open. */
  inspect(open: Open): void;
  /** Asked as the session is about to come up. Throws to prevent it. */
  admit(): void;
  up(): void;
  /** Sends the PCErr for `error`. */
  refuse(error: PcepError): void;
  down(reason: PcepError): void;
  peerError(errors: readonly ErrorNumbers[]): PcepError;
}

export type State = 'open-wait' | 'keep-wait' | 'up' | 'idle';

/** OpenWait and KeepWait are fixed (RFC 5440 §6.2). */
const WAIT_MS = 60_000;

const clamp = (value: number, [min, max]: readonly [number, number] = [0, 255]): number =>
  Math.min(Math.max(value, min), max);

/**
 * RFC 5440 Appendix A from the moment that TCP is connected; the dialer has the states before that. It does
 * no I/O and reads no clock: its owner passes the time, and calls `tick` at `deadline`.
 */
export class Machine {
  state: State = 'open-wait';
  peerOpen: Open | undefined;
  private localOk = false;
  private remoteOk = false;
  private openRetry = false;
  private adjusted = false;
  private waitUntil = Infinity;
  /** When the last message left and arrived. The owner moves them for traffic that passes the machine by. */
  sentAt = 0;
  heardAt = 0;

  constructor(
    public localOpen: Open,
    private readonly policy: TimerPolicy,
    private readonly output: MachineOutput,
  ) {}

  start(now: number): void {
    this.sendOpen(now);
    this.wait('open-wait', now);
  }

  get deadline(): number {
    if (this.state === 'idle') return Infinity;
    return Math.min(this.keepaliveAt, this.state === 'up' ? this.deadAt : this.waitUntil);
  }

  private get keepaliveAt(): number {
    return this.remoteOk && this.localOk && this.localOpen.keepalive
      ? this.sentAt + 1000 * this.localOpen.keepalive
      : Infinity;
  }

  /** §7.3: the dead timer means nothing when the peer sends no keepalives. */
  private get deadAt(): number {
    const { keepalive, deadTimer } = this.peerOpen!;
    return keepalive && deadTimer ? this.heardAt + 1000 * deadTimer : Infinity;
  }

  /** The part of `tick` that is right even while input is unread. */
  keepAlive(now: number): void {
    if (this.state === 'up' && now >= this.keepaliveAt) this.send(Keepalive(), now);
  }

  tick(now: number): void {
    if (now < this.deadline) return;
    if (this.state === 'open-wait') this.fail(new PcepError(BaseErrors.OpenWaitExpired));
    else if (this.state === 'keep-wait') this.fail(new PcepError(BaseErrors.KeepWaitExpired));
    else if (now < this.deadAt) this.send(Keepalive(), now);
    else
      this.close(
        'dead-timer',
        new PcepError('dead-timer', `the peer was silent for ${this.peerOpen!.deadTimer} s`),
      );
  }

  /** Returns true for a message that is not the machine's business. */
  receive(message: Message, now: number): boolean {
    this.heardAt = now;
    if (this.state === 'idle') return false;
    if (is(message, CloseMessage) && this.state !== 'open-wait') {
      const reason = find(message, Close)?.reason ?? 'unexplained';
      this.end(new PcepError('closed', `the peer closed the session (${reason})`, { fromPeer: true }));
    } else if (this.state === 'up') {
      return message.kind !== Keepalive.kind;
    } else if (this.state === 'open-wait' && is(message, OpenMessage)) {
      this.receiveOpen(message, now);
    } else if (this.state === 'keep-wait' && is(message, Keepalive) && !(message as Message).objects.length) {
      this.localOk = true;
      this.advance(now);
    } else if (is(message, PCErr)) {
      this.receiveError(message, now);
    } else {
      this.fail(new PcepError(BaseErrors.InvalidOpen, `got ${(message as Message).kind} in ${this.state}`));
    }
    return false;
  }

  /** A message that cannot be read. `answer` is what the faulty element's specification asks for. */
  malformed(error: PcepError, answer?: ErrorDefinition): void {
    if (this.state === 'up') return this.close('malformed', error);
    const fallback = error.code === 'bad-version' ? BaseErrors.UnsupportedVersion : BaseErrors.InvalidOpen;
    this.fail(new PcepError(answer ?? fallback, error.message, { cause: error }));
  }

  close(reason: CloseReason, error: PcepError): void {
    if (this.state === 'up') this.output.send(CloseMessage({ objects: [Close({ reason })] }));
    this.end(error);
  }

  /** Sends the PCErr for `error`, if it has one, and ends the session. */
  fail(error: PcepError): void {
    if (this.state !== 'idle' && error.numbers) this.output.refuse(error);
    this.close('unexplained', error);
  }

  /** Ends the session with no further message. */
  end(reason: PcepError): void {
    if (this.state === 'idle') return;
    this.state = 'idle';
    this.output.down(reason);
  }

  private send(message: Message, now: number): void {
    this.sentAt = now;
    this.output.send(message);
  }

  private sendOpen(now: number): void {
    this.send(OpenMessage({ objects: [this.localOpen] }), now);
  }

  private wait(state: State, now: number): void {
    // Whoever saw the message just sent may have closed the session.
    if (this.state === 'idle') return;
    this.state = state;
    this.waitUntil = now + WAIT_MS;
  }

  private advance(now: number): void {
    if (!this.localOk || !this.remoteOk) return this.wait(this.localOk ? 'open-wait' : 'keep-wait', now);
    if (!this.passes(() => this.output.admit())) return;
    this.state = 'up';
    this.output.up();
  }

  private passes(test: () => void): boolean {
    try {
      test();
    } catch (thrown) {
      this.fail(thrown as PcepError);
    }
    return this.state !== 'idle';
  }

  /** Timers near those of `open` that the policy accepts, if it does not accept those. */
  private counterOffer({ keepalive, deadTimer }: Open): Pick<Open, 'keepalive' | 'deadTimer'> | undefined {
    const { policy } = this;
    const nearest = clamp(keepalive, policy.keepalive);
    if (nearest === keepalive && (!keepalive || clamp(deadTimer, policy.deadTimer) === deadTimer))
      return undefined;
    const dead = nearest && clamp(4 * nearest, policy.deadTimer);
    // A dead timer that leaves no room for a late keepalive would end the session that it was agreed for.
    const cramped = dead > 0 && dead < 2 * nearest;
    return { keepalive: cramped ? clamp(Math.ceil(dead / 4), policy.keepalive) : nearest, deadTimer: dead };
  }

  private receiveOpen({ objects }: Message, now: number): void {
    const [open] = objects;
    if (!is(open, Open) || objects.length > 1) {
      return this.fail(
        new PcepError(BaseErrors.InvalidOpen, 'it must hold one OPEN object and nothing else'),
      );
    }
    if (open.version !== 1) return this.fail(new PcepError(BaseErrors.UnsupportedVersion, `${open.version}`));
    this.peerOpen = open;
    if (!this.passes(() => this.output.inspect(open))) return;

    const offer = this.counterOffer(open);
    const timers = `keepalive ${open.keepalive} s, dead timer ${open.deadTimer} s`;
    if (!offer) {
      this.remoteOk = true;
      this.send(Keepalive(), now);
    } else if (this.openRetry || this.policy.negotiable === false) {
      return this.fail(
        new PcepError(this.openRetry ? BaseErrors.StillUnacceptable : BaseErrors.NotNegotiable, timers),
      );
    } else {
      this.openRetry = true;
      this.output.refuse(new PcepError(BaseErrors.Negotiable, timers, { objects: [{ ...open, ...offer }] }));
    }
    this.advance(now);
  }

  private receiveError(message: Message, now: number): void {
    const errors = findAll(message, ErrorObject);
    const proposal = find(message, Open);
    const { type, value } = BaseErrors.Negotiable;
    const negotiates = errors.some((error) => error.type === type && error.value === value);
    if (this.state === 'open-wait') {
      this.output.refuse(new PcepError(BaseErrors.InvalidOpen, 'got PCErr in open-wait'));
      return this.end(this.output.peerError(errors));
    }
    if (!negotiates || !proposal) return this.end(this.output.peerError(errors));

    const { keepalive, deadTimer } = proposal;
    if (this.adjusted || this.counterOffer(proposal) || (deadTimer && deadTimer < keepalive)) {
      return this.fail(
        new PcepError(BaseErrors.UnacceptableProposal, `keepalive ${keepalive} s, dead timer ${deadTimer} s`),
      );
    }
    this.adjusted = true;
    this.localOpen = { ...this.localOpen, keepalive, deadTimer };
    this.sendOpen(now);
    this.wait(this.remoteOk ? 'keep-wait' : 'open-wait', now);
  }
}
