// Intents that are candidate paths of SR policies.
import { checkKeys, type Pce, PcepError, quote, type Session } from 'pcepkit';
import { type Policies, policies, POLICY_FEATURES } from 'pcepkit/policies';
import { policyOf, type Wish } from './record.js';

export function policiesOf(pce: Pce): Policies {
  if (pce.has(policies)) return pce.use(policies);
  throw new PcepError('missing-plugin', 'an intent with a policy needs the policies plugin');
}

/** Throws for a policy that no router, or the one on `session`, could be given. */
export function checkPolicy(pce: Pce, wish: Wish, session?: Session): void {
  if (wish.policy === undefined) return;
  if (typeof wish.policy !== 'object' || !wish.policy)
    throw new PcepError('bad-value', `a policy is an object with a colour, not ${quote(wish.policy)}`);
  checkKeys('a policy', wish.policy, ['colour', 'endpoint', ...POLICY_FEATURES]);
  policiesOf(pce).check(policyOf(wish)!, session);
}

/** Whether the policy of `before` can become that of `after` with no new LSP. */
export function canKeepLsp(pce: Pce, before: Wish, after: Wish, session: Session | undefined): boolean {
  const [old, wanted] = [policyOf(before), policyOf(after)];
  return old && wanted ? policiesOf(pce).canUpdate(old, wanted, session) : old === wanted;
}
