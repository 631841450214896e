import { PcepError, quote } from 'pcepkit';
import { type LocalLsps, StatefulErrors } from 'pcepkit/stateful';

const LAST_INSTANCE = 0xffff;

/** One segment under a PLSP-ID. `asked` is the Instance-ID that the PCE gave it. */
export interface LocalInstance {
  readonly instanceId: number;
  readonly asked: number;
  readonly label: number;
  /** Whether traffic may be sent into it: to be seen while it is installed, and false while it is removed. */
  usable: boolean | Promise<boolean>;
}

/** A PLSP-ID of this plugin: a candidate path at its root, or what another router has of one. */
export interface LocalLsp {
  readonly plspId: number;
  readonly name: string;
  /** By CC-ID, oldest first. */
  readonly instances: Map<number, LocalInstance>;
  /** It lasts without a segment. */
  isCandidate: boolean;
}

/** Gives out the PLSP-IDs and Instance-IDs of a PCC. */
export class LocalIds {
  private readonly byId = new Map<number, LocalLsp>();
  private readonly byName = new Map<string, LocalLsp>();
  private lastInstance = 0;

  constructor(private readonly lsps: LocalLsps) {}

  get(plspId: number): LocalLsp {
    const lsp = this.byId.get(plspId);
    if (lsp) return lsp;
    throw new PcepError(StatefulErrors.UnknownLsp, `${plspId}`);
  }

  /** The one with this name, which is new unless something has it. Follow it with `tidy` if it stays empty. */
  named(name: string): LocalLsp {
    if (!name) throw new PcepError(StatefulErrors.NameMissing);
    if (this.lsps.get(name)) throw new PcepError(StatefulErrors.NameInUse, quote(name));
    const lsp = this.byName.get(name) ?? {
      plspId: this.lsps.reserveId(),
      name,
      instances: new Map(),
      isCandidate: false,
    };
    this.byId.set(lsp.plspId, lsp);
    this.byName.set(name, lsp);
    return lsp;
  }

  tidy(lsp: LocalLsp): void {
    if (lsp.isCandidate || lsp.instances.size || !this.byId.delete(lsp.plspId)) return;
    this.byName.delete(lsp.name);
    this.lsps.releaseId(lsp.plspId);
  }

  nextInstance(taken: readonly number[]): number {
    do this.lastInstance = (this.lastInstance % LAST_INSTANCE) + 1;
    while (taken.includes(this.lastInstance));
    return this.lastInstance;
  }
}
