import { PcepError } from 'pcepkit';
import { PceccErrors } from './errors.js';

const LAST_CC_ID = 0xfffffffe;

/** Gives out CC-IDs, above those that routers have reported from an earlier PCE. */
export class CcIds {
  private last = 0;

  next(): number {
    return (this.last = (this.last % LAST_CC_ID) + 1);
  }

  avoid(ccId: number): void {
    if (ccId > this.last && ccId < LAST_CC_ID / 2) this.last = ccId;
  }
}

/** RFC 9050 §7.3. */
export function checkCcId({ ccId }: { readonly ccId: number }): void {
  if (!ccId || ccId > LAST_CC_ID) throw new PcepError(PceccErrors.InvalidCci, `CC-ID ${ccId} is reserved`);
}
