import {
  bytes,
  defineMessage,
  defineObject,
  defineTlv,
  enumeration,
  ErrorObject,
  flags,
  ipv4,
  ipv6,
  Open,
  text,
  tlvs,
  u16,
  u32,
  uint,
  type ValueOf,
} from 'pcepkit';
import { PathSetupType } from 'pcepkit/setup-types';
import { StatefulErrors } from './errors.js';

/** The LSP State Report message. */
export const PCRpt = defineMessage('PCRpt', {
  type: 10,
  to: 'pce',
  unnegotiated: StatefulErrors.ReportNotNegotiated,
});
/** The LSP Update Request message. */
export const PCUpd = defineMessage('PCUpd', {
  type: 11,
  to: 'pcc',
  unnegotiated: StatefulErrors.UpdateNotNegotiated,
});
/** The LSP Initiate Request message. */
export const PCInitiate = defineMessage('PCInitiate', { type: 12, to: 'pcc' });

/** STATEFUL-PCE-CAPABILITY (RFC 8231 §7.1.1, RFC 8281 §4.1). */
export const StatefulCapability = defineTlv('stateful-capability', {
  type: 16,
  in: [Open],
  fields: { flags: flags(32, { initiate: 0x4, update: 0x1 }) },
});

/** The SRP object (RFC 8231 §7.2, RFC 8281 §5.2). */
export const Srp = defineObject('srp', {
  class: 33,
  type: 1,
  fields: { flags: flags(32, { remove: 0x1 }), srpId: u32, tlvs: tlvs({ accepts: [PathSetupType] }) },
});
/** A decoded SRP object. */
export type Srp = ValueOf<typeof Srp>;

/** The field type of an operational state, for other objects that have one. */
export const operationalField = enumeration(3, { down: 0, up: 1, active: 2, 'going-down': 3, 'going-up': 4 });

/** The LSP object (RFC 8231 §7.3, RFC 8281 §5.3.1). */
export const Lsp = defineObject('lsp', {
  class: 32,
  type: 1,
  fields: {
    plspId: uint(20),
    flags: flags(12, {
      create: 0x80,
      operational: { mask: 0x70, field: operationalField },
      administrative: 0x8,
      remove: 0x4,
      sync: 0x2,
      delegate: 0x1,
    }),
    tlvs: tlvs(),
  },
});
/** A decoded LSP object. */
export type Lsp = ValueOf<typeof Lsp>;
/** The O field of an LSP. */
export type Operational = Lsp['operational'];

/** SYMBOLIC-PATH-NAME (RFC 8231 §7.3.2). */
export const SymbolicPathName = defineTlv('symbolic-path-name', {
  type: 17,
  in: [Lsp],
  fields: { name: text },
});

/** IPV4-LSP-IDENTIFIERS (RFC 8231 §7.3.1). */
export const Ipv4LspIdentifiers = defineTlv('ipv4-lsp-identifiers', {
  type: 18,
  in: [Lsp],
  fields: { sender: ipv4, lspId: u16, tunnelId: u16, extendedTunnelId: ipv4, endpoint: ipv4 },
});

/** IPV6-LSP-IDENTIFIERS (RFC 8231 §7.3.1). */
export const Ipv6LspIdentifiers = defineTlv('ipv6-lsp-identifiers', {
  type: 19,
  in: [Lsp],
  fields: { sender: ipv6, lspId: u16, tunnelId: u16, extendedTunnelId: ipv6, endpoint: ipv6 },
});

/** LSP-ERROR-CODE (RFC 8231 §7.3.3). */
export const LspErrorCode = defineTlv('lsp-error-code', {
  type: 20,
  in: [Lsp],
  fields: {
    code: enumeration(32, {
      unknown: 1,
      'limit-reached': 2,
      'too-many-updates': 3,
      'unacceptable-parameters': 4,
      'internal-error': 5,
      'administratively-down': 6,
      preempted: 7,
      'rsvp-signalling': 8,
    }),
  },
});
/** Why an LSP is down or an update failed. */
export type LspError = ValueOf<typeof LspErrorCode>['code'];

/** RSVP-ERROR-SPEC (RFC 8231 §7.3.4): a whole RSVP object, header included. */
export const RsvpErrorSpec = defineTlv('rsvp-error-spec', {
  type: 21,
  in: [Lsp, ErrorObject],
  fields: { object: bytes() },
});

/** SPEAKER-ENTITY-ID (RFC 8232 §3.3.2, RFC 8281 §5.3.2). */
export const SpeakerEntityId = defineTlv('speaker-entity-id', {
  type: 24,
  in: [Open, Lsp],
  fields: { id: text },
});
