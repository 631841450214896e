// The objects of a candidate path (§3.4.1, §4.3).
import { BaseErrors, find, parseAddress, PcepError, type PcepObject, type Session, toHex } from 'pcepkit';
import {
  type Association,
  AssociationErrors,
  associationObject,
  type AssociationRules,
  associationsIn,
} from 'pcepkit/association';
import { isLeaves, leafObjects } from 'pcepkit/p2mp';
import { Ero } from 'pcepkit/paths';
import { PCECC } from 'pcepkit/pcecc';
import { setupTypeTlvs } from 'pcepkit/setup-types';
import { Lsp, Srp } from 'pcepkit/stateful';
import { S2ls } from 'pcepkit/stateful-p2mp';
import { TreeCandidateId, TreePolicyId, TreePreference } from './codecs.js';
import { instanceIn, type InstanceId, isZero } from './identity.js';

export const DEFAULT_PREFERENCE = 100;

/** What tells the candidate paths of a policy apart, and ranks them (RFC 9256 §2.9). */
export interface Rank {
  readonly preference: number;
  readonly origin: ReturnType<typeof TreeCandidateId>['origin'];
  readonly asn: number;
  /** Of the originator. */
  readonly address: string;
  readonly discriminator: number;
}

const ORIGINS = { pcep: 10, bgp: 20, configuration: 30 };
const originOf = ({ origin }: Rank): number => (typeof origin === 'number' ? origin : ORIGINS[origin]);
const addressOf = ({ address }: Rank): string =>
  toHex(parseAddress(address.split('%')[0]!)!).padStart(32, '0');

const byIdentity = (a: Rank, b: Rank): number =>
  originOf(b) - originOf(a) ||
  a.asn - b.asn ||
  addressOf(a).localeCompare(addressOf(b)) ||
  b.discriminator - a.discriminator;

/** The best first. */
export const byRank = (a: Rank, b: Rank): number => b.preference - a.preference || byIdentity(a, b);
export const sameIdentity = (a: Rank, b: Rank): boolean => !byIdentity(a, b);

/** The draft calls two TLVs mandatory, and names no error for their absence. */
export function checkAssociation(object: Association): void {
  if (!find(object, TreePolicyId) || !find(object, TreeCandidateId))
    throw new PcepError(BaseErrors.MalformedObject, 'an SR P2MP association needs POL-ID and CPATH-ID');
}

/** The rank in the association of a message, if it has one. Of each TLV, the first counts. */
export function rankIn(
  objects: readonly PcepObject[],
  type: number,
  rules: AssociationRules,
  session: Session,
): Rank | undefined {
  const all = associationsIn(objects);
  for (const object of all) rules.check(object, session);
  const [object, second] = all.filter((one) => one.type === type && !one.remove);
  if (!object) return undefined;
  if (second) throw new PcepError(AssociationErrors.CannotJoin, 'a candidate path is in one policy');
  const [policy, instance] = [find(object, TreePolicyId)!, instanceIn(objects)!];
  if (!isZero(instance) && (policy.root !== instance.root || policy.treeId !== instance.treeId))
    throw new PcepError(AssociationErrors.Mismatch, 'POL-ID and POLICY-ID name different trees');
  const { origin, asn, address, discriminator } = find(object, TreeCandidateId)!;
  const { preference = DEFAULT_PREFERENCE } = find(object, TreePreference) ?? {};
  return { preference, origin, asn, address, discriminator };
}

export function associationFor(
  type: number,
  { root, treeId }: InstanceId,
  rank: Rank,
  active = false,
): Association {
  const { preference, ...identity } = rank;
  const tlvs = [
    TreePolicyId({ root, treeId }),
    TreeCandidateId({ ...identity, active }),
    TreePreference({ preference }),
  ];
  return associationObject({ type, id: 1, source: root, tlvs });
}

/** §3.4.3: always the whole list. */
export const allLeaves = (root: string, leaves: readonly string[]): PcepObject[] =>
  leafObjects({ leafType: 'replace', source: root, leaves });

/** What is left of a candidate path's objects are its constraints. */
export const constraintsIn = (objects: readonly PcepObject[]): PcepObject[] =>
  objects.filter(
    (object) =>
      ![Srp, Lsp, S2ls, Ero].some(({ kind }) => kind === object.kind) &&
      !isLeaves(object) &&
      !associationsIn([object]).length,
  );

export const srpFor = (srpId: number, remove = false): Srp =>
  Srp({ srpId, remove, tlvs: setupTypeTlvs(PCECC) });
