import { find, type Open, PcepError, quote, type Session, type Speaker } from 'pcepkit';
import { SpeakerEntityId, StatefulCapability } from './codecs.js';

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

export function requireCapability(session: Session, flag: 'update' | 'initiate'): void {
  if (!bothAllow(session, flag))
    throw new PcepError('not-negotiated', `the ${flag} capability was not negotiated with ${session.peer}`);
}
