/**
 * SR policies, whichever encoding a router understands. Other plugins add the encodings.
 * @module pcepkit/policies
 */
import { definePlugin } from 'pcepkit';
import { binding } from 'pcepkit/binding';
import { stateful } from 'pcepkit/stateful';
import { setUpPcc } from './pcc.js';
import { setUpPce } from './pce.js';

export { bindingTlvs, type PolicyElements, type PolicyEncoding, type PolicyEncodings } from './encodings.js';
export type { LocalPolicies, LocalPolicy } from './pcc.js';
export type { Policies, PolicyOptions } from './pce.js';
export type { NewPolicy } from './plan.js';
export {
  type Candidate,
  DEFAULT_PREFERENCE,
  type ExplicitNull,
  type Originator,
  type Policy,
  POLICY_FEATURES,
  type PolicyFeatures,
} from './policy.js';

/** Creates an SR policy with one call, and reads the policy of any LSP in one form. */
export const policies = definePlugin({
  name: 'policies',
  options: ['encoding', 'asn'],
  requires: [stateful, binding],
  pce: setUpPce,
  pcc: setUpPcc,
});
