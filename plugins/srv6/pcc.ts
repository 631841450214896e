import { BaseErrors, findAll, type Pcc, PcepError, quote } from 'pcepkit';
import { Ero } from 'pcepkit/paths';
import { Srv6Capability, Srv6Hop } from './codecs.js';
import { Srv6Errors } from './errors.js';
import { maxSrv6Depth, negotiateSrv6, PLUGIN } from './rules.js';

/** Options of {@link srv6}. */
export interface Srv6Options {
  /** PCC: offer SRv6, which `forwarding` must then install. Default false; a PCE always offers it. */
  readonly headEnd?: boolean;
  /** PCC: its limits, each from 0 to 255. `encapsulation` is the most SIDs that it can impose. Default: none stated. */
  readonly msd?: Readonly<
    Partial<Record<'segmentsLeft' | 'endPop' | 'encapsulation' | 'decapsulation', number>>
  >;
  /** PCC: whether it can find the SID for a segment that has only an NAI. Default false. */
  readonly resolvesNai?: boolean;
}

const MSD_TYPES = ['segmentsLeft', 'endPop', 'encapsulation', 'decapsulation'] as const;

export function setUpPcc(pcc: Pcc, { headEnd, msd = {}, resolvesNai = false }: Srv6Options): void {
  const msds = MSD_TYPES.flatMap((type) => (msd[type] === undefined ? [] : { type, value: msd[type] }));
  if (
    typeof msd !== 'object' ||
    msds.length < Object.keys(msd).length ||
    msds.some(({ value }) => (value & 0xff) !== value)
  )
    throw new PcepError('bad-option', `msd takes ${MSD_TYPES.join(', ')} from 0 to 255, not ${quote(msd)}`);
  negotiateSrv6(pcc, Srv6Capability({ resolvesNai, msds }));
  if (!headEnd) pcc.withhold(() => [PLUGIN.id]);

  pcc.check(Ero, (ero, session) => {
    const [depth, limit] = [findAll(ero, Srv6Hop).length, maxSrv6Depth(session)];
    if (depth > limit)
      throw new PcepError(Srv6Errors.TooManySegments, `${depth} SIDs against an MSD of ${limit}`);
  });
  pcc.check(Ero, (ero) => {
    if (!resolvesNai && findAll(ero, Srv6Hop).some(({ sid }) => sid === undefined))
      throw new PcepError(BaseErrors.UnsupportedParameter, 'a segment has an NAI and no SID');
  });
}
