import {
  find,
  findAll,
  hasFlag,
  is,
  type Pce,
  PcepError,
  type PcepObject,
  type Session,
  withFlag,
} from 'pcepkit';
import {
  Initiation,
  Lsp,
  type LspState,
  PCRpt,
  Report,
  stateful,
  StatefulErrors,
  Update,
} from 'pcepkit/stateful';
import { BindingErrors, bindingFor, PathBinding, PceAllocation } from './codecs.js';
import { after, checkBindings, hasController, isEmpty, MAX_BINDINGS, refusal } from './rules.js';

/** Options of {@link binding} on a PCE. */
export interface BindingPceOptions {
  /** PCE: a label or SID of ours for a PCC that asks for one (RFC 9604 §8). Without one it gets PCErr 32/3. */
  readonly allocate?: (lsp: LspState, wanted: PathBinding) => number | string | undefined;
}

/** What `pce.use(binding)` gives. */
export interface ReportedBindings {
  /** Every binding that was reported for an LSP and not withdrawn. */
  of(lsp: LspState): readonly PathBinding[];
  /** A TLV for `update` or `initiate` that goes with the P flag: the value is from a range that we control. */
  allocated(value: number | string): PathBinding;
  /** Leaves to the caller, in place of `allocate`, the requests for a binding for which `answers` is true. */
  takeOver(answers: (lsp: LspState, wanted: PathBinding) => boolean): void;
}

export function setUpPce(pce: Pce, { allocate }: BindingPceOptions): ReportedBindings {
  const database = pce.use(stateful);
  const known = new WeakMap<LspState, readonly PathBinding[]>();
  const ours = new WeakSet<PathBinding>();
  const allocating = new WeakSet<LspState>();
  const others: ((lsp: LspState, wanted: PathBinding) => boolean)[] = [];

  const withReport = (lsp: LspState | undefined, object: Lsp): PathBinding[] =>
    after((!object.sync && lsp && known.get(lsp)) || [], findAll(object, PathBinding));

  function allocated(value: number | string): PathBinding {
    const tlv = bindingFor(value);
    ours.add(tlv);
    return tlv;
  }

  function flagged(objects: readonly PcepObject[], session: Session): PcepObject[] {
    return objects.map((object) => {
      if (!is(object, Lsp) || !findAll(object, PathBinding).some((tlv) => ours.has(tlv))) return object;
      if (hasController(pce, session)) return withFlag(object, PceAllocation);
      throw new PcepError(
        'not-negotiated',
        `to allocate a binding for ${session.peer} needs the PCECC capability`,
      );
    });
  }

  async function answer(lsp: LspState, wanted: PathBinding): Promise<void> {
    const value = allocate?.(lsp, wanted);
    if (value === undefined) throw refusal(BindingErrors.Exhausted, wanted);
    allocating.add(lsp);
    // A PCErr in answer to our update must not be sent back as our own.
    await database
      .update(lsp, { tlvs: [allocated(value)] })
      .catch((thrown: unknown) => pce.reportError(thrown, lsp.session));
    allocating.delete(lsp);
  }

  checkBindings(pce, [PCRpt]);
  pce.check(Report, ({ lsp }, session) => {
    if (!find(lsp, PathBinding)) return;
    if (withReport(database.byId(session, lsp.plspId), lsp).length > MAX_BINDINGS)
      throw new PcepError(StatefulErrors.ReportFailed, `an LSP can have ${MAX_BINDINGS} bindings`);
  });
  database.watch((_, lsp) => {
    if (!known.has(lsp) && !find(lsp.object, PathBinding)) return;
    const bindings = withReport(lsp, lsp.object);
    if (bindings.length) known.set(lsp, bindings);
    else known.delete(lsp);
  });
  pce.on(Report, ({ lsp: object }, session) => {
    const lsp = hasFlag(object, PceAllocation) ? database.byId(session, object.plspId) : undefined;
    const wanted = lsp?.delegated && !allocating.has(lsp) && findAll(object, PathBinding).find(isEmpty);
    return wanted && !others.some((answers) => answers(lsp, wanted)) && answer(lsp, wanted);
  });
  pce.beforeSend(Update, flagged);
  pce.beforeSend(Initiation, flagged);
  return { of: (lsp) => known.get(lsp) ?? [], allocated, takeOver: (answers) => void others.push(answers) };
}
