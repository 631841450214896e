import { type ChildOf, find } from 'pcepkit';
import { associationObject } from 'pcepkit/association';
import { bindingTlvs, type Candidate, DEFAULT_PREFERENCE, type PolicyEncoding } from 'pcepkit/policies';
import { SRV6 } from 'pcepkit/srv6';
import {
  CandidateId,
  CandidateName,
  CandidatePreference,
  ComputationPriority,
  ExplicitNullPolicy,
  Invalidation,
  PolicyName,
  SR_POLICY,
} from './codecs.js';
import { colourAndEndpoint, extendedIdFor, policiesIn } from './identity.js';
import { isAgreed, PLUGIN } from './rules.js';

function signals({ priority, explicitNull, dropUponInvalid }: Candidate): ChildOf<'lsp'>[] {
  return [
    ...(priority === undefined ? [] : [ComputationPriority({ priority })]),
    ...(explicitNull === undefined ? [] : [ExplicitNullPolicy({ push: explicitNull })]),
    ...(dropUponInvalid === undefined ? [] : [Invalidation({ drop: dropUponInvalid })]),
  ];
}

export const encoding: PolicyEncoding = {
  name: 'sr-policy',
  plugin: PLUGIN,
  rank: 40,
  detect: () => true,
  carries: [
    'preference',
    'bindingSid',
    'policyName',
    'candidateName',
    'discriminator',
    'priority',
    'explicitNull',
    'dropUponInvalid',
  ],
  updatable: true,
  objection(candidate, session) {
    if (!candidate.colour) return 'colour 0';
    if (candidate.explicitNull && candidate.setupType === SRV6) return 'explicitNull for SRv6';
    const unagreed = session && signals(candidate).find((tlv) => !isAgreed(tlv, session));
    return unagreed && `${unagreed.kind}, whose flag was not negotiated`;
  },
  write(candidate) {
    const { colour, endpoint, headEnd, originator, discriminator, policyName, candidateName, preference } =
      candidate;
    const tlvs = [
      extendedIdFor(colour, endpoint),
      ...(policyName === undefined ? [] : [PolicyName({ name: policyName })]),
      CandidateId({ ...originator, discriminator }),
      ...(candidateName === undefined ? [] : [CandidateName({ name: candidateName })]),
      ...(preference === undefined ? [] : [CandidatePreference({ preference })]),
    ];
    return {
      objects: [associationObject({ type: SR_POLICY, id: 1, source: headEnd, tlvs })],
      tlvs: [...bindingTlvs(candidate), ...signals(candidate)],
    };
  },
  read({ objects, tlvs: all }, session) {
    const object = policiesIn(objects).find(({ remove }) => !remove);
    const identity = colourAndEndpoint(object);
    if (!identity) return undefined;
    const tlvs = all.filter((tlv) => !session || isAgreed(tlv, session));
    const id = find(object, CandidateId);
    const push = find(tlvs, ExplicitNullPolicy)?.push;
    return {
      ...identity,
      headEnd: object!.source,
      originator: id && { origin: id.origin, asn: id.asn, address: id.address },
      discriminator: id?.discriminator,
      preference: find(object, CandidatePreference)?.preference ?? DEFAULT_PREFERENCE,
      policyName: find(object, PolicyName)?.name,
      candidateName: find(object, CandidateName)?.name,
      priority: find(tlvs, ComputationPriority)?.priority,
      explicitNull: typeof push === 'string' ? push : undefined,
      dropUponInvalid: find(tlvs, Invalidation)?.drop,
      dropping: find(tlvs, Invalidation)?.dropping,
    };
  },
};
