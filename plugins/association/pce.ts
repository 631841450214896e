import { type ErrorDefinition, type Pce, PcepError } from 'pcepkit';
import { compute, unsupported } from 'pcepkit/compute';
import { Request } from 'pcepkit/paths';
import { Lsp, type LspState, Report, stateful } from 'pcepkit/stateful';
import { type Association, AssociationErrors, associationsIn, FAMILIES } from './codecs.js';
import { type AssociationGroup, Groups } from './groups.js';
import { type AssociationOptions, type AssociationRules, Rules } from './rules.js';

/** What `pce.use(association)` gives. */
export interface AssociationGroups extends AssociationRules {
  all(): AssociationGroup[];
  /** The group that an object names. */
  get(object: Association): AssociationGroup | undefined;
  of(lsp: LspState): AssociationGroup[];
  /** Takes an LSP out of a group, until it is reported in it again. */
  leave(lsp: LspState, group: AssociationGroup): void;
  /** Tells the PCC of an LSP that it cannot join a group. */
  refuse(lsp: LspState, reason: string): void;
  /** Does both. */
  expel(lsp: LspState, group: AssociationGroup, reason: string): void;
  /** Hears of each LSP that joins or leaves a group. Returns a function that stops it. */
  watch(watcher: (group: AssociationGroup, lsp: LspState) => void): () => void;
}

/** A refused association does not undo its report: the LSP exists all the same. */
function followReports(pce: Pce, rules: Rules, groups: Groups): void {
  const database = pce.use(stateful);
  database.watch((change, lsp) => {
    if (change === 'removed') for (const group of groups.of(lsp)) groups.leave(lsp, group);
  });
  pce.on(Report, (report, session) => {
    const lsp = database.byId(session, report.lsp.plspId);
    if (!lsp) return;
    const objects = associationsIn(report.objects);
    if (!objects.length && !groups.byKey.size) return;
    // RFC 8697 §6.3.1: a synchronisation has every group, and a later report only what has changed.
    const named = report.lsp.sync ? objects.map((object) => groups.get(object)) : undefined;
    if (named) for (const group of groups.of(lsp)) if (!named.includes(group)) groups.leave(lsp, group);
    for (const object of objects) {
      try {
        rules.check(object, session);
        if (object.remove) groups.withdraw(lsp, object);
        else groups.join(lsp, object);
      } catch (thrown) {
        if (!(thrown instanceof PcepError && thrown.numbers)) throw thrown;
        session.sendError(thrown, report.srp ? [report.srp] : []);
      }
    }
  });
}

function tell({ session, plspId }: LspState, error: ErrorDefinition, detail: string): void {
  session?.sendError(new PcepError(error, detail, { objects: [Lsp({ plspId })] }));
}

const refuse = (lsp: LspState, reason: string): void => tell(lsp, AssociationErrors.CannotJoin, reason);

/** RFC 8697 §5.1: a new session may bring ranges that leave a configured group out. */
function enforceRanges(rules: Rules, groups: Groups): void {
  for (const object of rules.configured) {
    const group = rules.isOutOfRange(object) ? groups.get(object) : undefined;
    for (const lsp of [...(group?.members.keys() ?? [])]) {
      groups.leave(lsp, group!);
      tell(lsp, AssociationErrors.OutOfRange, `${object.id}`);
    }
  }
}

function checkRequests(pce: Pce, rules: Rules, groups: Groups): void {
  pce.check(Request, ({ objects }, session) => {
    for (const object of associationsIn(objects)) {
      rules.check({ ...object, remove: false }, session);
      const group = groups.get(object);
      if (group) rules.checkAgreement(object, group);
      else if (!rules.types.get(object.type)!.dynamic)
        throw new PcepError(AssociationErrors.Unknown, rules.keyOf(object));
    }
  });
  if (!pce.has(compute)) return;
  for (const family of FAMILIES as readonly (typeof FAMILIES)[0][]) {
    pce.use(compute).constrain(family, ({ type }) => {
      if (!rules.types.get(type)?.honoured)
        throw unsupported(`association type ${type} says nothing about a path`);
    });
  }
}

export function setUpPce(pce: Pce, options: AssociationOptions): AssociationGroups {
  const rules = new Rules(pce, options);
  const groups = new Groups(rules);
  if (pce.has(stateful)) followReports(pce, rules, groups);
  pce.on('up', () => enforceRanges(rules, groups));
  checkRequests(pce, rules, groups);

  return {
    define: rules.define,
    isListed: rules.isListed,
    check: rules.check,
    all: () => [...groups.byKey.values()],
    get: (object) => groups.get(object),
    of: (lsp) => groups.of(lsp),
    leave: (lsp, group) => groups.leave(lsp, group),
    refuse,
    expel(lsp, group, reason) {
      groups.leave(lsp, group);
      refuse(lsp, reason);
    },
    watch(watcher) {
      groups.watchers.add(watcher);
      return () => void groups.watchers.delete(watcher);
    },
  };
}
