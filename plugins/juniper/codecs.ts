import { defineTlv, ipv4, u32 } from 'pcepkit';
import { Ipv4Association } from 'pcepkit/association';
import { candidateIdFields } from 'pcepkit/sr-policy';

/** The association type of Juniper's SR policies. Its ID is always 0, and its source the head end. */
export const JUNIPER_POLICY = 65505;

/** What identifies the policy. */
export const JuniperPolicyId = defineTlv('juniper-policy-id', {
  type: 65507,
  in: [Ipv4Association],
  fields: { colour: u32, endpoint: ipv4 },
});

/** What identifies the candidate path. */
export const JuniperCandidateId = defineTlv('juniper-candidate-id', {
  type: 65508,
  in: [Ipv4Association],
  fields: candidateIdFields,
});

/** The preference of the candidate path. */
export const JuniperPreference = defineTlv('juniper-preference', {
  type: 65509,
  in: [Ipv4Association],
  fields: { preference: u32 },
});
