import {
  defineError,
  defineFlag,
  defineObject,
  flags,
  fromHex,
  ipv4,
  ipv6,
  irregular,
  PcepError,
  quote,
  toHex,
  u32,
  u8,
  type ValueOf,
  withDefault,
} from 'pcepkit';
import { PceccCapability, PceccErrors } from 'pcepkit/pcecc';

/** Our default for the path setup type, which the draft leaves open. */
export const PCECC_SR = 252;

/** The S flag of PCECC-CAPABILITY (§7.1.1). The draft's own bit has since become RFC 9050's L flag. */
export const PceccSrFlag = defineFlag('pcecc-sr', { in: [PceccCapability], mask: 0x8 });

/** The errors that the draft adds to those of RFC 9050. */
export const PceccSrErrors = {
  FecMissing: defineError('fec-missing', { type: 6, value: 253, text: 'the FEC object is missing' }),
  SrNotAdvertised: defineError('sr-not-advertised', {
    type: 19,
    value: 254,
    text: 'PCECC-SR needs the SR capability',
    closes: true,
  }),
} as const;

interface SidField {
  /** An index, or with `absolute` a label in the low 20 bits. A PCC withdraws by leaving it out (draft §5.5.1.6). */
  sid?: number;
  /** The octets of any TLVs, in hex. The draft defines none. */
  options?: string;
}

const sidField = irregular<SidField>({
  members: ['sid', 'options'],
  read(input, value) {
    if (input.remaining) value.sid = input.u32();
    if (input.remaining) value.options = toHex(input.bytes());
  },
  write(output, { sid, options = '' }) {
    const octets = fromHex(options);
    if (!octets || octets.length % 4 || (octets.length && sid === undefined))
      throw new PcepError(
        'bad-value',
        `options must be whole words in hex after a sid, not ${quote(options)}`,
      );
    if (sid !== undefined) output.u32(sid);
    output.bytes(octets);
    return 0;
  },
  sample: (random) =>
    [{}, { sid: u32.sample(random) }, { sid: 1, options: '00270004c0000201' }][Math.floor(random() * 3)]!,
});

const unnegotiated = PceccErrors.NotNegotiated;

/** The CCI object for SR (draft §7.3), with the flags B, P, G, C, N, E, V and L as §11.5 numbers them. */
export const SrCci = defineObject('sr-cci', {
  class: 44,
  type: 15,
  fields: {
    ccId: u32,
    mtId: withDefault(u8, 0),
    algorithm: withDefault(u8, 0),
    flags: flags(16, {
      backup: 0x80,
      persistent: 0x40,
      group: 0x20,
      byPcc: 0x10,
      noPhp: 0x8,
      explicitNull: 0x4,
      absolute: 0x2,
      local: 0x1,
    }),
    value: sidField,
  },
  unnegotiated,
});
/** A decoded CCI object for SR. */
export type SrCci = ValueOf<typeof SrCci>;

const fec = { class: 249, unnegotiated };

/** The FEC object for an IPv4 node (draft §7.4). */
export const Ipv4NodeFec = defineObject('ipv4-node-fec', { ...fec, type: 1, fields: { address: ipv4 } });
/** The FEC object for an IPv6 node. */
export const Ipv6NodeFec = defineObject('ipv6-node-fec', { ...fec, type: 2, fields: { address: ipv6 } });
/** The FEC object for an IPv4 adjacency. */
export const Ipv4AdjacencyFec = defineObject('ipv4-adjacency-fec', {
  ...fec,
  type: 3,
  fields: { local: ipv4, remote: ipv4 },
});
/** The FEC object for an IPv6 adjacency. */
export const Ipv6AdjacencyFec = defineObject('ipv6-adjacency-fec', {
  ...fec,
  type: 4,
  fields: { local: ipv6, remote: ipv6 },
});
/** The FEC object for an unnumbered adjacency. */
export const UnnumberedFec = defineObject('unnumbered-fec', {
  ...fec,
  type: 5,
  fields: { local: ipv4, localInterface: u32, remote: ipv4, remoteInterface: u32 },
});
/** The FEC object for an IPv6 link that has only link-local addresses. */
export const LinkLocalFec = defineObject('link-local-fec', {
  ...fec,
  type: 6,
  fields: { local: ipv6, localInterface: u32, remote: ipv6, remoteInterface: u32 },
});
