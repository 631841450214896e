import { find, type Pcc, PcepError, type PcepObject, type Session } from 'pcepkit';
import { Request } from 'pcepkit/paths';
import { Initiation, type LocalLsp, Lsp, Report, stateful, Update } from 'pcepkit/stateful';
import { ALL_GROUPS, type Association, AssociationErrors, associationsIn, isAssociation } from './codecs.js';
import { type AssociationOptions, type AssociationRules, Rules } from './rules.js';

/** RFC 8697 §6.1: the R flag counts only in a report or an update. */
const joining = (object: Association): Association => ({ ...object, remove: false });

const withoutAssociations = (objects: readonly PcepObject[]): PcepObject[] =>
  objects.filter((object) => !isAssociation(object));

function askedIn({ lsp, srp, objects }: Update | Initiation): Association[] {
  return lsp.plspId || srp.remove ? associationsIn(objects) : associationsIn(objects).map(joining);
}

/** An LSP's groups are among its attributes. A PCE assumes that it stays in each until it hears otherwise. */
function reportDepartures(pcc: Pcc, rules: Rules): void {
  // By peer and not by session, since a new session need not begin with a whole synchronisation.
  const told = new WeakMap<LocalLsp, Map<string, readonly Association[]>>();
  pcc.beforeSend(Report, (objects, session) => {
    const { plspId, sync } = find(objects, Lsp)!;
    const lsp = pcc.use(stateful).byId(plspId);
    const known = lsp && told.get(lsp);
    const now = associationsIn(objects).filter(
      (object) => rules.maySend(object, session) && !rules.isOutOfRange(object),
    );
    const left = ((!sync && known?.get(session.peer)) || []).filter(
      (old) => !now.some((object) => rules.keyOf(object) === rules.keyOf(old)),
    );
    if (lsp && now.length) told.set(lsp, (known ?? new Map()).set(session.peer, now));
    else known?.delete(session.peer);
    const kept = objects.filter((object) => !isAssociation(object) || now.includes(object));
    return [...kept, ...left.map((object) => ({ ...object, remove: true }))];
  });
}

function followInstructions(pcc: Pcc, rules: Rules): void {
  const lsps = pcc.use(stateful);
  const configured = new Map(rules.configured.toReversed().map((object) => [rules.keyOf(object), object]));
  /** The members of each group, by its key. LSPs that are being created count too. */
  const groups = new Map([...configured.keys()].map((key) => [key, new Map<LocalLsp, Association>()]));
  const keysOf = new Map<LocalLsp, string[]>();

  /** Makes `lsp` a member of these groups, and of no other. */
  function file(lsp: LocalLsp, objects: readonly Association[]): void {
    for (const key of keysOf.get(lsp) ?? []) {
      if (groups.get(key)?.delete(lsp) && !groups.get(key)!.size && !configured.has(key)) groups.delete(key);
    }
    const keys = objects.map((object) => rules.keyOf(object));
    keys.forEach((key, i) => groups.set(key, (groups.get(key) ?? new Map()).set(lsp, objects[i]!)));
    if (keys.length) keysOf.set(lsp, keys);
    else keysOf.delete(lsp);
  }

  function admit(lsp: LocalLsp, asked: readonly Association[]): void {
    const founded = new Map<string, Map<LocalLsp, Association>>();
    for (const object of asked) {
      const key = rules.keyOf(object);
      const members = groups.get(key) ?? founded.get(key);
      if (object.remove) {
        if (!members && object.id !== ALL_GROUPS) throw new PcepError(AssociationErrors.Unknown, key);
        continue;
      }
      if (members) rules.checkAgreement(object, { configured: configured.get(key), members }, lsp);
      rules.checkRoom(object, groups.size + founded.size, members, lsp);
      if (!members) founded.set(key, new Map([[lsp, object]]));
    }
  }

  const check = (request: Update | Initiation, session: Session): void => {
    for (const object of askedIn(request)) rules.check(object, session);
  };
  pcc.check(Update, check);
  pcc.check(Initiation, check);
  lsps.extend({
    amend(lsp, path, request, session) {
      const asked = askedIn(request).filter((object) => session.permits(object));
      if (!asked.length) return path;
      admit(lsp, asked);
      if (request.lsp.plspId) return path;
      if (!lsps.byId(lsp.plspId)) file(lsp, asked);
      // The path lacks those that had the R flag.
      if (!associationsIn(request.objects).some(({ remove }) => remove)) return path;
      return { ...path, attributes: [...asked, ...withoutAssociations(path.attributes)] };
    },
    changed: (lsp) => lsp && file(lsp, lsps.byId(lsp.plspId) === lsp ? associationsIn(lsp.attributes) : []),
    removed: (lsp) => file(lsp, []),
  });
}

export function setUpPcc(pcc: Pcc, options: AssociationOptions): AssociationRules {
  const rules = new Rules(pcc, options);
  pcc.beforeSend(Request, (objects) => objects.map((one) => (isAssociation(one) ? joining(one) : one)));
  if (pcc.has(stateful)) {
    reportDepartures(pcc, rules);
    followInstructions(pcc, rules);
  }
  return { define: rules.define, isListed: rules.isListed, check: rules.check };
}
