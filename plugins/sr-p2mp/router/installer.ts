// Puts replication segments into a PCC's label table.
import { BaseErrors, type Pcc, PcepError, type Session } from 'pcepkit';
import { maxPaths, MultipathErrors } from 'pcepkit/multipath';
import type { ControlledRouter, Installer, LabelEntry } from 'pcepkit/pcecc';
import { maxSidDepth, SrErrors } from 'pcepkit/sr-mpls';
import { StatefulErrors } from 'pcepkit/stateful';
import { isOurs } from '../groups.js';
import type { LocalIds, LocalLsp } from './local-ids.js';
import type { LocalTable } from './local-trees.js';
import { delivers, isShared, type ReplicationSegment } from '../segment.js';
import { checkSteering, outputOf } from '../steering.js';

const ownerOf = ({ ccId }: ReplicationSegment): string => `the replication segment of CC-ID ${ccId}`;

function entryOf(segment: ReplicationSegment): LabelEntry {
  const byId = new Map(segment.branches.map((branch) => [branch.pathId, branch]));
  const copies = segment.branches
    .filter(({ backupOnly }) => !backupOnly)
    .map(({ hops, backups }) => ({
      ...outputOf(hops),
      ...(backups.length ? { backups: backups.map((pathId) => outputOf(byId.get(pathId)!.hops)) } : {}),
    }));
  return { match: segment.label, outputs: delivers(segment) ? [{ push: [] }, ...copies] : copies };
}

function checkBackups({ branches }: ReplicationSegment): void {
  const spares = new Set(branches.flatMap(({ backupOnly, pathId }) => (backupOnly ? pathId : [])));
  for (const { pathId, backupOnly, backups } of branches) {
    if (backups.length && (backupOnly || backups.some((id) => !spares.has(id))))
      throw new PcepError(
        MultipathErrors.UnsupportedBackup,
        `path ${pathId}: a pure backup protects a primary`,
      );
  }
}

export class SegmentInstaller implements Installer<ReplicationSegment> {
  constructor(
    pcc: Pcc,
    private readonly router: ControlledRouter,
    private readonly ids: LocalIds,
    private readonly table: LocalTable,
  ) {
    const { InconsistentSids, TooManySegments, BadLabel } = SrErrors;
    // `checkSteering` stands in for these.
    for (const error of [InconsistentSids, TooManySegments, BadLabel, BaseErrors.UnsupportedParameter])
      pcc.relax({ error, when: isOurs });
  }

  narrow(segment: ReplicationSegment, session: Session): ReplicationSegment {
    const { branches } = segment;
    if (branches.length > maxPaths(session))
      throw new PcepError(
        MultipathErrors.Unsupported,
        `${branches.length} branches are more than ${maxPaths(session)}`,
      );
    for (const { hops } of branches) checkSteering(hops, maxSidDepth(session), isShared(segment));
    checkBackups(segment);
    return segment;
  }

  names(asked: ReplicationSegment, installed: ReplicationSegment): boolean {
    return asked.label === installed.label || (!!asked.byPcc && !asked.label && !!installed.byPcc);
  }

  async install(asked: ReplicationSegment): Promise<ReplicationSegment> {
    const label = this.router.labelFor(asked.label, !!asked.byPcc);
    const lsp = asked.plspId ? this.ids.get(asked.plspId) : this.ids.named(asked.name);
    try {
      if (lsp.instances.size >= 2)
        throw new PcepError(
          StatefulErrors.UnacceptableParameters,
          `PLSP-ID ${lsp.plspId} has two path instances`,
        );
      const segment = { ...asked, label, plspId: lsp.plspId, name: lsp.name, ...this.identify(asked, lsp) };
      const installed = this.router.table.install(ownerOf(segment), entryOf(segment));
      const usable = installed.then(() => true).catch(() => false);
      lsp.instances.set(asked.ccId, {
        instanceId: segment.instanceId,
        asked: asked.instanceId,
        label,
        usable,
      });
      await installed;
      return segment;
    } catch (thrown) {
      lsp.instances.delete(asked.ccId);
      this.ids.tidy(lsp);
      throw thrown;
    }
  }

  async replace(asked: ReplicationSegment, installed: ReplicationSegment): Promise<ReplicationSegment> {
    const { role, branches, leaves = installed.leaves } = asked;
    const segment = { ...installed, role, branches, leaves };
    await this.router.table.install(ownerOf(segment), entryOf(segment));
    return segment;
  }

  async remove(segment: ReplicationSegment): Promise<void> {
    const { ccId, plspId, label } = segment;
    const lsp = this.ids.get(plspId);
    const instance = lsp.instances.get(ccId)!;
    instance.usable = false;
    try {
      await this.table.unbind(plspId, ccId);
      await this.router.table.remove(ownerOf(segment), label);
    } catch (thrown) {
      instance.usable = true;
      throw thrown;
    }
    lsp.instances.delete(ccId);
    this.ids.tidy(lsp);
  }

  /** §4.5.1: a shared segment gets a replication ID, and any other an Instance-ID. */
  private identify(asked: ReplicationSegment, lsp: LocalLsp): { treeId?: number; instanceId: number } {
    if (isShared(asked)) return { treeId: asked.treeId || lsp.plspId, instanceId: 0 };
    const candidate = this.table.byId.get(lsp.plspId);
    const taken = [...lsp.instances.values()].map(({ instanceId }) => instanceId);
    const first = candidate && !taken.includes(candidate.instanceId) ? candidate.instanceId : undefined;
    return { instanceId: first ?? this.table.freeInstance(candidate?.policy, lsp) };
  }
}
