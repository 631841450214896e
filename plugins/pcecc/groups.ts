import { defineGroup, find, many, one, optional, type PcepObject } from 'pcepkit';
import { Ero } from 'pcepkit/paths';
import { setupTypeOf } from 'pcepkit/setup-types';
import { Lsp, PCInitiate, PCRpt, Srp, StatefulErrors } from 'pcepkit/stateful';
import { Cci, PCECC } from './codecs.js';
import { PceccErrors } from './errors.js';
import { identifiersOf } from './identifiers.js';

/** What is said of the LSP itself has an ERO, or else the D or R flag, so this one lacks its CCI. */
function lacksCci(objects: readonly PcepObject[]): boolean {
  const [srp, lsp] = [find(objects, Srp), find(objects, Lsp)];
  if (setupTypeOf(srp) !== PCECC || find(objects, Ero)) return false;
  return !!lsp?.plspId && !!identifiersOf(lsp) && !lsp.delegate && !srp!.remove;
}

const when = (objects: readonly PcepObject[]): boolean => !!find(objects, Cci) || lacksCci(objects);
const parts = { lsp: one(Lsp, StatefulErrors.LspMissing), ccis: many(Cci) };

/** The download or clean-up of one LSP's labels at one router (RFC 9050 §6.1). */
export const LabelDownload = defineGroup('label-download', {
  in: PCInitiate,
  parts: { srp: one(Srp, StatefulErrors.SrpMissing), ...parts },
  startsWith: ['srp', 'lsp'],
  subject: 'srp',
  when,
  honoursMandatory: true,
  failure: PceccErrors.InstructionFailed,
});

/** A router's report of those labels (RFC 9050 §6.2). */
export const LabelReport = defineGroup('label-report', {
  in: PCRpt,
  parts: { srp: optional(Srp), ...parts },
  startsWith: ['srp', 'lsp'],
  subject: 'srp',
  when,
  failure: StatefulErrors.ReportFailed,
});
