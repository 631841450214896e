import {
  defineError,
  defineMessage,
  defineObject,
  defineTlv,
  enumeration,
  ErrorObject,
  f32,
  flags,
  ipv4,
  ipv6,
  list,
  Notification,
  reserved,
  tlvs,
  u32,
  u8,
  uint,
  type ValueOf,
  withDefault,
} from 'pcepkit';
import { PathSetupType } from 'pcepkit/setup-types';

/** The Path Computation Request message. */
export const PCReq = defineMessage('PCReq', { type: 3, to: 'pce' });
/** The Path Computation Reply message. */
export const PCRep = defineMessage('PCRep', { type: 4, to: 'pcc' });

/** The RP object (RFC 5440 §7.4). */
export const Rp = defineObject('rp', {
  class: 2,
  type: 1,
  fields: {
    flags: flags(32, {
      loose: 0x20,
      bidirectional: 0x10,
      reoptimisation: 0x08,
      priority: { mask: 0x07, field: uint(3) },
    }),
    requestId: u32,
    tlvs: tlvs({ accepts: [PathSetupType] }),
  },
});
/** A decoded RP object. */
export type Rp = ValueOf<typeof Rp>;

/** The NO-PATH object (RFC 5440 §7.5). */
export const NoPath = defineObject('no-path', {
  class: 3,
  type: 1,
  fields: {
    nature: withDefault(enumeration(8, { 'no-path': 0, 'chain-broken': 1 }), 'no-path'),
    flags: flags(16, { listsConstraints: 0x8000 }),
    reserved: reserved(8),
    tlvs: tlvs(),
  },
});
/** A decoded NO-PATH object. */
export type NoPath = ValueOf<typeof NoPath>;

/** The NO-PATH-VECTOR TLV (RFC 5440 §7.5). */
export const NoPathVector = defineTlv('no-path-vector', {
  type: 1,
  in: [NoPath],
  fields: { flags: flags(32, { unknownSource: 0x4, unknownDestination: 0x2, unavailable: 0x1 }) },
});

/** The END-POINTS object for IPv4 (RFC 5440 §7.6). */
export const Ipv4EndPoints = defineObject('ipv4-end-points', {
  class: 4,
  type: 1,
  fields: { source: ipv4, destination: ipv4 },
});
/** The END-POINTS object for IPv6. */
export const Ipv6EndPoints = defineObject('ipv6-end-points', {
  class: 4,
  type: 2,
  fields: { source: ipv6, destination: ipv6 },
});

/** The BANDWIDTH object for the bandwidth that is asked for (RFC 5440 §7.7). */
export const Bandwidth = defineObject('bandwidth', { class: 5, type: 1, fields: { bytesPerSecond: f32 } });
/** The BANDWIDTH object for what an existing LSP has. */
export const ExistingBandwidth = defineObject('existing-bandwidth', {
  class: 5,
  type: 2,
  fields: { bytesPerSecond: f32 },
});

/** The METRIC object (RFC 5440 §7.8), with the types of RFC 8233 and RFC 8664. Delays are in microseconds, loss in percent. */
export const Metric = defineObject('metric', {
  class: 6,
  type: 1,
  fields: {
    reserved: reserved(16),
    flags: flags(8, { computed: 0x2, bound: 0x1 }),
    type: enumeration(8, { igp: 1, te: 2, hops: 3, sidDepth: 11, delay: 12, delayVariation: 13, loss: 14 }),
    value: withDefault(f32, 0),
  },
});
/** A decoded METRIC object. */
export type Metric = ValueOf<typeof Metric>;

/** The LSPA object (RFC 5440 §7.11). */
export const Lspa = defineObject('lspa', {
  class: 9,
  type: 1,
  fields: {
    excludeAny: withDefault(u32, 0),
    includeAny: withDefault(u32, 0),
    includeAll: withDefault(u32, 0),
    setupPriority: withDefault(u8, 0),
    holdPriority: withDefault(u8, 0),
    flags: flags(8, { localProtection: 0x1 }),
    reserved: reserved(8),
    tlvs: tlvs(),
  },
});

/** The SVEC object (RFC 5440 §7.13.2). */
export const Svec = defineObject('svec', {
  class: 11,
  type: 1,
  fields: {
    reserved: reserved(8),
    flags: flags(24, { srlgDiverse: 0x4, nodeDiverse: 0x2, linkDiverse: 0x1 }),
    requestIds: list(u32),
  },
});

/** The LOAD-BALANCING object (RFC 5440 §7.16). */
export const LoadBalancing = defineObject('load-balancing', {
  class: 14,
  type: 1,
  fields: { reserved: reserved(16), flags: reserved(8), maxLsps: u8, minBytesPerSecond: f32 },
});

/** The OVERLOADED-DURATION TLV (RFC 5440 §7.14). */
export const OverloadedDuration = defineTlv('overloaded-duration', {
  type: 2,
  in: [Notification],
  fields: { seconds: u32 },
});
/** The REQ-MISSING TLV (RFC 5440 §7.15). */
export const RequestMissing = defineTlv('request-missing', {
  type: 3,
  in: [ErrorObject],
  fields: { requestId: u32 },
});

/** The errors of RFC 5440 §7.15 that concern requests. */
export const PathErrors = {
  ComputedMetricForbidden: defineError('computed-metric-forbidden', {
    type: 5,
    value: 1,
    text: 'policy forbids returning the metric',
  }),
  StrictPathForbidden: defineError('strict-path-forbidden', {
    type: 5,
    value: 2,
    text: 'policy forbids returning a strict path',
  }),
  RpMissing: defineError('rp-missing', { type: 6, value: 1, text: 'the RP object is missing' }),
  RroMissing: defineError('rro-missing', {
    type: 6,
    value: 2,
    text: 'a reoptimisation with bandwidth needs an RRO',
  }),
  EndPointsMissing: defineError('end-points-missing', {
    type: 6,
    value: 3,
    text: 'the END-POINTS object is missing',
  }),
  SynchronisedRequestMissing: defineError('synchronised-request-missing', {
    type: 7,
    value: 0,
    text: 'a synchronised request is missing',
  }),
  MandatoryFlagClear: defineError('mandatory-flag-clear', {
    type: 10,
    value: 1,
    text: 'an object lacks the P flag that it must have',
  }),
} as const;
