import { BaseErrors, findAll, type Pcc, PcepError, quote } from 'pcepkit';
import { Ero, Metric, Request } from 'pcepkit/paths';
import { SrCapability, SrHop } from './codecs.js';
import { SrErrors } from './errors.js';
import { checkConsistent, checkUnmixed, lacksSid, negotiateSr, type SrMplsOptions } from './rules.js';

const IMPLICIT_NULL = 3;

/** The checks of RFC 8664 §5.2.1 are registered one by one, so that another plugin can relax just one. */
export function setUpPcc(pcc: Pcc, options: SrMplsOptions): void {
  const { msd = Infinity, resolvesNai = false } = options;
  const unlimitedMsd = msd === Infinity;
  if (!unlimitedMsd && ((msd & 0xff) !== msd || !msd))
    throw new PcepError('bad-option', `msd must be from 1 to 255, not ${quote(msd)}`);
  negotiateSr(pcc, SrCapability({ resolvesNai, unlimitedMsd, msd: unlimitedMsd ? 0 : msd }), options);

  const checkEach = (check: (segment: SrHop) => void): unknown =>
    pcc.check(Ero, (ero) => findAll(ero, SrHop).forEach(check));
  pcc.check(Ero, (ero) => checkUnmixed(ero, SrHop, SrErrors.MixedEro));
  pcc.check(Ero, (ero) => checkConsistent(ero, SrHop));
  pcc.check(Ero, (ero) => {
    const depth = findAll(ero, SrHop).length;
    if (depth > msd) throw new PcepError(SrErrors.TooManySegments, `${depth} SIDs against an MSD of ${msd}`);
  });
  checkEach((segment) => {
    if (lacksSid(segment) && !resolvesNai)
      throw new PcepError(BaseErrors.UnsupportedParameter, 'a segment has an NAI and no SID');
  });
  checkEach(({ label }) => {
    if (label === IMPLICIT_NULL) throw new PcepError(SrErrors.BadLabel, 'implicit null cannot be pushed');
  });
  checkEach(({ loose, index, nai }) => {
    if (loose && index !== undefined && typeof nai === 'object')
      throw new PcepError(BaseErrors.MalformedObject, 'an adjacency SID cannot be loose');
  });

  // RFC 8664 §4.5 is about requests. A report may repeat the depth that a PCE computed.
  pcc.beforeSend(Request, (objects) => {
    for (const { type, bound, value } of findAll(objects, Metric)) {
      if (type !== 'sidDepth' || unlimitedMsd || (bound && value <= msd)) continue;
      throw new PcepError(
        'not-negotiated',
        `with an MSD of ${msd}, a SID depth metric must be a bound of at most ${msd}`,
      );
    }
  });
}
