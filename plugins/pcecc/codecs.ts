import { defineObject, defineTlv, flags, ipv4, ipv6, reserved, tlvs, u32, uint, type ValueOf } from 'pcepkit';
import { SetupTypeCapability } from 'pcepkit/setup-types';
import { PceccErrors } from './errors.js';

/** The path setup type of an LSP whose labels a PCE downloads. */
export const PCECC = 2;

/** PCECC-CAPABILITY (RFC 9050 §7.1.1). `labels` is the L flag. */
export const PceccCapability = defineTlv('pcecc-capability', {
  type: 1,
  in: [SetupTypeCapability],
  fields: { flags: flags(32, { labels: 0x1 }) },
});

/** The CCI object for an MPLS label (RFC 9050 §7.3). `byPcc` is the C flag and `outgoing` the O flag. */
export const Cci = defineObject('cci', {
  class: 44,
  type: 1,
  fields: {
    ccId: u32,
    reserved: reserved(16),
    flags: flags(16, { byPcc: 0x2, outgoing: 0x1 }),
    label: uint(20),
    reserved2: reserved(12),
    tlvs: tlvs(),
  },
  unnegotiated: PceccErrors.NotNegotiated,
});
/** A decoded CCI object. */
export type Cci = ValueOf<typeof Cci>;

/** IPV4-ADDRESS (RFC 8779 §2.5.2.1): the next hop of an out-label, or the interface of an in-label. */
export const CciIpv4Address = defineTlv('cci-ipv4-address', {
  type: 39,
  in: [Cci],
  fields: { address: ipv4 },
});
/** IPV6-ADDRESS (RFC 8779 §2.5.2.2). */
export const CciIpv6Address = defineTlv('cci-ipv6-address', {
  type: 40,
  in: [Cci],
  fields: { address: ipv6 },
});
/** UNNUMBERED-ENDPOINT (RFC 8779 §2.5.2.3). */
export const CciUnnumbered = defineTlv('cci-unnumbered', {
  type: 41,
  in: [Cci],
  fields: { routerId: ipv4, interfaceId: u32 },
});
