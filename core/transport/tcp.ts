import type { AddressInfo, Socket } from 'node:net';
import { messageOf } from '../errors.js';
import type { Connection, Endpoint, Transport } from './transport.js';

/** Closing at once would reset the connection, and the peer could lose our last message. */
const LINGER_MS = 1000;
const BACKLOG = 4096;

/** A dual-stack listener shows IPv4 peers as ::ffff:a.b.c.d. */
const plain = (address = ''): string => address.replace(/^::ffff:(?=\d+\.)/, '');

/** When every address of a name fails, Node gives an AggregateError whose message is empty. */
const worded = (error: Error): Error =>
  error instanceof AggregateError && !error.message
    ? new Error(error.errors.map(messageOf).join(', '), { cause: error })
    : error;

function wrap(socket: Socket): Connection {
  let failure: Error | undefined;
  let linger: ReturnType<typeof setTimeout> | undefined;
  function closeSoon(): void {
    if (!socket.destroyed) linger ??= setTimeout(() => socket.destroy(), LINGER_MS);
  }
  socket.setNoDelay(true);
  socket.on('error', (error) => (failure = error));
  // After the peer's FIN, Node would wait for ever for it to read what we have queued.
  socket.on('end', closeSoon).on('close', () => clearTimeout(linger));
  return {
    localAddress: plain(socket.localAddress),
    remoteAddress: plain(socket.remoteAddress),
    remotePort: socket.remotePort ?? 0,
    get queuedBytes() {
      return socket.writableLength;
    },
    start(events) {
      socket.on('data', events.data).on('drain', events.drain);
      if (socket.destroyed) queueMicrotask(() => events.close(failure));
      else socket.on('close', () => events.close(failure));
    },
    write: (bytes) => !socket.writable || socket.write(bytes),
    pause: () => void socket.pause(),
    resume: () => void socket.resume(),
    end() {
      if (socket.destroyed) return;
      closeSoon();
      socket.end().resume();
    },
  };
}

/** Makes sockets whose options must be set before the first packet. Each gives up a file descriptor. */
export interface SocketSource {
  /** Bound to `at`, and not yet listening. */
  listener(at: Endpoint): number;
  /** Neither bound nor connected. */
  client(to: Endpoint): number;
}

const tcpFrom = (sockets?: SocketSource): Transport => ({
  async listen({ host, port }, accept) {
    const { createServer } = await import('node:net');
    const server = createServer((socket) => {
      const connection = wrap(socket);
      if (connection.remoteAddress) accept(connection);
      else socket.destroy();
    });
    const at = sockets ? { fd: sockets.listener({ host, port }) } : { host, port };
    await new Promise<void>((resolve, reject) => server.on('error', reject).listen(at, BACKLOG, resolve));
    const bound = server.address() as AddressInfo;
    return {
      host: bound.address,
      port: bound.port,
      close: () => new Promise((resolve) => server.close(() => resolve())),
    };
  },

  async connect({ host, port, localAddress }, signal) {
    const { Socket } = await import('node:net');
    signal.throwIfAborted();
    return new Promise((resolve, reject) => {
      const socket = new Socket({ fd: sockets?.client({ host, port }) });
      const abort = (): void => void socket.destroy(signal.reason as Error);
      signal.addEventListener('abort', abort);
      socket.once('error', (error) => {
        signal.removeEventListener('abort', abort);
        reject(worded(error));
      });
      socket.once('connect', () => {
        signal.removeEventListener('abort', abort);
        resolve(wrap(socket));
      });
      try {
        socket.connect({ host, port, localAddress });
      } catch (error) {
        socket.destroy(error as Error);
      }
    });
  },
});

/**
 * TCP over IPv4 or IPv6. `node:net` loads on first use, so that the rest of pcepkit runs in a browser.
 * `withSockets` gives the same transport on sockets that you make.
 */
export const tcp: Transport & { withSockets(sockets: SocketSource): Transport } = {
  ...tcpFrom(),
  withSockets: tcpFrom,
};
