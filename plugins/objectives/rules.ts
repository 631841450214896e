import { BaseErrors, findAll, PcepError, type Speaker } from 'pcepkit';
import { ObjectiveList } from './codecs.js';

/** RFC 5541 §2.2. No list says nothing about support, so the plugin is in use either way. */
export function checkList(speaker: Speaker): void {
  speaker.negotiate(({ peerOpen }) => {
    if (findAll(peerOpen, ObjectiveList).length > 1)
      throw new PcepError(BaseErrors.InvalidOpen, 'it has two lists of objective functions');
    return true;
  });
}
