// A router's part in the LSPs whose labels a PCE downloads (RFC 9050 §5.5.1 to §5.5.4).
import { type Pcc, PcepError } from 'pcepkit';
import { type LocalLsp, type LocalLsps, type LspPath, type Operational, stateful } from 'pcepkit/stateful';
import { PceccErrors } from './errors.js';
import type { LabelGuard, LabelOutput } from './forwarding.js';
import type { Installer } from './keeper.js';
import type { LabelInstruction } from './label-instruction.js';
import { localLabel } from './local-labels.js';
import type { Settings } from './options.js';

const IMPLICIT_NULL = 3;

const ownerOf = ({ ccId }: LabelInstruction): string => `CC-ID ${ccId}`;
const INGRESS = 'an LSP';

const outputOf = ({ out }: LabelInstruction): LabelOutput =>
  out ? { push: out.label === IMPLICIT_NULL ? [] : [out.label], via: [out.via!] } : { push: [] };

export class Switching implements Installer<LabelInstruction> {
  /** The out-labels of LSPs that start here, by PLSP-ID, oldest first. */
  private readonly offered = new Map<number, LabelInstruction[]>();
  /** The one that each of them uses. */
  private readonly active = new Map<LocalLsp, LabelInstruction>();
  private readonly lsps: LocalLsps;

  constructor(
    pcc: Pcc,
    private readonly settings: Settings,
    private readonly guard: LabelGuard,
    private readonly onDown: (lsp: LocalLsp) => Promise<void>,
  ) {
    this.lsps = pcc.use(stateful);
  }

  names(asked: LabelInstruction, installed: LabelInstruction): boolean {
    // The PCE may not know what the PCC chose, or may clean up by the value that it withdrew.
    const anyIn = [asked.in, installed.in].some((one) => one?.byPcc && !one.label);
    const sameIn = anyIn || asked.in?.label === installed.in?.label;
    const sameLsp = asked.plspId === installed.plspId && asked.source === installed.source;
    return sameLsp && sameIn && asked.out?.label === installed.out?.label;
  }

  async install(instruction: LabelInstruction): Promise<LabelInstruction> {
    const { plspId, in: arriving, out } = instruction;
    if (out && !out.via) throw new PcepError(PceccErrors.InvalidNextHop, 'the out-label has no address TLV');
    if (!arriving) {
      this.offered.set(plspId, [...(this.offered.get(plspId) ?? []), instruction]);
      return instruction;
    }
    const label = localLabel(this.settings, this.guard, arriving.label, arriving.byPcc);
    await this.guard.install(ownerOf(instruction), { match: label, outputs: [outputOf(instruction)] });
    return { ...instruction, in: { ...arriving, label } };
  }

  async remove(instruction: LabelInstruction): Promise<void> {
    if (instruction.in) return this.guard.remove(ownerOf(instruction), instruction.in.label);
    const { plspId } = instruction;
    const rest = this.offered.get(plspId)!.filter((other) => other !== instruction);
    if (rest.length) this.offered.set(plspId, rest);
    else this.offered.delete(plspId);
    for (const [lsp, used] of this.active) {
      if (used !== instruction) continue;
      await this.stop(lsp);
      await this.onDown(lsp);
      if (this.lsps.get(lsp.name) === lsp) this.lsps.update(lsp, { operational: 'down' });
    }
  }

  /** Gives a label of the PCC's choice another value, or with 0 withdraws it. */
  async relabel(instruction: LabelInstruction, label: number): Promise<LabelInstruction> {
    const next = { ...instruction, in: { ...instruction.in!, label } };
    if (label) await this.install(next);
    await this.remove(instruction);
    return next;
  }

  /** The PCUpd, and not the download, switches the traffic to the newest out-label (RFC 9050 §5.5.4). */
  async switchOver(lsp: LocalLsp, { hops, administrative }: LspPath): Promise<Operational> {
    const wanted = administrative && hops.length > 0;
    const newest = wanted ? this.offered.get(lsp.plspId)?.at(-1) : undefined;
    if (!newest) {
      await this.stop(lsp);
      return wanted ? 'going-up' : 'down';
    }
    await this.guard.install(INGRESS, { match: lsp.name, outputs: [outputOf(newest)] });
    this.active.set(lsp, newest);
    return 'up';
  }

  outputOf(lsp: LocalLsp): LabelOutput | undefined {
    const used = this.active.get(lsp);
    return used && outputOf(used);
  }

  async stop(lsp: LocalLsp): Promise<void> {
    if (this.active.delete(lsp)) await this.guard.remove(INGRESS, lsp.name);
  }
}
