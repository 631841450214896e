import { find, is, PcepError, type Speaker } from 'pcepkit';
import { type Association, association } from 'pcepkit/association';
import { ObjectiveList, SHARED_RISKS } from 'pcepkit/objectives';
import type { Risk } from 'pcepkit/search';
import { DISJOINT, DisjointErrors, Disjointness, DisjointnessStatus } from './codecs.js';

export const configurationOf = (object: Association): Disjointness => find(object, Disjointness)!;

/** Only the first code of the list counts (RFC 8800 §5.3). */
export const minimisedBy = (object: Association): Risk | undefined =>
  SHARED_RISKS.get(find(object, ObjectiveList)?.codes[0] ?? 0);

/** RFC 8800 §5.1. A group that was configured without the TLV leaves the flags to its members. */
function agree(one: Association, other: Association): boolean {
  const [a, b] = [find(one, Disjointness), find(other, Disjointness)];
  return !a || !b || (['link', 'node', 'srlg', 'strict'] as const).every((flag) => a[flag] === b[flag]);
}

/** `object` without a DISJOINTNESS-STATUS TLV. */
export const withoutStatus = (object: Association): Association =>
  ({ ...object, tlvs: object.tlvs.filter((tlv) => !is(tlv, DisjointnessStatus)) }) as Association;

/** RFC 8800 §5.1 to §5.3, which hold for both sides. */
export function defineDisjoint(speaker: Speaker): void {
  const rules = speaker.use(association);
  rules.define({
    type: DISJOINT,
    plugin: { id: 'disjoint' },
    check(object) {
      if (!find(object, Disjointness)) throw new PcepError(DisjointErrors.ConfigurationMissing);
      if (find(object, ObjectiveList) && !minimisedBy(object))
        throw new PcepError(DisjointErrors.IncompatibleObjective);
    },
    agree,
    honoured: true,
  });
  speaker.negotiate((session) => rules.isListed(session, DISJOINT));
}
