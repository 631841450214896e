// What both sides of RFC 9862 have in common: the capability, and the TLVs that depend on its flags.
import { type Element, find, type PcepObject, type Session, type Speaker } from 'pcepkit';
import { type Association, association, ExtendedId } from 'pcepkit/association';
import { policies, type PolicyEncoding } from 'pcepkit/policies';
import { SR_MPLS } from 'pcepkit/sr-mpls';
import { SRV6 } from 'pcepkit/srv6';
import { stateful } from 'pcepkit/stateful';
import {
  CandidateId,
  CandidateName,
  CandidatePreference,
  ComputationPriority,
  ExplicitNullPolicy,
  Invalidation,
  PolicyName,
  SR_POLICY,
  SrPolicyCapability,
  SrPolicyErrors,
} from './codecs.js';
import { checkAssociation, colourAndEndpoint, policiesIn } from './identity.js';

/** Options of {@link srPolicy}. */
export interface SrPolicyOptions {
  /** PCC: offer RFC 9862. Every SR LSP must then be in a policy. Default false; a PCE always offers it. */
  readonly headEnd?: boolean;
  /** The E flag. On a PCC, `forwarding` must then push explicit nulls as told. Default: true on a PCE. */
  readonly explicitNull?: boolean;
  /** The I flag. On a PCC, `forwarding` must then drop as told. Default: true on a PCE. */
  readonly invalidation?: boolean;
}

export const PLUGIN = { id: 'sr-policy' };

const FLAG_OF: Readonly<Record<string, 'priority' | 'explicitNull' | 'invalidation'>> = {
  [ComputationPriority.kind]: 'priority',
  [ExplicitNullPolicy.kind]: 'explicitNull',
  [Invalidation.kind]: 'invalidation',
};

const SINGLE: readonly string[] = [
  ...Object.keys(FLAG_OF),
  ...[ExtendedId, PolicyName, CandidateId, CandidateName, CandidatePreference].map(({ kind }) => kind),
];

/** RFC 9862 §4.5 and §5: of each of its TLVs only the first counts, and only one may be sent. */
export const withoutRepeats = <Tlv extends Element>(tlvs: readonly Tlv[]): Tlv[] =>
  tlvs.filter((tlv) => !SINGLE.includes(tlv.kind) || tlvs.find(({ kind }) => kind === tlv.kind) === tlv);

/** The same for the SR policy association among `objects`. */
export function withoutRepeatsInPolicy(objects: readonly PcepObject[]): PcepObject[] {
  const [policy] = policiesIn(objects);
  return objects.map((one) =>
    one === policy ? ({ ...policy, tlvs: withoutRepeats<Element>(policy.tlvs) } as Association) : one,
  );
}

export const isSr = (setupType: number): boolean => setupType === SR_MPLS || setupType === SRV6;

/** Whether a TLV of the LSP object counts on this session (RFC 9862 §5.1). */
export function isAgreed({ kind }: Element, { localOpen, peerOpen }: Session): boolean {
  const flag = FLAG_OF[kind];
  return !flag || [localOpen, peerOpen].every((open) => find(open, SrPolicyCapability)?.[flag]);
}

export function negotiateSrPolicy(
  speaker: Speaker,
  options: SrPolicyOptions,
  encoding: PolicyEncoding,
): void {
  const { explicitNull = speaker.role === 'pce', invalidation = speaker.role === 'pce' } = options;
  const groups = speaker.use(association);
  groups.define({
    type: SR_POLICY,
    plugin: PLUGIN,
    check: checkAssociation,
    dynamic: true,
    honoured: true,
    unnegotiated: SrPolicyErrors.CapabilityMissing,
  });
  speaker.advertise(
    (tlvs) =>
      void tlvs.push(SrPolicyCapability({ stateless: true, priority: true, explicitNull, invalidation })),
  );
  speaker.negotiate(
    (session) => groups.isListed(session, SR_POLICY) && !!find(session.peerOpen, SrPolicyCapability),
  );
  speaker.use(stateful).inferDestination((objects) => {
    const endpoint = colourAndEndpoint(policiesIn(objects)[0])?.endpoint;
    return endpoint === '0.0.0.0' || endpoint === '::' ? undefined : endpoint;
  });
  if (speaker.has(policies)) speaker.use(policies).define(encoding);
}
