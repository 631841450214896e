import type { CloseReason, Open } from '../base/codecs.js';
import type { Codec } from '../codec/codec.js';
import type { Message, PcepObject, Role } from '../codec/definitions.js';
import type { CodePoints } from '../codec/registry.js';
import type { ErrorNumbers, PcepError } from '../errors.js';
import type { TlsDetails } from '../transport/transport.js';
import type { Group } from './groups.js';
import type { TimerPolicy } from './machine.js';

/** Settings that can differ from peer to peer. */
export interface SessionOptions {
  /** Seconds between our keepalives, 0 for none. Default 30. */
  readonly keepalive?: number;
  /** Seconds of our silence after which the peer may give up. Default four keepalives. */
  readonly deadTimer?: number;
  /** By default any timers are accepted. */
  readonly acceptTimers?: TimerPolicy;
  readonly codePoints?: CodePoints;
  /** By plugin name: false keeps a plugin from this peer; true turns on one that is `optIn`. */
  readonly enable?: Readonly<Record<string, boolean>>;
  /**
   * Whether a PCErr or PCNtf names its requests before the notice, as the RFCs do. FRR stops reading at such
   * a message, so the default is false for a PCE and true for a PCC.
   */
  readonly subjectsFirst?: boolean;
  /** This many unknown messages within a minute close the session. Default 5. */
  readonly maxUnknownMessages?: number;
  /** This many unknown requests or replies within a minute close the session. Default 5. */
  readonly maxUnknownRequests?: number;
  /** A peer that leaves more than this unread loses its session. Default 16 MiB. */
  readonly maxQueuedBytes?: number;
  /** Our requests that may wait on one session. One more rejects with `over-limit`. Default 1,000,000. */
  readonly maxWaiting?: number;
}

/** Ways to stop waiting for an answer. */
export interface WaitOptions {
  /** Default 30,000. */
  readonly timeoutMs?: number;
  readonly signal?: AbortSignal;
}

/** Settles a promise made by {@link Session.wait}. Only the first call counts. */
export interface Waiter<T> {
  resolve(value: T): void;
  reject(error: unknown): void;
}

/** One PCEP session. */
export interface Session {
  /** Our own role. */
  readonly role: Role;
  /** Names the peer across sessions: its address, with the port if we dialled or the identity if shared. */
  readonly peer: string;
  readonly address: string;
  readonly port: number;
  readonly localAddress: string;
  /** The peer's certificate and the cipher, or undefined on a session without TLS. */
  readonly tls: TlsDetails | undefined;
  /** What the peer calls itself in its Open, if a plugin found a name there. */
  readonly identity: string | undefined;
  readonly state: 'opening' | 'up' | 'closed';
  readonly localOpen: Open;
  /** There from the moment that plugins negotiate. */
  readonly peerOpen: Open;
  /** Has this peer's code points. */
  readonly codec: Codec;
  /** True while the peer reads more slowly than we write. Bulk senders then wait for `drained`. */
  readonly congested: boolean;

  /** Whether a plugin is in use with this peer. */
  negotiated(plugin: { readonly id: string }): boolean;
  /** Whether elements of this kind may be sent to this peer; with `group`, whether such objects may be in it. */
  permits(element: { readonly kind: string }, group?: Group): boolean;
  /** Sends one group in a message of its own, with its objects in the grammar's order. */
  send(group: Group, objects: readonly PcepObject[]): void;
  /** Sends a message exactly as given. */
  send(message: Message): void;
  /** The message that {@link Session.send} would send for a group, for packing several into one. */
  compose(group: Group, objects: readonly PcepObject[]): Message;
  /** Sends the PCErr for `error`, about the RP or SRP objects in `subjects`. */
  sendError(error: PcepError, subjects?: readonly PcepObject[]): void;
  /** Sends a PCNtf with one NOTIFICATION object, about the RP objects in `subjects`. */
  notify(notification: PcepObject, subjects?: readonly PcepObject[]): void;
  /** Puts the errors of a received PCErr into words. */
  peerError(errors: readonly ErrorNumbers[]): PcepError;
  /**
   * A promise that also rejects on a timeout, an abort or the end of the session. `start` sends the request
   * and returns a clean-up function, which is told whether we gave up while the session was still up.
   */
  wait<T>(
    what: string,
    options: WaitOptions,
    start: (waiter: Waiter<T>) => (gaveUp: boolean) => void,
  ): Promise<T>;
  /** Resolves when the session is not congested, or is closed. */
  drained(): Promise<void>;
  /** Sends Close and ends the connection. `cause` is what `down` listeners are given. */
  close(reason?: CloseReason, cause?: PcepError): void;
}
