// What identifies a policy and a candidate path, and the rules that hold them still (RFC 9862 §4).
import { type Element, find, formatAddress, parseAddress, PcepError, toHex } from 'pcepkit';
import {
  type Association,
  AssociationErrors,
  associationsIn,
  ExtendedId,
  GlobalSource,
} from 'pcepkit/association';
import { CandidateId, SR_POLICY, SrPolicyErrors as Errors } from './codecs.js';

export const policiesIn = (objects: readonly Element[]): Association[] =>
  associationsIn(objects).filter(({ type }) => type === SR_POLICY);

export function extendedIdFor(colour: number, endpoint: string): ReturnType<typeof ExtendedId> {
  const id = Uint8Array.of(0, 0, 0, 0, ...parseAddress(endpoint)!);
  new DataView(id.buffer).setUint32(0, colour);
  return ExtendedId({ id });
}

export function colourAndEndpoint(
  object: Association | undefined,
): { colour: number; endpoint: string } | undefined {
  const id = find(object, ExtendedId)?.id;
  if (id?.length !== 8 && id?.length !== 20) return undefined;
  return {
    colour: new DataView(id.buffer, id.byteOffset).getUint32(0),
    endpoint: formatAddress(id.subarray(4)),
  };
}

export function checkAssociation(object: Association): void {
  if (!find(object, ExtendedId)) throw new PcepError(Errors.TlvMissing, 'the extended association ID');
  if (!find(object, CandidateId)) throw new PcepError(Errors.TlvMissing, 'SRPOLICY-CPATH-ID');
  if (object.id !== 1)
    throw new PcepError(Errors.PolicyMismatch, `the association ID is ${object.id}, not 1`);
  if (!colourAndEndpoint(object)?.colour)
    throw new PcepError(Errors.PolicyMismatch, 'it needs a colour above 0 and an end point');
}

const policyKey = (object: Association): string =>
  `${object.source} ${find(object, GlobalSource)?.source} ${toHex(find(object, ExtendedId)?.id ?? new Uint8Array(0))}`;

function candidateKey(object: Association): string {
  const { origin, asn, address, discriminator } = find(object, CandidateId) ?? {};
  return `${origin} ${asn} ${address} ${discriminator}`;
}

export function checkSingle(given: readonly Association[]): void {
  if (given.length > 1)
    throw new PcepError(AssociationErrors.CannotJoin, 'an LSP can be in only one SR policy');
}

/** `given` are a message's associations for an LSP that has `present`; `others` gives those of the other LSPs. */
export function checkMembership(
  given: readonly Association[],
  present: Association | undefined,
  others: (object: Association) => Iterable<Association>,
): void {
  checkSingle(given.filter(({ remove }) => !remove));
  for (const object of given) {
    if (object.remove) throw new PcepError(Errors.PolicyMismatch, 'a candidate path cannot leave its policy');
    checkAssociation(object);
    if (present && policyKey(present) !== policyKey(object)) throw new PcepError(Errors.PolicyMismatch);
    const clashes = (other: Association): boolean =>
      policyKey(other) === policyKey(object) && candidateKey(other) === candidateKey(object);
    if (present ? !clashes(present) : [...others(object)].some(clashes))
      throw new PcepError(Errors.CandidateMismatch, candidateKey(object));
  }
}
