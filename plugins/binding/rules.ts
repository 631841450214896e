// What both sides of RFC 9604 have in common.
import {
  defineError,
  type Element,
  type ErrorDefinition,
  ErrorObject,
  findAll,
  hasFlag,
  is,
  type Message,
  PcepError,
  type PcepObject,
  PCErr,
  type Session,
  type Speaker,
  UnknownTlv,
} from 'pcepkit';
import { setupTypes } from 'pcepkit/setup-types';
import { SrErrors } from 'pcepkit/sr-mpls';
import { checkSidStructure, Srv6Errors } from 'pcepkit/srv6';
import { Lsp } from 'pcepkit/stateful';
import { BindingErrors, bindingSidOf, PathBinding, PceAllocation, typeOf } from './codecs.js';

/** For one LSP. It bounds what a peer can pile up by never withdrawing. */
export const MAX_BINDINGS = 64;

export const FIRST_LABEL = 16;
const PCECC = 2;

/** RFC 9050's error. It is not listed as ours, because the plugin for that RFC declares it. */
const NoController = defineError('allocation-not-negotiated', {
  type: 19,
  value: 16,
  text: 'a PCE allocates only where the PCECC capability was negotiated',
  closes: true,
});

export const isEmpty = (tlv: PathBinding): boolean =>
  bindingSidOf(tlv) === undefined && tlv.opaque === undefined;

export const isSame = (a: PathBinding, b: PathBinding): boolean =>
  bindingSidOf(a) === bindingSidOf(b) && a.opaque === b.opaque;

export const isLabel = (tlv: PathBinding): boolean =>
  typeOf(tlv) === 'label' || typeOf(tlv) === 'label-entry';

export const refusal = (error: ErrorDefinition, tlv: PathBinding, why?: string): PcepError =>
  new PcepError(error, [bindingSidOf(tlv), why].filter((part) => part !== undefined).join(' '), {
    tlvs: [tlv],
  });

export const hasController = (speaker: Speaker, session: Session): boolean =>
  speaker.use(setupTypes).shared(session).includes(PCECC);

/** RFC 9604 §5: what is not mentioned stays. A value may be withdrawn and given anew, in either order. */
export function after(current: readonly PathBinding[], changes: readonly PathBinding[]): PathBinding[] {
  const stated = changes.filter((tlv) => !isEmpty(tlv));
  const added = stated.filter(({ remove }) => !remove);
  return [
    ...current.filter((old) => !stated.some((tlv) => isSame(old, tlv))),
    ...added.filter((tlv, i) => added.findLastIndex((other) => isSame(tlv, other)) === i),
  ];
}

/** What an LSP object asks for or reports. RFC 9604 §4: the R flag means nothing in a creation. */
export function changesIn(lsp: Lsp): PathBinding[] {
  const tlvs = findAll(lsp, PathBinding);
  return lsp.plspId ? tlvs : tlvs.map((tlv) => ({ ...tlv, remove: false }));
}

function checkValues(tlvs: readonly PathBinding[], role: Speaker['role']): void {
  if (tlvs.length > 2 * MAX_BINDINGS)
    throw new PcepError(BindingErrors.Unavailable, `an LSP can have ${MAX_BINDINGS}`);
  for (const tlv of tlvs) {
    if (tlv.label !== undefined && tlv.label < FIRST_LABEL) {
      const atPcc = tlv.remove ? BindingErrors.CannotRemove : BindingErrors.Invalid;
      throw refusal(role === 'pce' ? SrErrors.BadLabel : atPcc, tlv, 'is reserved');
    }
    if (tlv.structure) checkSidStructure(tlv.structure);
    if (tlv.behaviour === 0) throw refusal(Srv6Errors.BadStructure, tlv, 'has an unknown behaviour');
    if (
      !isEmpty(tlv) &&
      tlvs.some((other) => isSame(tlv, other) && other.type !== tlv.type && other.remove === tlv.remove)
    )
      throw refusal(BindingErrors.Inconsistent, tlv);
  }
}

function isMisplaced({ kind, objects }: Message, carriers: readonly string[], { codec }: Session): boolean {
  const isBinding = (tlv: Element): boolean =>
    is(tlv, PathBinding) || (is(tlv, UnknownTlv) && tlv.type === codec.codePointOf(PathBinding));
  return objects.some((object: PcepObject & { readonly tlvs?: readonly Element[] }) => {
    if (!object.tlvs?.length) return false;
    const allowed = is(object, Lsp)
      ? kind === PCErr.kind || carriers.includes(kind)
      : is(object, ErrorObject);
    return !allowed && object.tlvs.some(isBinding);
  });
}

/** `carriers` are the messages in which this side may receive the TLV. */
export function checkBindings(speaker: Speaker, carriers: readonly { kind: string }[]): void {
  const kinds = carriers.map(({ kind }) => kind);
  speaker.on('message', (message, direction, session) => {
    if (direction === 'in' && session.state === 'up' && isMisplaced(message, kinds, session))
      session.close(
        'malformed',
        new PcepError('misplaced', `a ${message.kind} has a TE-PATH-BINDING TLV where none may stand`),
      );
  });
  speaker.check(Lsp, (lsp, session) => {
    const tlvs = changesIn(lsp);
    if (tlvs.length && hasFlag(lsp, PceAllocation) && !hasController(speaker, session))
      throw new PcepError(NoController);
    checkValues(tlvs, speaker.role);
  });
}
