import type { Duplex } from 'node:stream';
import type { TLSSocket } from 'node:tls';
import type { Connection } from 'pcepkit';

/** Lets Node's TLS, which wants a stream, run over any connection, with backpressure both ways. */
export class Tunnel {
  /** The encrypted side. */
  readonly wire: Duplex;
  private failure: Error | undefined;
  /** Lets TLS write again. */
  private blockedWrite: (() => void) | undefined;
  private closing = false;

  constructor(
    private readonly line: Connection,
    Stream: typeof Duplex,
  ) {
    this.wire = new Stream({
      read: () => line.resume(),
      write: (chunk: Uint8Array, _encoding, done) => {
        if (line.write(chunk) || this.closing) done();
        else this.blockedWrite = done;
      },
      final: (done) => {
        line.end();
        done();
      },
      destroy: (_error, done) => {
        line.end();
        done(null);
      },
    });
    line.start({
      data: (chunk) => void (this.wire.push(chunk) || line.pause()),
      drain: () => this.unblock(),
      close: (error) => {
        this.failure ??= error;
        this.flush();
        this.wire.push(null);
      },
    });
  }

  private unblock(): void {
    const done = this.blockedWrite;
    this.blockedWrite = undefined;
    done?.();
  }

  /** Stops waiting for the peer to read, or one that never does would keep the connection for ever. */
  private flush(): void {
    this.closing = true;
    this.unblock();
  }

  /** The decrypted side, once `socket` has finished its handshake on {@link Tunnel.wire}. */
  through(socket: TLSSocket, tls: Connection['tls']): Connection {
    const { line } = this;
    const closed = new Promise<void>((resolve) => {
      socket.once('end', resolve).once('close', resolve);
      socket.on('error', (error: Error & { reason?: string }) => {
        this.failure ??= error.reason ? new Error(error.reason, { cause: error }) : error;
        socket.destroy();
      });
    });
    return {
      localAddress: line.localAddress,
      remoteAddress: line.remoteAddress,
      remotePort: line.remotePort,
      tls,
      get queuedBytes() {
        return socket.writableLength;
      },
      start: (events) => {
        socket.on('data', events.data).on('drain', events.drain);
        void closed.then(() => events.close(this.failure));
      },
      write: (bytes) => !socket.writable || socket.write(bytes),
      pause: () => void socket.pause(),
      resume: () => void socket.resume(),
      end: () => {
        this.flush();
        socket.end().resume();
      },
    };
  }
}
