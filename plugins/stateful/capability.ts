import { find, type Open, PcepError, quote, type Session, type Speaker } from 'pcepkit';
import type { Hop } from 'pcepkit/paths';
import { RSVP_TE, type SetupTypes } from 'pcepkit/setup-types';
import {
  Ipv4LspIdentifiers,
  Ipv6LspIdentifiers,
  type Lsp,
  SpeakerEntityId,
  StatefulCapability,
} from './codecs.js';

/** Options of {@link stateful} on both sides. */
export interface CapabilityOptions {
  /** Whether a PCE may update delegated LSPs. Default true. */
  readonly update?: boolean;
  /** Whether a PCE may create LSPs. Default true; it needs `update`. */
  readonly initiate?: boolean;
  /** The name that we give ourselves in our Open. */
  readonly speakerId?: string;
}

export function negotiateStateful(
  speaker: Speaker,
  { update = true, initiate = true, speakerId }: CapabilityOptions,
): void {
  speaker.advertise((tlvs) => {
    tlvs.push(StatefulCapability({ update, initiate: update && initiate }));
    if (speakerId) tlvs.push(SpeakerEntityId({ id: speakerId }));
  });
  speaker.negotiate((session) => find(session.peerOpen, StatefulCapability) !== undefined);
  speaker.identify((open) => find(open, SpeakerEntityId)?.id || undefined);
}

/** An initiated LSP is delegated from the start, so the I flag is of no use without the U flag. */
export function bothAllow(session: Session, flag: 'update' | 'initiate'): boolean {
  const allows = (open: Open): boolean => {
    const capability = find(open, StatefulCapability);
    return !!capability?.update && capability[flag];
  };
  return allows(session.localOpen) && allows(session.peerOpen);
}

/** Refuses a time or a count that is negative or no number. */
export function checkLimits(limits: Readonly<Record<string, number>>): void {
  for (const [name, value] of Object.entries(limits))
    if (!(value >= 0)) throw new PcepError('bad-option', `${name} must be 0 or more, not ${quote(value)}`);
}

/**
 * Refuses hops of the wrong kind for an LSP. Setup types may borrow each other's subobjects, so only RSVP-TE
 * and the kind that the LSP already uses tell what is wrong.
 */
export function checkHops(
  types: SetupTypes,
  lsp: { readonly name: string; readonly setupType: number; readonly hops: readonly Hop[] },
  hops: readonly Hop[],
): void {
  const type = types.of(hops);
  if (!hops.length || type === lsp.setupType) return;
  if (lsp.setupType !== RSVP_TE && (!lsp.hops.length || type === types.of(lsp.hops))) return;
  throw new PcepError(
    'bad-value',
    `these hops belong to setup type ${type}, but ${quote(lsp.name)} has ${lsp.setupType}`,
  );
}

export function requireCapability(session: Session, flag: 'update' | 'initiate'): void {
  if (!bothAllow(session, flag))
    throw new PcepError('not-negotiated', `the ${flag} capability was not negotiated with ${session.peer}`);
}

export function identifiersOf(
  lsp: Lsp,
): ReturnType<typeof Ipv4LspIdentifiers | typeof Ipv6LspIdentifiers> | undefined {
  return find(lsp, Ipv4LspIdentifiers) ?? find(lsp, Ipv6LspIdentifiers);
}

export const isUp = (operational: Lsp['operational']): boolean =>
  operational === 'up' || operational === 'active';
export const MAX_PLSP_ID = 0xffffe;
