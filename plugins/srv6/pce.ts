import { BaseErrors, find, findAll, type Pce, PcepError, type Session } from 'pcepkit';
import { compute } from 'pcepkit/compute';
import { Ero, Response, Rp, Rro } from 'pcepkit/paths';
import { setupTypeOf } from 'pcepkit/setup-types';
import { RecordedSrv6, SRV6, Srv6Capability, Srv6Hop } from './codecs.js';
import { Srv6Errors } from './errors.js';
import { capabilityIn, checkSegments, maxSrv6Depth, negotiateSrv6 } from './rules.js';
import { setup } from './setup.js';

function guardEro(ero: Ero, session: Session, msd: number): void {
  const segments = findAll(ero, Srv6Hop);
  if (segments.length > msd)
    throw new PcepError(
      'not-negotiated',
      `the path has ${segments.length} SIDs, but ${session.peer} can impose only ${msd}`,
    );
  if (segments.some(({ sid }) => sid === undefined) && !capabilityIn(session.peerOpen)!.resolvesNai)
    throw new PcepError('not-negotiated', `a segment has no SID, and ${session.peer} cannot resolve an NAI`);
}

export function setUpPce(pce: Pce): void {
  negotiateSrv6(pce, Srv6Capability());
  if (pce.has(compute)) pce.use(compute).addSetup(SRV6, setup);
  pce.negotiate(({ peerOpen }) => {
    const stranger = capabilityIn(peerOpen)!.msds.find(({ type }) => typeof type === 'number');
    if (stranger) throw new PcepError(BaseErrors.InvalidOpen, `MSD type ${stranger.type} is not one of SRv6`);
    return true;
  });
  pce.check(Rro, (rro) => checkSegments(rro.subobjects, findAll(rro, RecordedSrv6), Srv6Errors.MixedRro));

  // These are our own mistakes, so the error is local and the path is not sent.
  pce.beforeSend(Ero, (ero, session) => guardEro(ero, session, maxSrv6Depth(session)));
  pce.beforeSend(Response, (objects) => {
    const wanted = setupTypeOf(find(objects, Rp)) === SRV6;
    if (findAll(objects, Ero).some((ero) => ero.subobjects.length && !find(ero, Srv6Hop) === wanted))
      throw new PcepError(
        'bad-value',
        wanted ? 'the request is for SRv6, but the path is not' : 'the path is SRv6, but the request is not',
      );
  });
}
