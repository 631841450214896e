import { type Pcc, PcepError } from 'pcepkit';
import { association } from 'pcepkit/association';
import { binding, BindingErrors } from 'pcepkit/binding';
import { policies } from 'pcepkit/policies';
import { Lsp } from 'pcepkit/stateful';
import { bindingLabelIn } from './codecs.js';
import { CISCO_MARK, ciscoEncoding, frrEncoding, PLUGIN } from './encodings.js';

/** Options of {@link cisco}. */
export interface CiscoOptions {
  /** PCC: list association type 20 in the Open, so that a PCE takes us for a Cisco router. Default false. */
  readonly headEnd?: boolean;
}

const FIRST_LABEL = 16;

export function setUpPcc(pcc: Pcc, { headEnd }: CiscoOptions): void {
  if (headEnd) pcc.use(association).define({ type: CISCO_MARK, plugin: PLUGIN });
  if (pcc.has(policies)) [ciscoEncoding, frrEncoding].forEach(pcc.use(policies).define);
  if (pcc.has(binding)) pcc.use(binding).include(({ tlvs }) => [bindingLabelIn(tlvs) ?? []].flat());
  pcc.check(Lsp, ({ tlvs }) => {
    const label = bindingLabelIn(tlvs);
    if (label !== undefined && label < FIRST_LABEL)
      throw new PcepError(BindingErrors.Invalid, `${label} is reserved`);
  });
}
