import { find, isIpv6 } from 'pcepkit';
import { associationsIn, AssociationTypes, Ipv4Association } from 'pcepkit/association';
import { bindingTlvs, type PolicyEncoding } from 'pcepkit/policies';
import { SR_MPLS } from 'pcepkit/sr-mpls';
import { JUNIPER_POLICY, JuniperCandidateId, JuniperPolicyId, JuniperPreference } from './codecs.js';

export const PLUGIN = { id: 'juniper' };

export const encoding: PolicyEncoding = {
  name: 'juniper',
  plugin: PLUGIN,
  rank: 30,
  detect: ({ peerOpen }) => !!find(peerOpen, AssociationTypes)?.types.includes(JUNIPER_POLICY),
  carries: ['preference', 'bindingSid', 'discriminator'],
  objection({ headEnd, endpoint, destination, setupType }) {
    const address = [headEnd, endpoint, destination].find(isIpv6);
    return address ? `the IPv6 address ${address}` : setupType !== SR_MPLS && 'SRv6';
  },
  write(candidate) {
    const { colour, endpoint, headEnd, originator, discriminator, preference } = candidate;
    const tlvs = [
      JuniperPolicyId({ colour, endpoint }),
      JuniperCandidateId({ ...originator, discriminator }),
      ...(preference === undefined ? [] : [JuniperPreference({ preference })]),
    ];
    return {
      objects: [Ipv4Association({ type: JUNIPER_POLICY, id: 0, source: headEnd, tlvs })],
      tlvs: bindingTlvs(candidate),
    };
  },
  read({ objects }) {
    const object = associationsIn(objects).find(({ type, remove }) => type === JUNIPER_POLICY && !remove);
    const [policy, id] = [find(object, JuniperPolicyId), find(object, JuniperCandidateId)];
    return (
      policy && {
        colour: policy.colour,
        endpoint: policy.endpoint,
        headEnd: object!.source,
        originator: id && { origin: id.origin, asn: id.asn, address: id.address },
        discriminator: id?.discriminator,
        preference: find(object, JuniperPreference)?.preference,
      }
    );
  },
};
