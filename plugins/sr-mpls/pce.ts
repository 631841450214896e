import { find, findAll, type Pce, PcepError, synchronous } from 'pcepkit';
import { Ero, Request, Response, Rp, Rro } from 'pcepkit/paths';
import { RSVP_TE, setupTypeOf } from 'pcepkit/setup-types';
import { RecordedSr, SR_MPLS, SrCapability, SrHop } from './codecs.js';
import { SrErrors } from './errors.js';
import {
  capabilityIn,
  checkConsistent,
  checkUnmixed,
  lacksSid,
  maxSidDepth,
  negotiateSr,
  type SrMplsOptions,
} from './rules.js';

/** What `pce.use(srMpls)` gives. */
export interface SrSending {
  /** Lifts the checks of depth, mixed hops and bare NAIs from the outgoing EROs that another plugin answers for. */
  exempt(when: (ero: Ero) => boolean): void;
}

export function setUpPce(pce: Pce, options: SrMplsOptions): SrSending {
  const exemptions: ((ero: Ero) => boolean)[] = [];
  negotiateSr(pce, SrCapability({ unlimitedMsd: true, msd: 0 }), options);

  pce.check(Rro, (rro) => checkUnmixed(rro, RecordedSr, SrErrors.MixedRro));
  pce.check(Rro, (rro) => checkConsistent(rro, RecordedSr));
  pce.check(Request, ({ metrics }, session) => {
    if (!metrics.some(({ type }) => type === 'sidDepth')) return;
    const msd = maxSidDepth(session);
    // RFC 5440 §7.8: only the first METRIC of a type counts, for each value of the B flag.
    for (const bound of [true, false]) {
      const depth =
        metrics.find((metric) => metric.type === 'sidDepth' && metric.bound === bound)?.value ?? 0;
      if (depth > msd) throw new PcepError(SrErrors.MsdExceedsSession, `${depth} against ${msd}`);
    }
  });

  // RFC 8408 §5, RFC 8664 §5.1. These are our own mistakes, so the error is local and the path is not sent.
  pce.beforeSend(Response, (objects) => {
    const setupType = setupTypeOf(find(objects, Rp));
    for (const ero of findAll(objects, Ero)) {
      const hasSegments = find(ero, SrHop) !== undefined;
      if (setupType === RSVP_TE && hasSegments)
        throw new PcepError('bad-value', 'the request is for RSVP-TE, but the path has SR-MPLS segments');
      if (setupType === SR_MPLS && !hasSegments && ero.subobjects.length)
        throw new PcepError('bad-value', 'the request is for SR-MPLS, but the path has no segments');
    }
  });
  pce.beforeSend(Ero, (ero, session) => {
    const segments = findAll(ero, SrHop);
    if (!segments.length || exemptions.some((when) => synchronous('exempt', when(ero)))) return;
    if (segments.length < ero.subobjects.length)
      throw new PcepError('bad-value', 'the path mixes SR-MPLS segments with other hops');
    const msd = maxSidDepth(session);
    if (segments.length > msd) {
      throw new PcepError(
        'not-negotiated',
        `the path has ${segments.length} SIDs, but ${session.peer} can push only ${msd}`,
      );
    }
    if (segments.some(lacksSid) && !capabilityIn(session.peerOpen)?.resolvesNai) {
      throw new PcepError(
        'not-negotiated',
        `a segment has no SID, and ${session.peer} cannot resolve an NAI`,
      );
    }
  });
  return { exempt: (when) => void exemptions.push(when) };
}
