import type { Pcc } from 'pcepkit';
import { type Association, associationsIn } from 'pcepkit/association';
import { Report, stateful } from 'pcepkit/stateful';
import { defineDisjoint, withoutStatus } from './rules.js';

export function setUpPcc(pcc: Pcc): void {
  defineDisjoint(pcc);
  if (!pcc.has(stateful)) return;
  // RFC 8800 §5.2: the status stays among the LSP's attributes for the router to read, but only a PCE sends it.
  pcc.beforeSend(Report, (objects) => {
    const groups = associationsIn(objects);
    return objects.map((one) =>
      groups.includes(one as Association) ? withoutStatus(one as Association) : one,
    );
  });
}
