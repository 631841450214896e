import type { SecureContextOptions, TLSSocket } from 'node:tls';
import { type Connection, parseAddress } from 'pcepkit';
import { identify, lapseOf } from './identity.js';
import { badOption, type Settings } from './options.js';
import { Tunnel } from './tunnel.js';

/** TLS with one certificate and one set of trusted peers. */
export interface Tls {
  /** What is wrong with the dates of our own certificate, if anything. */
  ownLapse(): string | undefined;
  /** Runs the handshake: as the client if we `dialled` a host. Rejects unless the peer is one that we accept. */
  handshake(line: Connection, dialled?: string): Promise<Connection>;
}

/** Those that RFC 8253 §3.4 requires, and others with forward secrecy and authenticated encryption. */
const CIPHERS = [
  'TLS_AES_256_GCM_SHA384',
  'TLS_AES_128_GCM_SHA256',
  'TLS_CHACHA20_POLY1305_SHA256',
  'ECDHE+AESGCM',
  'ECDHE+CHACHA20',
].join(':');

/** OpenSSL's `reason` is its message without the source file and line. */
const reasonOf = (error: Error & { reason?: string }): string => error.reason ?? error.message;

/** Loads Node's TLS, and throws if it cannot use the certificates or the key. */
export async function loadTls(settings: Settings): Promise<Tls> {
  const [tls, { constants, X509Certificate }, { Duplex }] = await Promise.all([
    import('node:tls'),
    import('node:crypto'),
    import('node:stream'),
  ]);
  const { cert, key, ca, crl } = settings;
  const context: SecureContextOptions = {
    cert,
    key,
    ca,
    crl,
    ciphers: CIPHERS,
    minVersion: 'TLSv1.2',
    maxVersion: 'TLSv1.3',
    // No session is resumed, so there is no early data (RFC 9916 §3), and every peer shows its certificate.
    // Without renegotiation, that certificate stays the peer's.
    secureOptions: constants.SSL_OP_NO_TICKET | constants.SSL_OP_NO_RENEGOTIATION,
  };
  const own = usable('"cert"', () => new X509Certificate(cert));
  usable('"ca"', () => ca.map((authority) => new X509Certificate(authority)));
  const secureContext = usable('"cert", "key" and "crl" together', () => tls.createSecureContext(context));

  return {
    ownLapse: () => lapseOf(own),
    handshake: (line, dialled) =>
      new Promise((resolve, reject) => {
        const name = settings.peerName(line.remoteAddress);
        const tunnel = new Tunnel(line, Duplex);
        const fail = (cause: Error): void => {
          tunnel.wire.destroy();
          reject(new Error(`the TLS handshake failed: ${reasonOf(cause)}`, { cause }));
        };
        // Node cannot trust a fingerprint, so the verdict is ours. Nothing is read before it.
        const finish = (socket: TLSSocket): void => {
          try {
            resolve(tunnel.through(socket, identify(socket, settings, name, dialled)));
          } catch (error) {
            socket.on('error', fail).destroy();
            fail(error as Error);
          }
        };
        if (dialled === undefined) {
          const server = tls.createServer(
            { ...context, requestCert: true, rejectUnauthorized: false },
            finish,
          );
          server.on('tlsClientError', fail).emit('connection', tunnel.wire);
          tunnel.wire.once('end', () =>
            reject(new Error('the peer ended the connection in the TLS handshake')),
          );
          return;
        }
        const host = name ?? dialled;
        const socket = tls.connect({
          socket: tunnel.wire,
          secureContext,
          servername: parseAddress(host.split('%')[0]!) ? undefined : host,
          rejectUnauthorized: false,
          checkServerIdentity: () => undefined,
        });
        socket.on('error', fail).once('secureConnect', () => finish(socket.off('error', fail)));
      }),
  };
}

function usable<T>(what: string, make: () => T): T {
  try {
    return make();
  } catch (error) {
    throw badOption(`cannot use ${what}: ${reasonOf(error as Error)}`);
  }
}
