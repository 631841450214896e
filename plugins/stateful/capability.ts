import { find, PcepError, type Session, type Speaker } from 'pcepkit';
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
  /** Whether a PCE may create LSPs. Default: as `update`. */
  readonly initiate?: boolean;
  /** The name that we give ourselves in our Open. */
  readonly speakerId?: string;
}

export function negotiateStateful(
  speaker: Speaker,
  { update = true, initiate = update, speakerId }: CapabilityOptions,
): void {
  speaker.advertise((tlvs) => {
    tlvs.push(StatefulCapability({ update, initiate }));
    if (speakerId) tlvs.push(SpeakerEntityId({ id: speakerId }));
  });
  speaker.negotiate((session) => find(session.peerOpen, StatefulCapability) !== undefined);
  speaker.identify((open) => find(open, SpeakerEntityId)?.id || undefined);
}

export function bothAllow(session: Session, flag: 'update' | 'initiate'): boolean {
  return (
    !!find(session.localOpen, StatefulCapability)?.[flag] &&
    !!find(session.peerOpen, StatefulCapability)?.[flag]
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
