import { findAll, type Pcc, PcepError, type Received } from 'pcepkit';
import { Ero } from 'pcepkit/paths';
import { Initiation, stateful, Update } from 'pcepkit/stateful';
import { MultipathErrors } from './errors.js';
import { negotiateMultipath } from './rules.js';

/** Installing the first path alone would leave the PCE believing in the others. */
function refuseSeveral({ objects }: Received): void {
  if (findAll(objects, Ero).length > 1)
    throw new PcepError(MultipathErrors.Unsupported, 'a point-to-point LSP has one path here');
}

export function setUpPcc(pcc: Pcc): void {
  negotiateMultipath(pcc);
  if (!pcc.has(stateful)) return;
  pcc.check(Update, refuseSeveral);
  pcc.check(Initiation, refuseSeveral);
}
