import { type ChildOf, findAll } from 'pcepkit';
import { PathBinding } from 'pcepkit/binding';

const labelsIn = (tlvs: readonly ChildOf<'lsp'>[]): (number | undefined)[] =>
  findAll(tlvs, PathBinding).flatMap(({ type, remove, label }) =>
    type === 'label' && !remove ? [label] : [],
  );

/** The binding label among the TLVs of an LSP object. */
export const bindingLabel = (tlvs: readonly ChildOf<'lsp'>[]): number | undefined =>
  labelsIn(tlvs).find((label) => label !== undefined);

export const asksForBinding = (tlvs: readonly ChildOf<'lsp'>[]): boolean =>
  labelsIn(tlvs).includes(undefined);
