// Binding SIDs that the PCE allocates (RFC 9604 §8), as both sides read and write them.
import { type ChildOf, findAll, is, type PcepObject, withFlag } from 'pcepkit';
import { Lsp } from 'pcepkit/stateful';
import { PathBinding, PceAllocation } from './codecs.js';

const MPLS_LABEL = 0;

/** The TLV for a label. Without one it asks for one. */
export function bindingTlv(label?: number, remove = false): ChildOf<'lsp'> {
  const value = label === undefined ? [] : [label >> 12, label >> 4, label << 4];
  return PathBinding({ bindingType: MPLS_LABEL, remove, value: Uint8Array.from(value) });
}

const standing = (tlvs: readonly ChildOf<'lsp'>[]): Uint8Array[] =>
  findAll(tlvs, PathBinding).flatMap(({ bindingType, remove, value }) =>
    bindingType === MPLS_LABEL && !remove ? [value] : [],
  );

/** The binding label among the TLVs of an LSP object. */
export function bindingLabel(tlvs: readonly ChildOf<'lsp'>[]): number | undefined {
  const value = standing(tlvs).find(({ length }) => length === 3);
  return value && (value[0]! << 12) | (value[1]! << 4) | (value[2]! >> 4);
}

export const asksForBinding = (tlvs: readonly ChildOf<'lsp'>[]): boolean =>
  standing(tlvs).some(({ length }) => !length);

/** Sets the P flag on an LSP object that `applies` to. */
export const withPceAllocation = (
  objects: readonly PcepObject[],
  applies: (lsp: Lsp) => boolean,
): PcepObject[] =>
  objects.map((object) => (is(object, Lsp) && applies(object) ? withFlag(object, PceAllocation) : object));
