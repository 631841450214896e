import { hasFlag, is, type Pcc, PcepError, quote, withFlag } from 'pcepkit';
import { BindingErrors, PceAllocation } from 'pcepkit/binding';
import { Initiation, type LocalLsp, Lsp, Report, Update } from 'pcepkit/stateful';
import { bindingLabel } from './binding.js';
import type { LabelGuard, LabelOutput } from './forwarding.js';
import { inRange, rangeText, type Settings } from './options.js';

const ownerOf = (plspId: number): string => `the binding of PLSP-ID ${plspId}`;

/** The entries of a PCC's binding SIDs. One outside the PCE's range is left to the product. */
export class LocalBindings {
  private readonly installed = new Map<LocalLsp, number>();

  constructor(
    pcc: Pcc,
    private readonly settings: Settings,
    private readonly guard: LabelGuard,
  ) {
    pcc.check(Update, ({ lsp }) => this.check(lsp));
    pcc.check(Initiation, ({ lsp }) => this.check(lsp));
    pcc.beforeSend(Report, (objects) =>
      objects.map((object) =>
        is(object, Lsp) && this.labelIn(object.tlvs) !== undefined ? withFlag(object, PceAllocation) : object,
      ),
    );
  }

  /** Points the binding SID among `tlvs` at `output`. Without either, the LSP has no entry. */
  async set(lsp: LocalLsp, tlvs: Lsp['tlvs'], output: LabelOutput | undefined): Promise<void> {
    const [owner, before] = [ownerOf(lsp.plspId), this.installed.get(lsp)];
    const label = output && this.labelIn(tlvs);
    if (label === undefined) this.installed.delete(lsp);
    else {
      await this.guard.install(owner, { match: label, outputs: [output!] });
      this.installed.set(lsp, label);
    }
    if (before !== undefined && before !== label) await this.guard.remove(owner, before);
  }

  labelIn(tlvs: Lsp['tlvs']): number | undefined {
    const label = bindingLabel(tlvs);
    return label !== undefined && inRange(this.settings.range, label) ? label : undefined;
  }

  private check(lsp: Lsp): void {
    const label = bindingLabel(lsp.tlvs);
    if (label === undefined || !hasFlag(lsp, PceAllocation)) return;
    if (this.labelIn(lsp.tlvs) === undefined)
      throw new PcepError(BindingErrors.Invalid, `${label} is not in ${rangeText(this.settings.range)}`);
    if ((this.guard.ownerOf(label) ?? ownerOf(lsp.plspId)) !== ownerOf(lsp.plspId))
      throw new PcepError(BindingErrors.Unavailable, quote(label));
  }
}
