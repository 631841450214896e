import { find, hasFlag, PcepError, quote, type Session, type Speaker, withFlag } from 'pcepkit';
import { association } from 'pcepkit/association';
import { MultipathCapability } from 'pcepkit/multipath';
import { pceccCapabilityIn } from 'pcepkit/pcecc';
import { SetupTypeCapability } from 'pcepkit/setup-types';
import { bothSet, InitiatesTrees, offerTrees, ReportsTrees, UpdatesTrees } from 'pcepkit/stateful-p2mp';
import { checkAssociation } from './candidate.js';
import { ReplicationFlag, SrP2mpCapability } from './codecs.js';

const PLUGIN = { id: 'sr-p2mp' };
const FLAGS = [ReportsTrees, UpdatesTrees, InitiatesTrees];

export const replicates = (session: Session): boolean => session.negotiated(PLUGIN);

/** §4.1. The capability TLV says what its sender can compute, so only a PCE must send it. */
export function negotiateSrP2mp(speaker: Speaker, type: number, paths: number): void {
  if ((type & 0xffff) !== type || !type)
    throw new PcepError('bad-option', `associationType must be from 1 to 65535, not ${quote(type)}`);
  speaker.use(association).define({ type, plugin: PLUGIN, check: checkAssociation, ignoresRanges: true });
  speaker.advertise((tlvs) => {
    const capability = pceccCapabilityIn(tlvs);
    if (!capability) return;
    const offer = find(tlvs, SetupTypeCapability)!;
    const subTlvs = offer.tlvs.map((tlv) =>
      tlv === capability ? withFlag(capability, ReplicationFlag) : tlv,
    );
    tlvs[tlvs.indexOf(offer)] = SetupTypeCapability({ setupTypes: offer.setupTypes, tlvs: subTlvs });
    offerTrees(tlvs, ...FLAGS);
    tlvs.push(MultipathCapability({ paths, backup: true }), SrP2mpCapability({}));
  });
  speaker.negotiate((session) => {
    const { peerOpen, role } = session;
    const capability = pceccCapabilityIn(peerOpen);
    if (!capability || !hasFlag(capability, ReplicationFlag)) return false;
    return (
      FLAGS.every((flag) => bothSet(session, flag)) && (role === 'pce' || !!find(peerOpen, SrP2mpCapability))
    );
  });
}
