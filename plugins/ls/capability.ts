import { find, type Session, type Speaker } from 'pcepkit';
import { LsCapability } from './codecs.js';

/** §6.2: both Opens must have the TLV. */
export function advertise(speaker: Speaker, remote: boolean): void {
  speaker.advertise((tlvs) => void tlvs.push(LsCapability({ remote })));
  speaker.negotiate(({ peerOpen }) => find(peerOpen, LsCapability) !== undefined);
}

export const allowsRemote = ({ localOpen, peerOpen }: Session): boolean =>
  [localOpen, peerOpen].every((open) => find(open, LsCapability)?.remote);
