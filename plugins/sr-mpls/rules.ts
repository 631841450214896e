// What both sides of RFC 8664 have in common: the capability, and the consistency of a list of segments.
import {
  type Declared,
  type Element,
  type ErrorDefinition,
  find,
  type Open,
  PcepError,
  type PcepObject,
  type Session,
  type Speaker,
} from 'pcepkit';
import { SetupTypeCapability, setupTypes } from 'pcepkit/setup-types';
import { SR_MPLS, SrCapability } from './codecs.js';
import { SrErrors } from './errors.js';
import type { Segment } from './segment.js';

/** Options of {@link srMpls}. */
export interface SrMplsOptions {
  /** PCC: the most labels that it can push, from 1 to 255. Default: no limit. */
  readonly msd?: number;
  /** PCC: whether it can find the SID for a segment that has only an NAI. Default false. */
  readonly resolvesNai?: boolean;
  /** Also put the capability directly in the OPEN object, for peers from before RFC 8664. Default false. */
  readonly legacyCapability?: boolean;
}

const PLUGIN = { id: 'sr-mpls' };

type Capability = ReturnType<typeof SrCapability>;

/**
 * The sub-TLV wins (RFC 8664 Appendix A). FRR with `sr-draft07` lists the setup type without one, and puts the
 * capability beside the list.
 */
export function capabilityIn(open: Open): Capability | undefined {
  return find(find(open, SetupTypeCapability), SrCapability) ?? find(open, SrCapability);
}

function advertisedDepth(session: Session): number {
  const capability = capabilityIn(session.role === 'pce' ? session.peerOpen : session.localOpen);
  return !capability || capability.unlimitedMsd ? Infinity : capability.msd;
}

/** The most SIDs that the PCC of this session can push. Infinity if it has no limit or SR is not in use. */
export function maxSidDepth(session: Session): number {
  return session.negotiated(PLUGIN) ? advertisedDepth(session) : Infinity;
}

export function negotiateSr(
  speaker: Speaker,
  capability: Capability,
  { legacyCapability }: SrMplsOptions,
): void {
  const types = speaker.use(setupTypes);
  const impliedBy = (open: Open): boolean => find(open, SrCapability) !== undefined;
  types.offer({ type: SR_MPLS, plugin: PLUGIN, capability, hop: { kind: 'sr-hop' }, impliedBy });
  if (legacyCapability) speaker.advertise((tlvs) => void tlvs.push(capability));
  speaker.negotiate((session) => {
    if (!types.shared(session).includes(SR_MPLS)) return false;
    if (!capabilityIn(session.peerOpen)) throw new PcepError(SrErrors.CapabilityMissing);
    if (advertisedDepth(session) === 0) throw new PcepError(SrErrors.ZeroMsd);
    return true;
  });
}

type Route = PcepObject & { readonly subobjects: readonly Element[] };

function segmentsIn(route: Route, segment: Declared<Element & Segment>): readonly (Element & Segment)[] {
  return route.subobjects.filter(({ kind }) => kind === segment.kind);
}

export function checkUnmixed(
  route: Route,
  segment: Declared<Element & Segment>,
  error: ErrorDefinition,
): void {
  const count = segmentsIn(route, segment).length;
  if (count && count < route.subobjects.length) throw new PcepError(error);
}

export function checkConsistent(route: Route, segment: Declared<Element & Segment>): void {
  const forms = segmentsIn(route, segment).map(({ label, index }) =>
    label !== undefined ? 0 : index !== undefined ? 1 : 2,
  );
  if (forms.some((form) => form !== forms[0])) throw new PcepError(SrErrors.InconsistentSids);
}

export const lacksSid = ({ label, index }: Segment): boolean => label === undefined && index === undefined;
