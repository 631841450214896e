import { type ChildOf, find, type Open, PcepError, type Session, type Speaker } from 'pcepkit';
import { SetupTypeCapability, setupTypes } from 'pcepkit/setup-types';
import { StatefulCapability } from 'pcepkit/stateful';
import { PCECC, PceccCapability } from './codecs.js';
import { PceccErrors } from './errors.js';

const PLUGIN = { id: 'pcecc' };

/** The PCECC capability of an Open. It counts only beside setup type 2 (RFC 9050 §5.4). */
export function pceccCapabilityIn(
  open: Open | readonly ChildOf<'open'>[],
): ReturnType<typeof PceccCapability> | undefined {
  const types = find(open, SetupTypeCapability);
  return types?.setupTypes.includes(PCECC) ? find(types, PceccCapability) : undefined;
}

/** Whether both ends set the L flag. */
export const takesLabels = (session: Session): boolean =>
  session.negotiated(PLUGIN) && !!pceccCapabilityIn(session.peerOpen)?.labels;

export function requireLabels(session: Session): void {
  if (!takesLabels(session)) throw new PcepError(PceccErrors.NotNegotiated, 'the L flag is not set');
}

function check(open: Open): void {
  if (!find(open, SetupTypeCapability)?.setupTypes.includes(PCECC)) return;
  if (!pceccCapabilityIn(open)) throw new PcepError(PceccErrors.CapabilityMissing);
  if (!find(open, StatefulCapability)?.initiate) throw new PcepError(PceccErrors.NotStateful);
}

export function negotiatePcecc(speaker: Speaker): void {
  const types = speaker.use(setupTypes);
  types.offer({
    type: PCECC,
    plugin: PLUGIN,
    capability: PceccCapability({ labels: true }),
    check,
    unnegotiated: PceccErrors.NotNegotiated,
  });
  // Without our own I flag, the offer would cost us the session.
  speaker.advertise((tlvs) => {
    if (find(tlvs, StatefulCapability)?.initiate) return;
    const offer = find(tlvs, SetupTypeCapability)!;
    tlvs[tlvs.indexOf(offer)] = SetupTypeCapability({
      setupTypes: offer.setupTypes.filter((type) => type !== PCECC),
      tlvs: offer.tlvs.filter(({ kind }) => kind !== PceccCapability.kind),
    });
  });
  speaker.negotiate((session) => types.shared(session).includes(PCECC));
}
