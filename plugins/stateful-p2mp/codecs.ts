import { defineFlag, defineObject, defineTlv, flags, ipv4, ipv6, tlvs, u16, u32 } from 'pcepkit';
import { Lsp, operationalField, StatefulCapability } from 'pcepkit/stateful';

/** The capability flag N: trees may be reported (RFC 8623 §5.2). */
export const ReportsTrees = defineFlag('reportsTrees', { in: [StatefulCapability], mask: 0x40 });
/** The capability flag M: they may be updated. */
export const UpdatesTrees = defineFlag('updatesTrees', { in: [StatefulCapability], mask: 0x80 });
/** The capability flag P: they may be initiated. */
export const InitiatesTrees = defineFlag('initiatesTrees', { in: [StatefulCapability], mask: 0x100 });

/** The LSP flag N: it is a tree (RFC 8623 §7.1). */
export const LspP2mp = defineFlag('lspP2mp', { in: [Lsp], mask: 0x100 });
/** The LSP flag F: more of this group follows. */
export const LspFragment = defineFlag('lspFragment', { in: [Lsp], mask: 0x200 });
/** The LSP flag E: its routes are compressed. */
export const LspCompressed = defineFlag('lspCompressed', { in: [Lsp], mask: 0x400 });

/** IPV4-P2MP-LSP-IDENTIFIERS (RFC 8623 §7.1.1). */
export const Ipv4P2mpIdentifiers = defineTlv('ipv4-p2mp-identifiers', {
  type: 32,
  in: [Lsp],
  fields: { sender: ipv4, lspId: u16, tunnelId: u16, extendedTunnelId: ipv4, p2mpId: u32 },
});
/** IPV6-P2MP-LSP-IDENTIFIERS. */
export const Ipv6P2mpIdentifiers = defineTlv('ipv6-p2mp-identifiers', {
  type: 33,
  in: [Lsp],
  fields: { sender: ipv6, lspId: u16, tunnelId: u16, extendedTunnelId: ipv6, p2mpId: u32 },
});

/** The S2LS object (RFC 8623 §7.2): the state of the leaves before it. */
export const S2ls = defineObject('s2ls', {
  class: 41,
  type: 1,
  fields: {
    flags: flags(32, { operational: { mask: 0x7, field: operationalField } }),
    tlvs: tlvs(),
  },
});
