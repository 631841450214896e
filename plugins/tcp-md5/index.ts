/**
 * TCP-MD5 signatures (RFC 2385, RFC 5440 §10.2) on Linux. It needs the package koffi.
 * @module pcepkit/tcp-md5
 */
import { checkKeys, formatAddress, parseAddress, tcp, type Transport } from 'pcepkit';
import { badOption, closedToOthers, keysOf } from './keys.js';
import { loadLibc } from './libc.js';
import { keyedListener, keyedSocket } from './sockets.js';

/** Options of {@link tcpMd5}. */
export interface TcpMd5Options {
  /** Keys of 1 to 80 octets, by the peer's address or prefix. The longest prefix wins. */
  readonly keys: Readonly<Record<string, string | Uint8Array>>;
  /** Whether peers that have no key may do without. One that has a key never may. Default false. */
  readonly allowUnsigned?: boolean;
}

async function addressOf(host: string): Promise<string> {
  const { lookup } = await import('node:dns/promises');
  return (await lookup(host)).address;
}

/** An IPv4-mapped peer is an IPv4 one on the wire, and needs its IPv4 key. */
function unmapped(address: string): string {
  const octets = parseAddress(address);
  const mapped = octets && /^::ffff:\w+:\w+$/.test(formatAddress(octets));
  return mapped ? formatAddress(octets.subarray(12)) : address;
}

/** TCP with every segment signed. Pass it as the `transport` of a PCE or a PCC. */
export function tcpMd5(options: TcpMd5Options): Transport {
  const keys = keysOf(options?.keys);
  checkKeys('tcpMd5', options, ['keys', 'allowUnsigned']);
  const allowUnsigned = options.allowUnsigned === true;
  let loading: Promise<Transport> | undefined;

  async function load(): Promise<Transport> {
    const libc = await loadLibc();
    return tcp.withSockets({
      listener: (at) => keyedListener(libc, at, allowUnsigned ? keys : closedToOthers(keys)),
      client({ host }) {
        const key = keys.find(({ prefix }) => prefix.contains(host));
        if (!key && !allowUnsigned) throw badOption(`there is no key for ${host}`);
        return keyedSocket(libc, host, key ? [key] : []);
      },
    });
  }

  return {
    async listen(at, accept) {
      const signed = await (loading ??= load());
      return signed.listen({ ...at, host: await addressOf(at.host) }, accept);
    },
    async connect(to, signal) {
      const signed = await (loading ??= load());
      return signed.connect({ ...to, host: unmapped(await addressOf(to.host)) }, signal);
    },
  };
}
