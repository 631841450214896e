// Whether a router is the ingress, the egress or in between, and what it may then be sent (RFC 9050 §6.1).
import { type Pcc, PcepError } from 'pcepkit';
import { setupTypeOf } from 'pcepkit/setup-types';
import { Initiation, stateful } from 'pcepkit/stateful';
import { PCECC } from './codecs.js';
import { PceccErrors } from './errors.js';
import { identifiersOf } from './identifiers.js';
import type { InstructionKind } from './instruction.js';
import {
  type CciPair,
  type Ends,
  type LabelInstruction,
  labelKind,
  readLabels,
} from './label-instruction.js';

const invalid = (detail: string): PcepError => new PcepError(PceccErrors.InvalidCci, detail);

function forRole(own: readonly string[], { source, destination }: Ends, both: CciPair): CciPair {
  const [ingress, egress] = [own.includes(source), own.includes(destination)];
  const [arriving, leaving] = [ingress ? undefined : both[0], egress ? undefined : both[1]];
  if (ingress && !leaving) throw invalid('the ingress needs an out-label');
  if (egress && !arriving) throw invalid('the egress needs an in-label');
  if (!ingress && !egress && !(arriving && leaving)) throw invalid('a transit router needs two labels');
  if (leaving?.byPcc) throw invalid('an out-label is for the next router to choose');
  if (arriving?.ccId === leaving?.ccId) throw invalid('each label needs a CC-ID of its own');
  return [arriving, leaving];
}

/** The labels of LSPs, as a router with these addresses reads them. */
export const labelKindAt = (addresses: readonly string[]): InstructionKind<LabelInstruction> => ({
  ...labelKind,
  read(objects, session) {
    const own = addresses.length ? addresses : [session.localAddress];
    return readLabels(objects, session, (ends, both) => forRole(own, ends, both));
  },
});

/** A clean-up that lacks its CCI looks like a deletion, but its PLSP-ID may be another router's. */
export function guardOwnLsps(pcc: Pcc): void {
  pcc.check(Initiation, ({ srp, lsp }) => {
    const sender = srp.remove && setupTypeOf(srp) === PCECC ? identifiersOf(lsp)?.sender : undefined;
    if (sender === undefined || sender === '0.0.0.0' || sender === '::') return;
    const own = pcc.use(stateful).byId(lsp.plspId);
    // With the D flag and no such LSP it is a late deletion, which has its own error.
    if (own ? own.source !== sender : !lsp.delegate)
      throw new PcepError(PceccErrors.CciMissing, `PLSP-ID ${lsp.plspId} of ${sender}`);
  });
}
