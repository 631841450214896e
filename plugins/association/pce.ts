import { type Pce, PcepError } from 'pcepkit';
import { Request } from 'pcepkit/paths';
import { Lsp, type LspState, Report, stateful } from 'pcepkit/stateful';
import { type Association, AssociationErrors, associationsIn } from './codecs.js';
import { type AssociationGroup, Groups } from './groups.js';
import { type AssociationRules, type ConfiguredRange, Rules } from './rules.js';

/** Options of {@link association}. */
export interface AssociationOptions {
  /** The IDs that we set aside for configured groups, told to peers in our Open. */
  readonly ranges?: readonly ConfiguredRange[];
  /** PCE: groups that exist with no LSP in them, and that requests may name. */
  readonly configured?: readonly Association[];
  /** PCE: default 1,000,000. */
  readonly maxGroups?: number;
  /** PCE: LSPs in one group. Default 1,000. */
  readonly maxMembers?: number;
}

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
    const named = report.lsp.sync
      ? objects.map((object) => groups.byKey.get(rules.keyOf(object)))
      : undefined;
    if (named) for (const group of groups.of(lsp)) if (!named.includes(group)) groups.leave(lsp, group);
    for (const object of objects) {
      try {
        rules.check(object, session);
        if (object.remove) groups.withdraw(lsp, object);
        else groups.join(lsp, object, session);
      } catch (thrown) {
        if (!(thrown instanceof PcepError && thrown.numbers)) throw thrown;
        session.sendError(thrown, report.srp ? [report.srp] : []);
      }
    }
  });
}

function refuse({ session, plspId }: LspState, reason: string): void {
  session?.sendError(new PcepError(AssociationErrors.CannotJoin, reason, { objects: [Lsp({ plspId })] }));
}

export function setUpPce(pce: Pce, options: AssociationOptions): AssociationGroups {
  const { configured = [], maxGroups = 1_000_000, maxMembers = 1000 } = options;
  const rules = new Rules(pce, options.ranges);
  const groups = new Groups(rules, configured, { maxGroups, maxMembers });
  if (pce.has(stateful)) followReports(pce, rules, groups);

  pce.check(Request, ({ objects }, session) => {
    for (const object of associationsIn(objects)) {
      rules.check({ ...object, remove: false }, session);
      if (!groups.check(object, session) && !rules.types.get(object.type)!.dynamic)
        throw new PcepError(AssociationErrors.Unknown, rules.keyOf(object));
    }
  });

  return {
    define: rules.define,
    isListed: rules.isListed,
    check: rules.check,
    all: () => [...groups.byKey.values()],
    get: (object) => groups.byKey.get(rules.keyOf(object)),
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
