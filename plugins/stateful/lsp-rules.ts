// What holds for an LSP on both sides.
import { find, PcepError, quote } from 'pcepkit';
import type { Hop } from 'pcepkit/paths';
import { RSVP_TE, type SetupTypes } from 'pcepkit/setup-types';
import { Ipv4LspIdentifiers, Ipv6LspIdentifiers, type Lsp } from './codecs.js';

export const MAX_PLSP_ID = 0xffffe;

/**
 * Refuses hops of the wrong kind for an LSP. A setup type with no subobject of its own borrows another's, and
 * then only the kind that the LSP already uses tells what is wrong.
 */
export function checkHops(
  types: SetupTypes,
  lsp: { readonly name: string; readonly setupType: number; readonly hops: readonly Hop[] },
  hops: readonly Hop[],
): void {
  const type = types.of(hops);
  if (!hops.length || type === lsp.setupType) return;
  const borrows = lsp.setupType !== RSVP_TE && !types.hasOwnHops(lsp.setupType);
  if (borrows && (!lsp.hops.length || type === types.of(lsp.hops))) return;
  throw new PcepError(
    'bad-value',
    `these hops belong to setup type ${type}, but ${quote(lsp.name)} has ${lsp.setupType}`,
  );
}

export function identifiersOf(
  lsp: Lsp,
): ReturnType<typeof Ipv4LspIdentifiers | typeof Ipv6LspIdentifiers> | undefined {
  return find(lsp, Ipv4LspIdentifiers) ?? find(lsp, Ipv6LspIdentifiers);
}

export const isUp = (operational: Lsp['operational']): boolean =>
  operational === 'up' || operational === 'active';
