import { find, PcepError, type Speaker } from 'pcepkit';
import { type Association, association } from 'pcepkit/association';
import { ObjectiveList, SHARED_RISKS } from 'pcepkit/objectives';
import type { Risk } from 'pcepkit/search';
import { DISJOINT, DisjointErrors, Disjointness } from './codecs.js';

export const configurationOf = (object: Association): Disjointness => find(object, Disjointness)!;

/** Only the first code of the list counts (RFC 8800 §5.3). */
export const minimisedBy = (object: Association): Risk | undefined =>
  SHARED_RISKS.get(find(object, ObjectiveList)?.codes[0] ?? 0);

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
    agree: (one, other) =>
      (['link', 'node', 'srlg', 'strict'] as const).every(
        (flag) => configurationOf(one)[flag] === configurationOf(other)[flag],
      ),
  });
  speaker.negotiate((session) => rules.isListed(session, DISJOINT));
}
