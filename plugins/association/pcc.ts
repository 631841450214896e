import { find, type Pcc, PcepError, type Session } from 'pcepkit';
import { Initiation, type LocalLsp, Lsp, Report, stateful, Update } from 'pcepkit/stateful';
import { ALL_GROUPS, type Association, AssociationErrors, associationsIn } from './codecs.js';
import type { AssociationOptions } from './pce.js';
import { type AssociationRules, Rules } from './rules.js';

/** An LSP's groups are among its attributes. A PCE assumes that it stays in each until it hears otherwise. */
function reportDepartures(pcc: Pcc, rules: Rules): void {
  // By peer and not by session, since a new session need not begin with a whole synchronisation.
  const told = new WeakMap<LocalLsp, Map<string, readonly Association[]>>();
  pcc.beforeSend(Report, (objects, session) => {
    const { plspId, sync } = find(objects, Lsp)!;
    const lsp = pcc.use(stateful).byId(plspId);
    const known = lsp && told.get(lsp);
    const all = associationsIn(objects);
    const now = all.filter(({ type }) => !rules.types.has(type) || rules.inUse(session, type));
    const left = ((!sync && known?.get(session.peer)) || []).filter(
      (old) => !now.some((object) => rules.keyOf(object) === rules.keyOf(old)),
    );
    if (lsp && now.length) told.set(lsp, (known ?? new Map()).set(session.peer, now));
    else known?.delete(session.peer);
    const kept = objects.filter(
      (object) => now.includes(object as Association) || !all.includes(object as Association),
    );
    return [...kept, ...left.map((object) => ({ ...object, remove: true }))];
  });
}

function checkInstructions(pcc: Pcc, rules: Rules): void {
  const check = ({ lsp, objects }: Update | Initiation, session: Session): void => {
    for (const object of associationsIn(objects)) {
      rules.check(object, session);
      if (object.remove && object.id === ALL_GROUPS) continue;
      const members = pcc
        .use(stateful)
        .all()
        .flatMap(({ plspId, attributes }) =>
          associationsIn(attributes)
            .filter((other) => rules.keyOf(other) === rules.keyOf(object))
            .map((other) => ({ plspId, other })),
        );
      if (object.remove && !members.length)
        throw new PcepError(AssociationErrors.Unknown, rules.keyOf(object));
      if (
        !object.remove &&
        members.some(({ plspId, other }) => plspId !== lsp.plspId && !rules.agree(other, object))
      ) {
        throw new PcepError(AssociationErrors.Mismatch, rules.keyOf(object));
      }
    }
  };
  pcc.check(Update, check);
  pcc.check(Initiation, check);
}

export function setUpPcc(pcc: Pcc, { ranges }: AssociationOptions): AssociationRules {
  const rules = new Rules(pcc, ranges);
  if (pcc.has(stateful)) {
    reportDepartures(pcc, rules);
    checkInstructions(pcc, rules);
  }
  return { define: rules.define, isListed: rules.isListed, check: rules.check };
}
