import type { Connection } from './transport.js';

/** Hears of each thing just before it passes. Octets are valid only during the call. */
export interface ConnectionObserver {
  received?(chunk: Uint8Array): void;
  sent?(bytes: Uint8Array): void;
  /** Our side is closing. */
  ended?(): void;
  closed?(error: Error | undefined): void;
}

/** A connection that passes everything on, and tells `observer`. For use in `wrapTransport`. */
export function observe(below: Connection, observer: ConnectionObserver): Connection {
  const { localAddress, remoteAddress, remotePort, tls } = below;
  return {
    localAddress,
    remoteAddress,
    remotePort,
    tls,
    get queuedBytes() {
      return below.queuedBytes;
    },
    start: (events) =>
      below.start({
        data(chunk) {
          observer.received?.(chunk);
          events.data(chunk);
        },
        drain: () => events.drain(),
        close(error) {
          observer.closed?.(error);
          events.close(error);
        },
      }),
    write(bytes) {
      observer.sent?.(bytes);
      return below.write(bytes);
    },
    pause: () => below.pause(),
    resume: () => below.resume(),
    end() {
      observer.ended?.();
      below.end();
    },
  };
}
