// What both sides of RFC 9603 have in common: the capability, and the consistency of a list of segments.
import {
  type Element,
  type ErrorDefinition,
  find,
  findAll,
  type Open,
  PcepError,
  type Session,
  type Speaker,
} from 'pcepkit';
import { Ero, Rp } from 'pcepkit/paths';
import { SetupTypeCapability, setupTypeOf, setupTypes } from 'pcepkit/setup-types';
import { Srp } from 'pcepkit/stateful';
import { SRV6, Srv6Capability, Srv6Hop } from './codecs.js';
import { Srv6Errors } from './errors.js';
import { checkSidStructure, type Srv6Segment } from './segment.js';

export const PLUGIN = { id: 'srv6' };

type Capability = ReturnType<typeof Srv6Capability>;

export const capabilityIn = (open: Open): Capability | undefined =>
  find(find(open, SetupTypeCapability), Srv6Capability);

/** The most SIDs that the PCC of this session says that it can impose. Infinity if it does not say. */
export function maxSrv6Depth(session: Session): number {
  const { msds = [] } = capabilityIn(session.role === 'pce' ? session.peerOpen : session.localOpen) ?? {};
  // One SID needs no segment routing header.
  return Math.max(1, msds.find(({ type }) => type === 'encapsulation')?.value ?? Infinity);
}

export function checkSegments(
  all: readonly Element[],
  segments: readonly Srv6Segment[],
  mixed: ErrorDefinition,
): void {
  if (segments.length && segments.length < all.length) throw new PcepError(mixed);
  for (const { structure } of segments) if (structure) checkSidStructure(structure);
}

export function negotiateSrv6(speaker: Speaker, capability: Capability): void {
  const types = speaker.use(setupTypes);
  types.offer({ type: SRV6, plugin: PLUGIN, capability, hop: Srv6Hop });
  speaker.negotiate((session) => {
    if (!types.shared(session).includes(SRV6)) return false;
    if (!capabilityIn(session.peerOpen)) throw new PcepError(Srv6Errors.CapabilityMissing);
    return true;
  });
  speaker.check(Ero, (ero, _, group) => {
    const segments = findAll(ero, Srv6Hop);
    const request = find(group, Srp) ?? find(group, Rp);
    if (segments.length && request && setupTypeOf(request) !== SRV6)
      throw new PcepError(Srv6Errors.NotNegotiated, `the setup type is ${setupTypeOf(request)}`);
    checkSegments(ero.subobjects, segments, Srv6Errors.MixedEro);
  });
}
