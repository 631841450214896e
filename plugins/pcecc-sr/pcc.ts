import { isIpv6, type Pcc, PcepError } from 'pcepkit';
import { LocalIpv4RouterId, LocalIpv6RouterId, NodeAttributesTlv } from 'pcepkit/ls';
import { checkRanges, pcecc } from 'pcepkit/pcecc';
import { setupTypeOf, setupTypes } from 'pcepkit/setup-types';
import { negotiatePceccSr } from './capability.js';
import { PCECC_SR } from './codecs.js';
import { type Fec, fecText } from './fec.js';
import { SidDownload } from './groups.js';
import { SidInstaller } from './installer.js';
import { type SidInstruction, sidKind } from './instruction.js';
import { DEFAULT_SRGB, type PceccSrOptions } from './options.js';

/** What `pcc.use(pceccSr)` gives. */
export interface LocalSids {
  /** The SIDs that this router holds. */
  instructions(): SidInstruction[];
  /** Gives a SID that this PCC chose another index or label, or with none withdraws it (draft §5.5.1.6). */
  update(fec: Fec, sid?: number): Promise<void>;
}

export function setUpPcc(
  pcc: Pcc,
  { setupType = PCECC_SR, srgb = [DEFAULT_SRGB] }: PceccSrOptions,
): LocalSids {
  const router = pcc.use(pcecc);
  const { addresses, range, ownRange } = router;
  checkRanges([...Object.entries({ range, ownRange }), ...srgb.map((block) => ['srgb', block] as const)]);
  const installer = new SidInstaller(router, srgb);
  const keeper = router.keep(sidKind(pcc, setupType), installer);

  negotiatePceccSr(pcc, setupType);
  pcc.check(SidDownload, ({ srp }, session) => pcc.use(setupTypes).accept(session, setupTypeOf(srp)));
  pcc.advertise((tlvs) => {
    const ids = addresses.map((value) => (isIpv6(value) ? LocalIpv6RouterId : LocalIpv4RouterId)({ value }));
    if (ids.length) tlvs.push(NodeAttributesTlv({ tlvs: ids }));
  });

  return {
    instructions: () => keeper.all(),
    async update(fec, sid) {
      const chosen = keeper.all().find((one) => one.cci.byPcc && fecText(one.fec) === fecText(fec));
      if (!chosen) throw new PcepError('bad-value', `this PCC chose no SID for ${fecText(fec)}`);
      await keeper.revise(chosen.ccId, (instruction) => installer.change(instruction, sid));
    },
  };
}
