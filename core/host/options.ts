import { checkKeys } from '../arguments.js';
import type { Clock } from '../clock.js';
import { PcepError } from '../errors.js';
import type { SessionOptions } from '../session/session.js';
import { quote } from '../text.js';
import type { TlsDetails, Transport } from '../transport/transport.js';
import type { ConnectionLimits } from './admission.js';
import type { AnyPlugin } from './plugin.js';

/** Settings of a PCE or a PCC. Those of {@link SessionOptions} apply to every peer. */
export interface SpeakerOptions extends SessionOptions, ConnectionLimits {
  readonly plugins?: readonly AnyPlugin[];
  /** Settings for one peer, which replace the common ones. `tls` has its certificate, if it showed one. */
  readonly peer?: (address: string, tls?: TlsDetails) => SessionOptions | undefined;
  /**
   * Tell peers on one address apart by the identity in their Open, for simulators and for macOS, whose only
   * loopback address is 127.0.0.1. Default false: an address has one session.
   */
  readonly sharedAddresses?: boolean;
  /** Default TCP. */
  readonly transport?: Transport;
  readonly clock?: Clock;
}

function fail(problem: string): never {
  throw new PcepError('bad-option', problem);
}

function checkCounts<Name extends string>(options: Partial<Record<Name, number>>, ...names: Name[]): void {
  for (const name of names)
    if (!((options[name] ?? 1) >= 1)) fail(`${name} must be 1 or more, not ${quote(options[name])}`);
}

const SESSION_KEYS = [
  'keepalive',
  'deadTimer',
  'acceptTimers',
  'codePoints',
  'enable',
  'subjectsFirst',
  'maxUnknownMessages',
  'maxUnknownRequests',
  'maxQueuedBytes',
  'maxWaiting',
] as const;

export function checkSpeakerOptions(what: string, options: SpeakerOptions): void {
  const limits = ['maxSessions', 'maxOpening', 'maxOpeningPerAddress'] as const;
  checkKeys(what, options, [
    'plugins',
    'peer',
    'sharedAddresses',
    'transport',
    'clock',
    ...limits,
    ...SESSION_KEYS,
  ]);
  checkCounts(options, ...limits);
}

export function checkPeerOptions(options: SessionOptions): void {
  checkKeys('a peer', options, SESSION_KEYS);
}

export function checkSessionOptions(options: SessionOptions, plugins: readonly AnyPlugin[]): void {
  const { keepalive = 30, deadTimer, acceptTimers, enable = {} } = options;
  checkKeys('acceptTimers', acceptTimers ?? {}, ['keepalive', 'deadTimer', 'negotiable']);
  const timers = {
    keepalive: [keepalive],
    deadTimer: [deadTimer ?? 0],
    acceptTimers: [...(acceptTimers?.keepalive ?? []), ...(acceptTimers?.deadTimer ?? [])],
  };
  for (const [name, values] of Object.entries(timers)) {
    for (const value of values)
      if ((value & 0xff) !== value) fail(`${name} takes whole seconds from 0 to 255, not ${quote(value)}`);
  }
  for (const range of [acceptTimers?.keepalive, acceptTimers?.deadTimer]) {
    if (range && !(range[0] <= range[1])) fail(`acceptTimers takes [min, max], not ${quote(range)}`);
  }
  if (keepalive && deadTimer && deadTimer < keepalive)
    fail(`deadTimer ${deadTimer} is shorter than keepalive ${keepalive}`);
  checkCounts(options, 'maxUnknownMessages', 'maxUnknownRequests', 'maxQueuedBytes', 'maxWaiting');
  for (const id of Object.keys(enable)) {
    if (plugins.findIndex((plugin) => plugin.id === id) < 1)
      fail(`"enable" names ${quote(id)}, which is not a loaded plugin`);
  }
}
