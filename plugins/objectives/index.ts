/**
 * Objective functions (RFC 5541).
 * @module pcepkit/objectives
 */
import { definePlugin } from 'pcepkit';
import { paths } from 'pcepkit/paths';
import { additions, Objective, ObjectiveErrors, ObjectiveList, SupplyObjective } from './codecs.js';
import { setUpPce } from './pce.js';
import { checkList } from './rules.js';

export { Objective, type ObjectiveCode, ObjectiveErrors, ObjectiveList, SupplyObjective } from './codecs.js';
export { type ObjectivePolicy, type ObjectivesOptions, SHARED_RISKS } from './pce.js';

/** Lets a PCC ask for the cheapest path, the least loaded or the widest. */
export const objectives = definePlugin({
  name: 'objectives',
  options: ['allowed', 'disclose', 'advertise', 'fallback'],
  requires: [paths],
  codecs: [Objective, ObjectiveList, SupplyObjective, ...Object.values(ObjectiveErrors), ...additions],
  pce: setUpPce,
  pcc: checkList,
});
