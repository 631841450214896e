import type { LocalLsp } from 'pcepkit/stateful';

/** The version of a PCC's database, and the version at which each LSP last changed (RFC 8232 §4.2). */
export class History {
  /** No PCC lives long enough for 64 bits to wrap. */
  version = 1n;
  /** Changes up to this version may have been forgotten. */
  private horizon = 1n;
  /** Oldest change first, so that a removal comes before the LSP that took its name. */
  private readonly changes = new Map<LocalLsp, bigint>();
  private readonly removals = new Set<LocalLsp>();

  constructor(private readonly maxRemovals: number) {}

  changed(lsp: LocalLsp | undefined): void {
    this.version++;
    if (!lsp) return;
    this.changes.delete(lsp);
    this.changes.set(lsp, this.version);
  }

  removed(lsp: LocalLsp): void {
    if (this.changes.has(lsp)) this.removals.add(lsp);
    for (const oldest of this.removals) {
      if (this.removals.size <= this.maxRemovals) break;
      this.horizon = this.changes.get(oldest)!;
      this.changes.delete(oldest);
      this.removals.delete(oldest);
    }
  }

  /** What has changed since a version. Undefined if we cannot tell. */
  since(version: bigint): [LocalLsp, bigint][] | undefined {
    if (version < this.horizon || version > this.version) return undefined;
    return [...this.changes].filter(([, changed]) => changed > version);
  }
}
