/**
 * The PCE hands out the SIDs (draft-zhao-pce-pcep-extension-pce-controller-sr-06).
 * @module pcepkit/pcecc-sr
 */
import { definePlugin } from 'pcepkit';
import { lsTlvs } from 'pcepkit/ls';
import { pcecc } from 'pcepkit/pcecc';
import { srMpls } from 'pcepkit/sr-mpls';
import { PceccSrErrors, PceccSrFlag, SrCci } from './codecs.js';
import { FECS } from './fec.js';
import { SidDownload, SidReport } from './groups.js';
import { setUpPcc } from './pcc.js';
import { setUpPce } from './pce.js';

export * from './codecs.js';
export type { Fec } from './fec.js';
export { SidDownload, SidReport } from './groups.js';
export type { SidInstruction } from './instruction.js';
export type { PceccSrOptions } from './options.js';
export type { LocalSids } from './pcc.js';
export type { SidController, SidStatus } from './pce.js';
export type { SidRecord } from './records.js';

/** A PCE allocates node and adjacency SIDs, stores them and sends them out; a PCC checks and installs them. */
export const pceccSr = definePlugin({
  name: 'pcecc-sr',
  options: ['setupType', 'srgb', 'srgbSize', 'lastHop', 'pccAllocates', 'holdMs'],
  requires: [pcecc, srMpls, lsTlvs],
  codecs: [PceccSrFlag, SrCci, ...FECS, ...Object.values(PceccSrErrors), SidDownload, SidReport],
  pce: setUpPce,
  pcc: setUpPcc,
});
