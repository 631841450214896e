// How two descriptions of one candidate path differ.
import { formatAddress, parseAddress, quote } from 'pcepkit';
import { POLICY_FEATURES, type Policy } from './policy.js';

const KEYS = ['colour', 'endpoint', ...POLICY_FEATURES] as const;

export type Key = (typeof KEYS)[number];

/** RFC 9862 §4.1 and §4.2: these stay as they are for the life of an LSP. */
export const IDENTITY: readonly Key[] = ['colour', 'endpoint', 'discriminator'];

/** An IPv6 address has many spellings. */
export function valueOf(policy: Policy, key: Key): unknown {
  const value = policy[key];
  const octets =
    (key === 'endpoint' || key === 'bindingSid') && typeof value === 'string' && parseAddress(value);
  return octets ? formatAddress(octets) : value;
}

export const changedKeys = (before: Policy, after: Policy): Key[] =>
  KEYS.filter((key) => valueOf(before, key) !== valueOf(after, key));

/** What was asked for and is not what the router reports, be it that the router reports nothing. */
export const unmetKeys = (asked: Policy, got: Policy): Key[] =>
  changedKeys(asked, got).filter(
    (key) =>
      asked[key] !== undefined && !(key === 'bindingSid' && asked[key] === 'any' && got[key] !== undefined),
  );

/** The first of `keys` for which the router reports another value, in words. */
export function contradiction(asked: Policy, got: Policy, keys: readonly Key[] = KEYS): string | undefined {
  const key = unmetKeys(asked, got).find((one) => keys.includes(one) && got[one] !== undefined);
  return key && `the ${key} ${quote(got[key])} in place of ${quote(asked[key])}`;
}
