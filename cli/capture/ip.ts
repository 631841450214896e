/** What an IP packet carries. */
export interface Datagram {
  readonly source: Buffer;
  readonly destination: Buffer;
  readonly protocol: number;
  /** As much of the payload as was captured. */
  readonly payload: Buffer;
  /** The length of the payload on the wire. */
  readonly length: number;
  readonly fragment?: { readonly id: number; readonly offset: number; readonly more: boolean };
}

export const Protocol = { ipv4: 4, tcp: 6, ipv6: 41, fragment: 44, authentication: 51 } as const;
/** Hop-by-hop options, routing, destination options, mobility, HIP and Shim6 (RFC 8200 §4). */
const EXTENSIONS = [0, 43, 60, 135, 139, 140];

// A sender that leaves segmentation to its network card may write no length. The frame's own then counts.

function parseIpv4(packet: Buffer, cut: number): Datagram | undefined {
  const header = 4 * (packet[0]! & 0xf);
  if (header < 20 || packet.length < header) return undefined;
  const total = packet.readUInt16BE(2) || packet.length + cut;
  if (total < header) return undefined;
  const place = packet.readUInt16BE(6) & 0x3fff;
  return {
    source: packet.subarray(12, 16),
    destination: packet.subarray(16, 20),
    protocol: packet[9]!,
    payload: packet.subarray(header, total),
    length: total - header,
    fragment: place
      ? {
          id: (packet[9]! << 16) | packet.readUInt16BE(4),
          offset: 8 * (place & 0x1fff),
          more: place > 0x1fff,
        }
      : undefined,
  };
}

function parseIpv6(packet: Buffer, cut: number): Datagram | undefined {
  if (packet.length < 40) return undefined;
  const length = packet.readUInt16BE(4) || packet.length + cut - 40;
  return {
    source: packet.subarray(8, 24),
    destination: packet.subarray(24, 40),
    protocol: packet[6]!,
    payload: packet.subarray(40, 40 + length),
    length,
  };
}

/** `cut` is how much of the packet's end was not captured. */
export function parseIp(packet: Buffer, cut: number): Datagram | undefined {
  const version = packet[0]! >> 4;
  return version === 4 ? parseIpv4(packet, cut) : version === 6 ? parseIpv6(packet, cut) : undefined;
}

/** Until its last hop, a packet with a segment routing header has its true destination there (RFC 8754 §2). */
function finalDestination({ protocol, payload, destination }: Datagram): Buffer {
  const routed = protocol === 43 && payload[2] === 4 && payload[3] && payload.length >= 24;
  return routed && destination.length === 16 ? payload.subarray(8, 24) : destination;
}

/** What lies behind the extension header, or inside the tunnel, that the payload starts with. */
export function unwrap(datagram: Datagram): Datagram | undefined {
  const { source, protocol, payload, length } = datagram;
  if (protocol === Protocol.ipv4 || protocol === Protocol.ipv6)
    return parseIp(payload, length - payload.length);
  if (payload.length < 8) return undefined;
  const after = (size: number): Datagram => ({
    source,
    destination: finalDestination(datagram),
    protocol: payload[0]!,
    payload: payload.subarray(size),
    length: length - size,
  });
  if (EXTENSIONS.includes(protocol)) return after(8 * (payload[1]! + 1));
  if (protocol === Protocol.authentication) return after(4 * (payload[1]! + 2));
  if (protocol !== Protocol.fragment) return undefined;
  const place = payload.readUInt16BE(2);
  return { ...after(8), fragment: { id: payload.readUInt32BE(4), offset: place & ~7, more: !!(place & 1) } };
}
