import { find, type Speaker } from 'pcepkit';
import { type Instruction, type InstructionKind, PCECC } from 'pcepkit/pcecc';
import { setupTypes } from 'pcepkit/setup-types';
import { PLUGIN } from './capability.js';
import { SrCci } from './codecs.js';
import { type Fec, fecIn, fecObject } from './fec.js';
import { SidDownload, SidReport } from './groups.js';

/** One SID on one router. */
export interface SidInstruction extends Instruction {
  readonly fec: Fec;
  readonly cci: SrCci;
}

const LABEL_BITS = 0xfffff;

/** The index or label of a CCI object. */
export const valueOf = ({ sid, absolute }: SrCci): number | undefined =>
  sid && absolute ? sid & LABEL_BITS : sid;

export function sidKind(speaker: Speaker, setupType: number): InstructionKind<SidInstruction> {
  const types = speaker.use(setupTypes);
  return {
    download: SidDownload,
    report: SidReport,
    setupType(session) {
      if (!session.negotiated(PLUGIN)) return undefined;
      // Later revisions dropped the setup type, and a peer that follows them lists only RFC 9050's.
      return types.shared(session).includes(setupType) ? setupType : PCECC;
    },
    read(objects) {
      const cci = find(objects, SrCci)!;
      return { ccId: cci.ccId, fec: fecIn(objects)!, cci };
    },
    write: ({ fec, cci }) => [fecObject(fec), cci],
  };
}
