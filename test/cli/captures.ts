// Builds packets and capture files from the figures of RFC 791, RFC 8200, RFC 9293 and the pcap formats.

export const cat = (...parts) =>
  Buffer.concat(
    parts.map((part) => (typeof part === 'string' ? Buffer.from(part.replaceAll(' ', ''), 'hex') : part)),
  );
export const be = (size, value) =>
  cat(
    BigInt.asUintN(8 * size, BigInt(value))
      .toString(16)
      .padStart(2 * size, '0'),
  );
export const le = (size, value) => be(size, value).reverse();

export const [FIN, SYN, RST, ACK] = [0x01, 0x02, 0x04, 0x10];
export const NONE = Buffer.alloc(0);

export const tcp = (sequence, payload = NONE, { flags = ACK, ports = [50000, 4189], ack = 0 } = {}) =>
  cat(
    be(2, ports[0]),
    be(2, ports[1]),
    be(4, sequence),
    be(4, ack),
    '50',
    be(1, flags),
    'ffff 0000 0000',
    payload,
  );

/** From 192.0.2.1 to 192.0.2.2, or back. */
export const ipv4 = (
  payload,
  { back = false, length = 20 + payload.length, fragment = 0, protocol = 6 } = {},
) =>
  cat(
    '4500',
    be(2, length),
    '0007',
    be(2, fragment),
    '40',
    be(1, protocol),
    '0000',
    back ? 'c0000202 c0000201' : 'c0000201 c0000202',
    payload,
  );

export const address6 = (last) => cat('20010db8', be(12, last));
export const ipv6 = (payload, { next = 6, length = payload.length, to = 2 } = {}) =>
  cat('60000000', be(2, length), be(1, next), '40', address6(1), address6(to), payload);

export const MACS = '020000000002 020000000001';
export const segment = (...args) => ipv4(tcp(...args));
export const reply = (sequence, payload, options) =>
  ipv4(tcp(sequence, payload, { ports: [4189, 50000], ...options }), { back: true });
/** The SYN of a stream whose first octet has this number. */
export const syn = (first, options) => segment(first - 1, NONE, { flags: SYN, ...options });

/** Every frame is at 2023-11-14T22:13:20Z and 123456 ticks. */
export function pcap(frames, { link = 101, int = le, magic = 0xa1b2c3d4, snapshot = 262144 } = {}) {
  const record = (frame) => {
    const kept = frame.subarray(0, snapshot);
    return cat(int(4, 1_700_000_000), int(4, 123456), int(4, kept.length), int(4, frame.length), kept);
  };
  return Buffer.concat([
    cat(int(4, magic), int(2, 2), int(2, 4), int(8, 0), int(4, snapshot), int(4, link)),
    ...frames.map(record),
  ]);
}

/** The blocks of pcapng in one byte order. */
export function pcapng(int) {
  const padded = (bytes) => cat(bytes, Buffer.alloc(-bytes.length & 3));
  const block = (type, ...parts) => {
    const body = padded(cat(...parts));
    return cat(int(4, type), int(4, body.length + 12), body, int(4, body.length + 12));
  };
  return {
    block,
    option: (code, value) => cat(int(2, code), int(2, value.length), padded(value)),
    section: block(0x0a0d0d0a, int(4, 0x1a2b3c4d), int(2, 1), int(2, 0), int(8, -1)),
    port: (link, ...options) => block(1, int(2, link), '0000', int(4, 0), ...options),
    packet: (port, ticks, frame) =>
      block(
        6,
        int(4, port),
        int(4, ticks >> 32n),
        int(4, ticks),
        int(4, frame.length),
        int(4, frame.length),
        frame,
      ),
  };
}
