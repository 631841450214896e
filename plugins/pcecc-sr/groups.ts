import { defineGroup, find, one, optional, type PcepObject } from 'pcepkit';
import { PceccErrors } from 'pcepkit/pcecc';
import { setupTypeOf } from 'pcepkit/setup-types';
import { Lsp, PCInitiate, PCRpt, Srp, StatefulErrors } from 'pcepkit/stateful';
import { PCECC_SR, PceccSrErrors, SrCci } from './codecs.js';
import { fecIn, FECS } from './fec.js';

const when = (objects: readonly PcepObject[]): boolean =>
  !!find(objects, SrCci) ||
  fecIn(objects) !== undefined ||
  (objects.length === 1 && setupTypeOf(find(objects, Srp)) === PCECC_SR);

/** The draft forbids the LSP object, and its successors require it, so one is accepted and none is sent. */
const parts = {
  lsp: optional(Lsp),
  fec: one(FECS, PceccSrErrors.FecMissing),
  cci: one(SrCci, PceccErrors.CciMissing),
};

/** The download or clean-up of one SID (draft §6.1.1). */
export const SidDownload = defineGroup('sid-download', {
  in: PCInitiate,
  parts: { srp: one(Srp, StatefulErrors.SrpMissing), ...parts },
  startsWith: ['srp', 'lsp', 'fec'],
  subject: 'srp',
  when,
  honoursMandatory: true,
  failure: PceccErrors.InstructionFailed,
});

/** A router's report of one SID (draft §6.1.2). */
export const SidReport = defineGroup('sid-report', {
  in: PCRpt,
  parts: { srp: optional(Srp), ...parts },
  startsWith: ['srp', 'lsp', 'fec'],
  subject: 'srp',
  when,
  failure: StatefulErrors.ReportFailed,
});
