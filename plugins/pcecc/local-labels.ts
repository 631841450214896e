import { PcepError } from 'pcepkit';
import { PceccErrors } from './errors.js';
import type { LabelGuard } from './forwarding.js';
import { inRange, rangeText, type Settings } from './options.js';

/** The label that a CCI object means: the PCE's, checked, or one that the PCC chooses (RFC 9050 §5.5.8). */
export function localLabel(
  { range, ownRange }: Settings,
  guard: LabelGuard,
  label: number,
  byPcc: boolean,
): number {
  if (!byPcc) {
    if (inRange(range, label)) return label;
    throw new PcepError(PceccErrors.OutOfRange, `${label} is not in ${rangeText(range)}`);
  }
  if (label) {
    if (!inRange(ownRange, label))
      throw new PcepError(PceccErrors.InvalidCci, `${label} is not in ${rangeText(ownRange)}`);
    if (guard.ownerOf(label)) throw new PcepError(PceccErrors.CannotAllocate, `${label} is in use`);
    return label;
  }
  for (let free = ownRange.start; inRange(ownRange, free); free++) if (!guard.ownerOf(free)) return free;
  throw new PcepError(PceccErrors.CannotAllocate, `${rangeText(ownRange)} are all in use`);
}
