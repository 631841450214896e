import {
  custom,
  defineError,
  defineTlv,
  enumeration,
  flags,
  formatAddress,
  ipv4,
  ipv6,
  Open,
  parseAddress,
  PcepError,
  quote,
  reserved,
  text,
  u32,
  u8,
  withDefault,
} from 'pcepkit';
import { Ipv4Association } from 'pcepkit/association';
import { Lsp } from 'pcepkit/stateful';

/** The association type of SR policies. */
export const SR_POLICY = 6;

/** RFC 9256 §2.4: an IPv4 address stands in the lowest 32 of the 128 bits. */
const nodeAddress = custom<string>({
  size: 16,
  read(input) {
    const octets = input.bytes(16);
    return formatAddress(octets.subarray(0, 12).some(Boolean) ? octets : octets.subarray(12));
  },
  write(output, value) {
    const octets = typeof value === 'string' ? parseAddress(value.split('%')[0]!) : undefined;
    if (!octets) throw new PcepError('bad-value', `expected an IP address, got ${quote(value)}`);
    output.bytes(Uint8Array.of(...new Uint8Array(16 - octets.length), ...octets));
  },
  sample: (random) =>
    random() < 0.5 ? ipv4.sample(random) : formatAddress(parseAddress(ipv6.sample(random))!.fill(0x20, 0, 1)),
});

/** The fields of a candidate path's identifier, which encodings from before the RFC have too. */
export const candidateIdFields = {
  origin: enumeration(8, { pcep: 10, bgp: 20, configuration: 30 }),
  reserved: reserved(24),
  asn: withDefault(u32, 0),
  address: nodeAddress,
  discriminator: u32,
};

/** SRPOLICY-POL-NAME (RFC 9862 §4.5.1). */
export const PolicyName = defineTlv('policy-name', {
  type: 56,
  in: [Ipv4Association],
  fields: { name: text },
});

/** SRPOLICY-CPATH-ID (RFC 9862 §4.5.2). */
export const CandidateId = defineTlv('candidate-id', {
  type: 57,
  in: [Ipv4Association],
  fields: candidateIdFields,
});

/** SRPOLICY-CPATH-NAME (RFC 9862 §4.5.3). */
export const CandidateName = defineTlv('candidate-name', {
  type: 58,
  in: [Ipv4Association],
  fields: { name: text },
});

/** SRPOLICY-CPATH-PREFERENCE (RFC 9862 §4.5.4). */
export const CandidatePreference = defineTlv('candidate-preference', {
  type: 59,
  in: [Ipv4Association],
  fields: { preference: u32 },
});

/** COMPUTATION-PRIORITY (RFC 9862 §5.2.1). */
export const ComputationPriority = defineTlv('computation-priority', {
  type: 68,
  in: [Lsp],
  fields: { priority: u8, reserved: reserved(24) },
});

/** EXPLICIT-NULL-LABEL-POLICY (RFC 9862 §5.2.2). */
export const ExplicitNullPolicy = defineTlv('explicit-null-policy', {
  type: 69,
  in: [Lsp],
  fields: { push: enumeration(8, { ipv4: 1, ipv6: 2, both: 3, none: 4 }), reserved: reserved(24) },
});

/** INVALIDATION (RFC 9862 §5.2.3). */
export const Invalidation = defineTlv('invalidation', {
  type: 70,
  in: [Lsp],
  fields: { flags: flags(16, { dropping: 0x100, drop: 0x1 }), reserved: reserved(16) },
});

/** SRPOLICY-CAPABILITY (RFC 9862 §5.1). */
export const SrPolicyCapability = defineTlv('sr-policy-capability', {
  type: 71,
  in: [Open],
  fields: { flags: flags(32, { stateless: 0x10, invalidation: 0x4, explicitNull: 0x2, priority: 0x1 }) },
});

/** The errors of RFC 9862. */
export const SrPolicyErrors = {
  TlvMissing: defineError('sr-policy-tlv-missing', {
    type: 6,
    value: 21,
    text: 'the SR policy association lacks a mandatory TLV',
  }),
  AssociationMissing: defineError('sr-policy-missing', {
    type: 6,
    value: 22,
    text: 'the SR policy association is missing',
  }),
  CapabilityMissing: defineError('sr-policy-capability-missing', {
    type: 10,
    value: 44,
    text: 'the SRPOLICY-CAPABILITY TLV is missing',
    closes: true,
  }),
  PolicyMismatch: defineError('sr-policy-mismatch', {
    type: 26,
    value: 20,
    text: 'the SR policy identifier is wrong or has changed',
  }),
  CandidateMismatch: defineError('candidate-mismatch', {
    type: 26,
    value: 21,
    text: 'the candidate path identifier is in use or has changed',
  }),
} as const;
