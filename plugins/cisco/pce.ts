import type { Pce } from 'pcepkit';
import { policies } from 'pcepkit/policies';
import { vendor } from 'pcepkit/vendor';
import { CiscoInformation } from './codecs.js';
import { ciscoEncoding, frrEncoding } from './encodings.js';

export function setUpPce(pce: Pce): void {
  // A colour and a preference ask nothing of the path, so a request that has them can be honoured.
  pce.use(vendor).constrain(CiscoInformation, () => {});
  if (pce.has(policies)) [ciscoEncoding, frrEncoding].forEach(pce.use(policies).define);
}
