import { findAll, formatAddress, parseAddress, type Pcc, PcepError, quote } from 'pcepkit';
import { PathBinding } from 'pcepkit/binding';
import { setupTypeOf, setupTypes } from 'pcepkit/setup-types';
import { SrHop } from 'pcepkit/sr-mpls';
import { type LocalLsp, type LspPath, type Operational, stateful } from 'pcepkit/stateful';
import type { LabelRange } from 'pcepkit/topology';
import { negotiatePcecc } from './capability.js';
import { asksForBinding } from './binding.js';
import { PCECC } from './codecs.js';
import { LabelGuard, type LabelOutput } from './forwarding.js';
import { LabelDownload } from './groups.js';
import type { Instruction, InstructionKind } from './instruction.js';
import { type Installer, Keeper } from './keeper.js';
import type { LabelInstruction } from './label-instruction.js';
import { LocalBindings } from './local-bindings.js';
import { localLabel } from './local-labels.js';
import { checkRanges, type PceccOptions, settingsOf } from './options.js';
import { RateLimit } from './rate.js';
import { guardOwnLsps, labelKindAt } from './role.js';
import { Switching } from './switching.js';

/** What `pcc.use(pcecc)` gives. */
export interface ControlledRouter {
  /** Its own addresses, the router ID first. */
  readonly addresses: readonly string[];
  /** The labels set aside for the PCE, and those that the PCC chooses from. */
  readonly range: LabelRange;
  readonly ownRange: LabelRange;
  /** How long instructions outlive the session that they came by. */
  readonly stateTimeoutMs: number;
  /** The way to the data plane, for other plugins. */
  readonly table: LabelGuard;
  /** The labels of LSPs that it holds. */
  instructions(): LabelInstruction[];
  /** Gives an in-label that this PCC chose another value, or with none withdraws it (RFC 9050 §5.5.8). */
  relabel(label: number, next?: number): Promise<void>;
  /** Asks the PCE that controls an LSP for a binding SID. It then shows in `bindingLabel(lsp.tlvs)`. */
  requestBinding(lsp: LocalLsp): void;
  /** The label that a CCI object means: the PCE's, or the PCC's choice. Throws the PCErr for a bad one. */
  labelFor(label: number, byPcc: boolean): number;
  /** Accepts another kind of instruction, with synchronisation, redelegation, the state timeout and the limits. */
  keep<T extends Instruction>(kind: InstructionKind<T>, installer: Installer<T>): Keeper<T>;
}

function canonical(address: string): string {
  const octets = parseAddress(address);
  if (octets) return formatAddress(octets);
  throw new PcepError('bad-option', `addresses has ${quote(address)}, which is no IP address`);
}

function segmentsOf({ hops, administrative }: LspPath): LabelOutput | undefined {
  const push = findAll(hops, SrHop).flatMap(({ label }) => label ?? []);
  return administrative && push.length && push.length === hops.length ? { push } : undefined;
}

export function setUpPcc(pcc: Pcc, options: PceccOptions): ControlledRouter {
  const settings = settingsOf({ ...options, addresses: options.addresses?.map(canonical) });
  const { addresses, range, ownRange, forwarding } = settings;
  checkRanges(Object.entries({ range, ownRange }));
  const lsps = pcc.use(stateful);
  const rate = new RateLimit(pcc.clock, settings);
  const table = new LabelGuard(forwarding);
  const keep: ControlledRouter['keep'] = (kind, installer) =>
    new Keeper(pcc, settings, rate, kind, installer);
  const bindings = new LocalBindings(pcc, settings, table);
  const unbind = (lsp: LocalLsp): Promise<void> => bindings.set(lsp, [], undefined);
  const switching = new Switching(pcc, settings, table, unbind);
  const keeper = keep(labelKindAt(addresses), switching);

  async function install(
    lsp: LocalLsp,
    path: LspPath,
    next: () => Operational | Promise<Operational>,
  ): Promise<Operational> {
    const downloaded = lsp.setupType === PCECC;
    const state = await (downloaded ? switching.switchOver(lsp, path) : next());
    await bindings.set(lsp, path.tlvs, downloaded ? switching.outputOf(lsp) : segmentsOf(path));
    return state;
  }
  const isOurs = (lsp: LocalLsp, path: LspPath): boolean =>
    lsp.setupType === PCECC ||
    bindings.labelIn(lsp.tlvs) !== undefined ||
    bindings.labelIn(path.tlvs) !== undefined;

  negotiatePcecc(pcc);
  guardOwnLsps(pcc);
  pcc.check(LabelDownload, ({ srp }, session) => pcc.use(setupTypes).accept(session, setupTypeOf(srp)));
  if (!forwarding) pcc.withhold(() => ['pcecc']);
  else {
    lsps.extend({
      install: (lsp, path, next) => (isOurs(lsp, path) ? install(lsp, path, next) : next()),
      removed: (lsp) =>
        void Promise.all([switching.stop(lsp), unbind(lsp)]).catch((thrown: unknown) =>
          pcc.reportError(thrown),
        ),
    });
  }

  return {
    addresses,
    range,
    ownRange,
    stateTimeoutMs: settings.stateTimeoutMs,
    table,
    keep,
    instructions: () => keeper.all(),
    labelFor: (label, byPcc) => localLabel(settings, table, label, byPcc),
    async relabel(label, next = 0) {
      const chosen = keeper.all().find((one) => one.in?.byPcc && one.in.label === label);
      if (!chosen) throw new PcepError('bad-value', `this PCC chose no label ${quote(label)} for an LSP`);
      await keeper.revise(chosen.ccId, (instruction) => switching.relabel(instruction, next));
    },
    requestBinding(lsp) {
      if (bindings.labelIn(lsp.tlvs) !== undefined || asksForBinding(lsp.tlvs)) return;
      lsps.update(lsp, { tlvs: [...lsp.tlvs, PathBinding({ type: 'label' })] });
    },
  };
}
