import { find, type Pcc, PcepError, type Received } from 'pcepkit';
import { isLeaves, p2mp } from 'pcepkit/p2mp';
import { PathErrors } from 'pcepkit/paths';
import { Srp, StatefulErrors } from 'pcepkit/stateful';
import { bothSet, guardSending } from './capability.js';
import { InitiatesTrees, ReportsTrees, UpdatesTrees } from './codecs.js';
import { StatefulP2mpErrors as Errors } from './errors.js';
import { lspSeries, P2mpInitiation, P2mpReport, P2mpUpdate } from './groups.js';

/** This PCC signals no RSVP-TE trees. The flags are set only by a plugin that has trees of another kind. */
export function setUpPcc(pcc: Pcc): void {
  guardSending(pcc, P2mpReport, ReportsTrees, 'N');
  const cases = [
    [P2mpUpdate, UpdatesTrees, Errors.UpdateNotNegotiated, StatefulErrors.UnknownLsp],
    [P2mpInitiation, InitiatesTrees, Errors.InitiationNotNegotiated, StatefulErrors.UnacceptableParameters],
  ] as const;
  for (const [group, flag, unnegotiated, refusal] of cases) {
    pcc.check(group, (_: Received, session) => {
      if (!bothSet(session, flag)) throw new PcepError(unnegotiated);
    });
    pcc.use(p2mp).fragments.listen(lspSeries(group), (objects) => {
      // A deletion has no END-POINTS (§6.5).
      if (find(objects, Srp)!.remove)
        throw new PcepError(StatefulErrors.UnknownLsp, 'this PCC has no RSVP-TE trees');
      if (!objects.some(isLeaves)) throw new PcepError(PathErrors.EndPointsMissing);
      throw new PcepError(refusal, 'this PCC has no RSVP-TE trees');
    });
  }
}
