/**
 * The SR policy association and its signalling (RFC 9862).
 * @module pcepkit/sr-policy
 */
import { definePlugin } from 'pcepkit';
import { association } from 'pcepkit/association';
import { stateful } from 'pcepkit/stateful';
import {
  CandidateId,
  CandidateName,
  CandidatePreference,
  ComputationPriority,
  ExplicitNullPolicy,
  Invalidation,
  PolicyName,
  SrPolicyCapability,
  SrPolicyErrors,
} from './codecs.js';
import { setUpPcc } from './pcc.js';
import { setUpPce } from './pce.js';

export * from './codecs.js';
export type { SrPolicyOptions } from './rules.js';

/** Makes each SR LSP a candidate path of a policy. With `policies`, it adds the encoding `sr-policy`. */
export const srPolicy = definePlugin({
  name: 'sr-policy',
  options: ['headEnd', 'explicitNull', 'invalidation'],
  requires: [association, stateful],
  codecs: [
    PolicyName,
    CandidateId,
    CandidateName,
    CandidatePreference,
    ComputationPriority,
    ExplicitNullPolicy,
    Invalidation,
    SrPolicyCapability,
    ...Object.values(SrPolicyErrors),
  ],
  pce: setUpPce,
  pcc: setUpPcc,
});
