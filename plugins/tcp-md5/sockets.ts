import { type Endpoint, isIpv6, parseAddress, quote } from 'pcepkit';
import { badOption, type Key, MAX_KEY_LENGTH } from './keys.js';
import type { Libc } from './libc.js';

const AF_INET = 2;
const AF_INET6 = 10;
const SOCK_STREAM = 1;
const SOCK_CLOEXEC = 0x80000;
const SOL_SOCKET = 1;
const SO_REUSEADDR = 2;
const IPPROTO_TCP = 6;
const TCP_MD5SIG_EXT = 32;
const TCP_MD5SIG_FLAG_PREFIX = 1;
const IPPROTO_IPV6 = 41;
const IPV6_V6ONLY = 26;

/** Offsets in `struct sockaddr_in`, `struct sockaddr_in6` and `struct tcp_md5sig`. */
const SOCKADDR = { port: 2, ipv4: 4, ipv6: 8, scope: 24, size: 28 };
const MD5SIG = { flags: 128, prefixLength: 129, keyLength: 130, key: 136, size: 136 + MAX_KEY_LENGTH };

const short = (value: number): Uint8Array => new Uint8Array(Uint16Array.of(value).buffer);
const int = (value: number): Uint8Array => new Uint8Array(Uint32Array.of(value).buffer);

function sockaddr(octets: Uint8Array, port = 0, scope = 0): Uint8Array {
  const address = new Uint8Array(SOCKADDR.size);
  address.set(short(octets.length === 4 ? AF_INET : AF_INET6));
  address.set([port >> 8, port & 0xff], SOCKADDR.port);
  address.set(octets, octets.length === 4 ? SOCKADDR.ipv4 : SOCKADDR.ipv6);
  address.set(int(scope), SOCKADDR.scope);
  return address;
}

/** An IPv6 socket takes an IPv4 prefix as a mapped address, but with its IPv4 length. */
function md5sig({ prefix, secret }: Key, ipv6: boolean): Uint8Array {
  const mapped = ipv6 && prefix.octets.length === 4;
  const option = new Uint8Array(MD5SIG.size);
  option.set(sockaddr(mapped ? parseAddress(`::ffff:${prefix.octets.join('.')}`)! : prefix.octets));
  option[MD5SIG.flags] = TCP_MD5SIG_FLAG_PREFIX;
  option[MD5SIG.prefixLength] = prefix.length;
  option.set(short(secret.length), MD5SIG.keyLength);
  option.set(secret, MD5SIG.key);
  return option;
}

/** A new socket of the family of `host`, which has its keys before it can send or receive anything. */
export function keyedSocket(
  libc: Libc,
  host: string,
  keys: readonly Key[],
  prepare?: (fd: number) => void,
): number {
  const ipv6 = isIpv6(host);
  const fd = libc.socket(ipv6 ? AF_INET6 : AF_INET, SOCK_STREAM | SOCK_CLOEXEC);
  try {
    for (const key of keys) {
      if (ipv6 || key.prefix.octets.length === 4)
        libc.setOption(fd, IPPROTO_TCP, TCP_MD5SIG_EXT, md5sig(key, ipv6));
    }
    prepare?.(fd);
    return fd;
  } catch (error) {
    libc.close(fd);
    throw error;
  }
}

/** Bound as Node would bind it: the address can be reused, and `::` takes IPv4 too. */
export function keyedListener(libc: Libc, { host, port }: Endpoint, keys: readonly Key[]): number {
  if ((port & 0xffff) !== port) throw badOption(`${quote(port)} is not a port`);
  const [address = '', zone] = host.split('%');
  const scope = zone ? Number(zone) || libc.interfaceIndex(zone) : 0;
  return keyedSocket(libc, host, keys, (fd) => {
    libc.setOption(fd, SOL_SOCKET, SO_REUSEADDR, int(1));
    if (isIpv6(host)) libc.setOption(fd, IPPROTO_IPV6, IPV6_V6ONLY, int(0));
    libc.bind(fd, sockaddr(parseAddress(address)!, port, scope));
  });
}
