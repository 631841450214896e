import { type Pce, PcepError } from 'pcepkit';
import { Ero, Request, Rro } from 'pcepkit/paths';
import { RecordedSr, SrCapability, SrHop } from './codecs.js';
import { SrErrors } from './errors.js';
import {
  capabilityIn,
  checkConsistent,
  checkUnmixed,
  lacksSid,
  maxSidDepth,
  negotiateSr,
  segmentsIn,
  type SrMplsOptions,
} from './rules.js';

export function setUpPce(pce: Pce, options: SrMplsOptions): void {
  negotiateSr(pce, SrCapability({ unlimitedMsd: true, msd: 0 }), options);

  pce.check(Rro, (rro) => checkUnmixed(rro, RecordedSr, SrErrors.MixedRro));
  pce.check(Rro, (rro) => checkConsistent(rro, RecordedSr));
  pce.check(Request, ({ metrics }, session) => {
    const deep = metrics.find(({ type, value }) => type === 'sidDepth' && value > maxSidDepth(session));
    if (deep)
      throw new PcepError(SrErrors.MsdExceedsSession, `${deep.value} against ${maxSidDepth(session)}`);
  });

  // RFC 8664 §5.1. These are our own mistakes, so they are local errors and nothing reaches the peer.
  pce.beforeSend(Ero, (ero, session) => {
    const segments = segmentsIn(ero, SrHop);
    if (!segments.length) return;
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
}
