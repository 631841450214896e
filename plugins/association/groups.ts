import { PcepError } from 'pcepkit';
import type { LspState } from 'pcepkit/stateful';
import { ALL_GROUPS, type Association, AssociationErrors as Errors, withdraws } from './codecs.js';
import type { Rules } from './rules.js';

/** An association group as the PCE knows it. The same object stays up to date. */
export interface AssociationGroup {
  readonly type: number;
  /** As the operator configured it, if so. Other groups last as long as they have members. */
  readonly configured: Association | undefined;
  /** Each LSP, with the object that it was last reported with. */
  readonly members: ReadonlyMap<LspState, Association>;
}

interface Group extends AssociationGroup {
  readonly key: string;
  readonly members: Map<LspState, Association>;
}

export class Groups {
  readonly byKey = new Map<string, Group>();
  readonly watchers = new Set<(group: AssociationGroup, lsp: LspState) => void>();
  private readonly byLsp = new Map<LspState, Set<Group>>();

  constructor(private readonly rules: Rules) {
    for (const object of rules.configured) this.create(object, object);
  }

  of(lsp: LspState): Group[] {
    const groups = this.byLsp.get(lsp);
    return groups ? [...groups] : [];
  }

  get(object: Association): Group | undefined {
    return this.byKey.get(this.rules.keyOf(object));
  }

  join(lsp: LspState, object: Association): void {
    const known = this.get(object);
    if (known) this.rules.checkAgreement(object, known, lsp);
    this.rules.checkRoom(object, this.byKey.size, known?.members, lsp);
    const group = known ?? this.create(object, undefined);
    const before = group.members.get(lsp);
    group.members.set(lsp, object);
    this.byLsp.set(lsp, (this.byLsp.get(lsp) ?? new Set()).add(group));
    if (!before || !this.rules.agree(before, object)) this.announce(group, lsp);
  }

  withdraw(lsp: LspState, object: Association): void {
    if (object.id !== ALL_GROUPS && !this.get(object))
      throw new PcepError(Errors.Unknown, this.rules.keyOf(object));
    for (const group of this.of(lsp)) if (withdraws(object, group.members.get(lsp)!)) this.leave(lsp, group);
  }

  leave(lsp: LspState, given: AssociationGroup): void {
    const group = given as Group;
    if (!group.members.delete(lsp)) return;
    if (this.byLsp.get(lsp)!.delete(group) && !this.byLsp.get(lsp)!.size) this.byLsp.delete(lsp);
    if (!group.members.size && !group.configured) this.byKey.delete(group.key);
    this.announce(group, lsp);
  }

  private create(object: Association, configured: Association | undefined): Group {
    const group = { key: this.rules.keyOf(object), type: object.type, configured, members: new Map() };
    this.byKey.set(group.key, group);
    return group;
  }

  private announce(group: Group, lsp: LspState): void {
    for (const watcher of this.watchers) watcher(group, lsp);
  }
}
