// Finds the IP packet in a frame. The numbers are the LINKTYPE values that pcap and pcapng share.

/** Gives the offset of the IP header, or undefined if the frame carries something else. */
type Link = (frame: Buffer) => number | undefined;

const IP = [0x0800, 0x86dd];
const VLAN = [0x8100, 0x88a8, 0x9100];
const MPLS = [0x8847, 0x8848];
const PPPOE = 0x8864;
const PPP_IP = [0x0021, 0x0057];
/** AF_INET, and the numbers that systems have for AF_INET6. */
const FAMILIES = [2, 10, 23, 24, 28, 30];

const u16 = (frame: Buffer, at: number): number => (at + 2 <= frame.length ? frame.readUInt16BE(at) : -1);

function afterLabels(frame: Buffer, at: number): number {
  while (at < frame.length && !(frame[at + 2]! & 1)) at += 4;
  return at + 4;
}

const afterPpp = (frame: Buffer, at: number): number | undefined =>
  PPP_IP.includes(u16(frame, at)) ? at + 2 : undefined;

function byEtherType(frame: Buffer, typeAt: number, at = typeAt + 2): number | undefined {
  let type = u16(frame, typeAt);
  for (; VLAN.includes(type); at += 4) type = u16(frame, at + 2);
  if (MPLS.includes(type)) return afterLabels(frame, at);
  if (type === PPPOE) return afterPpp(frame, at + 6);
  return IP.includes(type) ? at : undefined;
}

/** The family is in the byte order of the machine that captured. */
const loopback: Link = (frame) =>
  FAMILIES.includes(frame[0]! + frame[3]!) && !u16(frame, 1) ? 4 : undefined;
const ppp: Link = (frame) => afterPpp(frame, u16(frame, 0) === 0xff03 ? 2 : 0);
const raw: Link = () => 0;

/** Junos puts flags and optional extensions first, and may have a protocol number in the place of Ethernet. */
const juniper: Link = (frame) => {
  const [hasExtensions, lacksEthernet] = [frame[3]! & 0x80, frame[3]! & 0x02];
  const at = hasExtensions ? 6 + u16(frame, 4) : 4;
  return lacksEthernet ? at + 4 : byEtherType(frame, at + 12);
};

export const LinkType = { loopback: 0, ethernet: 1, raw: 101, cooked: 113, cooked2: 276 } as const;

export const LINKS: ReadonlyMap<number, Link> = new Map<number, Link>([
  [LinkType.ethernet, (frame) => byEtherType(frame, 12)],
  [LinkType.cooked, (frame) => byEtherType(frame, 14)],
  [LinkType.cooked2, (frame) => byEtherType(frame, 0, 20)],
  [LinkType.loopback, loopback],
  // OpenBSD's loopback.
  [108, loopback],
  [9, ppp],
  [50, ppp],
  // Cisco HDLC.
  [104, (frame) => byEtherType(frame, 2)],
  [178, juniper],
  // Raw IP, its two older numbers, and IPv4 and IPv6 alone.
  ...[LinkType.raw, 12, 14, 228, 229].map((type) => [type, raw] as const),
]);
