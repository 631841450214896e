import { defineGroup, many, one, optional, type ValueOf } from 'pcepkit';
import {
  Bandwidth,
  ExistingBandwidth,
  Ipv4EndPoints,
  Ipv6EndPoints,
  LoadBalancing,
  Lspa,
  Metric,
  NoPath,
  PathErrors,
  PCRep,
  PCReq,
  Rp,
  Svec,
} from './codecs.js';
import { Ero, Iro, Rro } from './routes.js';

/** One request of a PCReq (RFC 5440 §6.4). */
export const Request = defineGroup('request', {
  in: PCReq,
  parts: {
    rp: one(Rp, PathErrors.RpMissing),
    endPoints: one([Ipv4EndPoints, Ipv6EndPoints], PathErrors.EndPointsMissing),
    lspa: optional(Lspa),
    bandwidth: optional(Bandwidth),
    metrics: many(Metric),
    rro: optional(Rro),
    existingBandwidth: optional(ExistingBandwidth),
    iro: optional(Iro),
    loadBalancing: optional(LoadBalancing),
  },
  subject: 'rp',
  honoursMandatory: true,
});
/** A received request. */
export type Request = ValueOf<typeof Request>;

/** An SVEC at the head of a PCReq, with the objects that apply to its whole set. */
export const SyncVector = defineGroup('sync-vector', {
  in: PCReq,
  parts: { svec: one(Svec, PathErrors.RpMissing), metrics: many(Metric) },
  when: ([first]) => first?.kind === Svec.kind,
  honoursMandatory: true,
});
/** A received SVEC and its objects. */
export type SyncVector = ValueOf<typeof SyncVector>;

/**
 * One response of a PCRep (RFC 5440 §6.5). `paths` has each ERO followed by its attributes, or with NO-PATH
 * the constraints that were not met.
 */
export const Response = defineGroup('response', {
  in: PCRep,
  parts: {
    rp: one(Rp, PathErrors.RpMissing),
    noPath: optional(NoPath),
    paths: many([Ero, Lspa, Bandwidth, Metric, Iro, LoadBalancing]),
  },
  subject: 'rp',
});

/** An SVEC at the head of a PCRep (RFC 5541 §3.2). */
export const SyncVectorReply = defineGroup('sync-vector-reply', {
  in: PCRep,
  parts: { svec: one(Svec, PathErrors.RpMissing), metrics: many(Metric) },
  when: ([first]) => first?.kind === Svec.kind,
});
