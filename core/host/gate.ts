import { synchronous } from '../arguments.js';
import type { Clock } from '../clock.js';
import { messageOf, PcepError } from '../errors.js';
import type { Hooks } from '../session/hooks.js';
import type { Transport } from '../transport/transport.js';
import type { Admission } from './admission.js';

interface GateHost {
  readonly clock: Clock;
  readonly hooks: Hooks;
  readonly admission: Admission;
  failed(error: PcepError): void;
}

/** The Connect timer of RFC 5440 Appendix A. */
const CONNECT_MS = 60_000;

/** A PCErr or a bad setting in a transport keeps its own code. */
export function transportFailure(what: string, cause: unknown): PcepError {
  if (cause instanceof PcepError && (cause.numbers || cause.code === 'bad-option')) return cause;
  return new PcepError('transport', `${what}: ${messageOf(cause)}`, { cause });
}

function refusalOf(address: string, { screens }: Hooks): PcepError | undefined {
  const refused = `refused a connection from ${address}`;
  try {
    if (screens.every((admits) => synchronous('screen', admits(address)))) return undefined;
    return new PcepError('transport', `${refused}: the address is not allowed`);
  } catch (cause) {
    return new PcepError('handler-failed', `${refused}: ${messageOf(cause)}`, { cause });
  }
}

/**
 * Screens and counts incoming connections and times outgoing ones. It lies below the layers that plugins add, so a
 * stranger reaches none of them, and their own timers are not cut short.
 */
export function gated(transport: Transport, host: GateHost): Transport {
  return {
    listen: (at, accept) =>
      transport.listen(at, (connection) => {
        const address = connection.remoteAddress;
        const refusal = refusalOf(address, host.hooks) ?? host.admission.refusal(address);
        if (!refusal) return accept(host.admission.counted(connection));
        connection.end();
        host.failed(refusal);
      }),

    async connect(to, signal) {
      signal.throwIfAborted();
      const attempt = new AbortController();
      const abort = (): void => attempt.abort(signal.reason);
      const cancelTimer = host.clock.after(CONNECT_MS, () => attempt.abort(new Error('timed out')));
      signal.addEventListener('abort', abort);
      try {
        return await transport.connect(to, attempt.signal);
      } finally {
        signal.removeEventListener('abort', abort);
        cancelTimer();
      }
    },
  };
}
