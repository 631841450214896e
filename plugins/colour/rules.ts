// What both sides of RFC 9863 have in common.
import {
  type ChildOf,
  type Element,
  find,
  hasFlag,
  is,
  PcepError,
  type Session,
  type Speaker,
  withFlag,
} from 'pcepkit';
import { type Association, associationsIn, ExtendedId, GlobalSource } from 'pcepkit/association';
import { bindingTlvs, policies, type PolicyEncoding } from 'pcepkit/policies';
import { SR_MPLS } from 'pcepkit/sr-mpls';
import { SR_POLICY, srPolicy } from 'pcepkit/sr-policy';
import { SRV6 } from 'pcepkit/srv6';
import { StatefulCapability } from 'pcepkit/stateful';
import { Colour, ColourCapability, ColourErrors } from './codecs.js';

export const PLUGIN = { id: 'colour' };

/** The association type of RFC 8745. */
const PATH_PROTECTION = 1;

export const protectionIn = (objects: readonly Element[]): Association[] =>
  associationsIn(objects).filter(({ type, remove }) => type === PATH_PROTECTION && !remove);

const nameOf = (object: Association): string =>
  [
    object.type,
    object.id,
    object.source,
    find(object, GlobalSource)?.source,
    find(object, ExtendedId)?.id,
  ].join('/');

/** RFC 8697 §6.1.4. */
export const isSameGroup = (a: Association, b: Association): boolean => nameOf(a) === nameOf(b);

/** RFC 9863 §2: where RFC 9862 is in use, the colour of an SR path is in its association. */
export const isSuperseded = (session: Session, setupType: number): boolean =>
  (setupType === SR_MPLS || setupType === SRV6) && session.negotiated(srPolicy);

/** The colour in the TLVs of an LSP object, unless an SR policy association among `objects` overrides it. */
export function colourIn(tlvs: readonly ChildOf<'lsp'>[], objects: readonly Element[]): number | undefined {
  const colour = find(tlvs, Colour)?.colour;
  return colour === undefined || associationsIn(objects).some(({ type }) => type === SR_POLICY)
    ? undefined
    : colour;
}

export function checkConsistent(colour: number | undefined, others: readonly (number | undefined)[]): void {
  const other = others.find((one) => one !== undefined && one !== colour);
  if (colour !== undefined && other !== undefined)
    throw new PcepError(ColourErrors.Inconsistent, `${colour} against ${other}`);
}

const encoding: PolicyEncoding = {
  name: 'colour',
  plugin: PLUGIN,
  rank: 10,
  detect: () => true,
  carries: ['bindingSid'],
  updatable: true,
  objection: ({ endpoint, destination }) =>
    endpoint !== destination && 'an end point other than the destination',
  write: (candidate) => ({
    objects: [],
    tlvs: [...bindingTlvs(candidate), Colour({ colour: candidate.colour })],
  }),
  read: ({ tlvs, objects }) => ({ colour: colourIn(tlvs, objects) }),
};

export function negotiateColour(speaker: Speaker): void {
  speaker.advertise((tlvs) => {
    tlvs[tlvs.findIndex((tlv) => is(tlv, StatefulCapability))] = withFlag(
      find(tlvs, StatefulCapability)!,
      ColourCapability,
    );
  });
  speaker.negotiate(({ peerOpen }) => hasFlag(find(peerOpen, StatefulCapability)!, ColourCapability));
  if (speaker.has(policies)) speaker.use(policies).define(encoding);
}
