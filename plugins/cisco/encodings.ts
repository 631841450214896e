import { find, isIpv6 } from 'pcepkit';
import { AssociationTypes } from 'pcepkit/association';
import type { Candidate, PolicyElements, PolicyEncoding } from 'pcepkit/policies';
import { SR_MPLS } from 'pcepkit/sr-mpls';
import { vendorBodies, VendorObject } from 'pcepkit/vendor';
import { bindingLabelIn, CiscoBinding, CiscoColour, CiscoInformation, CiscoPreference } from './codecs.js';

export const PLUGIN = { id: 'cisco' };

/** The association type by which a Cisco router is known in its Open. */
export const CISCO_MARK = 20;

function objection({ endpoint, destination, bindingSid }: Candidate): string | undefined {
  if (endpoint !== destination) return 'an end point other than the destination';
  return typeof bindingSid === 'string' ? 'a binding SID other than a given label' : undefined;
}

function write({ colour, preference, bindingSid }: Candidate, mandatory: boolean): PolicyElements {
  const tlvs = [
    CiscoColour({ colour }),
    ...(preference === undefined ? [] : [CiscoPreference({ preference })]),
  ];
  return {
    objects: [VendorObject({ mandatory, body: CiscoInformation({ tlvs }) })],
    tlvs: bindingSid === undefined ? [] : [CiscoBinding({ label: bindingSid as number })],
  };
}

export const ciscoEncoding: PolicyEncoding = {
  name: 'cisco',
  plugin: PLUGIN,
  rank: 20,
  detect: ({ peerOpen }) => !!find(peerOpen, AssociationTypes)?.types.includes(CISCO_MARK),
  carries: ['preference', 'bindingSid'],
  objection,
  write: (candidate) => write(candidate, false),
  read({ objects, tlvs }) {
    const all = vendorBodies(objects, CiscoInformation).flatMap((body) => body.tlvs);
    return {
      colour: find(all, CiscoColour)?.colour,
      preference: find(all, CiscoPreference)?.preference,
      bindingSid: bindingLabelIn(tlvs),
    };
  },
};

/** FRR 8.4 crashes on a name of 24 octets, garbles one of 56, and cuts one of more than 63. */
const harmsFrr = (octets: number): boolean => octets === 24 || octets === 56 || octets > 63;

/**
 * The part of Cisco's encoding that FRR implements, and the last resort, since FRR's Open does not give it away.
 * The P flag makes any other router that lacks it refuse the request, and not create a path without a colour.
 */
export const frrEncoding: PolicyEncoding = {
  name: 'frr',
  plugin: PLUGIN,
  rank: 0,
  detect: () => true,
  carries: ['bindingSid'],
  objection(candidate) {
    const octets = new TextEncoder().encode(candidate.name).length;
    if (isIpv6(candidate.endpoint)) return 'an IPv6 end point';
    if (candidate.setupType !== SR_MPLS) return 'SRv6';
    return harmsFrr(octets) ? `a name of ${octets} octets` : objection(candidate);
  },
  write: (candidate) => write(candidate, true),
  read: () => undefined,
};
