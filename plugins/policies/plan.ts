import { checkKeys, isIpv6, type Pce, PcepError, quote, type Session } from 'pcepkit';
import { compute } from 'pcepkit/compute';
import { ATTRIBUTE_KEYS, type Hop } from 'pcepkit/paths';
import { setupTypes } from 'pcepkit/setup-types';
import { SR_MPLS } from 'pcepkit/sr-mpls';
import type { LspUpdate, NewLsp } from 'pcepkit/stateful';
import type { PolicyElements } from './encodings.js';
import { type Candidate, checkPolicy, POLICY_FEATURES, type PolicyFeatures } from './policy.js';

/** A candidate path of an SR policy, for a PCC to create. Without `hops`, the best path is computed. */
export interface NewPolicy extends LspUpdate, PolicyFeatures {
  /** Of the LSP. */
  readonly name: string;
  readonly colour: number;
  readonly endpoint: string;
  /** Where the path ends. Default: the end point. */
  readonly destination?: string;
  /** The head end. Default: the PCC's router ID in the topology, or else the address of its session. */
  readonly source?: string;
  /** Default: the one that `hops` belong to, or else SR-MPLS. */
  readonly setupType?: number;
}

const OWN_KEYS = ['colour', 'endpoint', ...POLICY_FEATURES] as const;

/** The rest of `given`. */
export const without = <T extends object, Key extends string>(given: T, keys: readonly Key[]): Omit<T, Key> =>
  Object.fromEntries(Object.entries(given).filter(([key]) => !keys.includes(key as Key))) as Omit<T, Key>;

/** What a policy says of its LSP. */
export const lspPart = <T extends object>(policy: T): Omit<T, (typeof OWN_KEYS)[number]> =>
  without(policy, OWN_KEYS);

const specified = (address: string | undefined): string | undefined =>
  address === '0.0.0.0' || address === '::' ? undefined : address;

/** Throws for a request that no router could be given. */
export function checkRequest(policy: NewPolicy): void {
  const ofLsp = ['name', 'source', 'destination', 'setupType', 'hops', 'administrative', 'tlvs'] as const;
  checkKeys('a policy', policy, [...OWN_KEYS, ...ofLsp, ...ATTRIBUTE_KEYS]);
  checkPolicy({ ...policy, headEnd: policy.source });
}

/** A request, cut into the policy and the LSP that is to have it. */
export interface Plan {
  readonly candidate: Omit<Candidate, 'discriminator'> & PolicyFeatures;
  readonly lsp: Omit<NewLsp, 'hops'> & LspUpdate;
}

/** `asn` is ours, as the originator. */
export function planPolicy(pce: Pce, session: Session, policy: NewPolicy, asn: number): Plan {
  checkRequest(policy);
  const { name, hops, endpoint, destination = endpoint } = policy;
  const { setupType = hops?.length ? pce.use(setupTypes).of(hops) : SR_MPLS } = policy;
  const node = pce.has(compute) ? pce.use(compute).nodeOf(session) : undefined;
  const headEnd = specified(policy.source) ?? node?.routerId ?? session.address;
  const originator = { origin: 'pcep', asn, address: session.localAddress } as const;
  // END-POINTS has one family. Without a source, the PCC chooses its own.
  const source = isIpv6(headEnd) === isIpv6(destination) ? headEnd : undefined;
  return {
    candidate: { ...policy, headEnd, destination, setupType, originator },
    lsp: { ...lspPart(policy), name, source, destination, setupType },
  };
}

export function computeHops(pce: Pce, session: Session, lsp: Plan['lsp']): readonly Hop[] {
  if (!pce.has(compute))
    throw new PcepError('missing-plugin', `policy ${quote(lsp.name)} needs hops, or the compute plugin`);
  const outcome = pce
    .use(compute)
    .route({ ...without(lsp, ['name', 'hops', 'administrative', 'tlvs']), session });
  if (outcome.found && outcome.hops.length) return outcome.hops;
  throw new PcepError(
    'bad-state',
    `policy ${quote(lsp.name)}: ${outcome.found ? 'it ends where it starts' : outcome.message}`,
  );
}

/** `change` with the elements of a policy. */
export const withPolicy = <T extends LspUpdate>(change: T, { objects, tlvs }: PolicyElements): T => ({
  ...change,
  objects: [...(change.objects ?? []), ...objects],
  tlvs: [...tlvs, ...(change.tlvs ?? [])],
});
