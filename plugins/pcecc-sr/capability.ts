import {
  type ChildOf,
  find,
  findAll,
  hasFlag,
  type Open,
  PcepError,
  quote,
  type Speaker,
  withFlag,
} from 'pcepkit';
import { LocalIpv4RouterId, LocalIpv6RouterId, NodeAttributesTlv } from 'pcepkit/ls';
import { PCECC, pceccCapabilityIn } from 'pcepkit/pcecc';
import { SetupTypeCapability, setupTypes } from 'pcepkit/setup-types';
import { SR_MPLS, SrCapability } from 'pcepkit/sr-mpls';
import { PceccSrErrors, PceccSrFlag } from './codecs.js';

export const PLUGIN = { id: 'pcecc-sr' };

function setsFlag(open: Open): boolean {
  const capability = pceccCapabilityIn(open);
  return !!capability && hasFlag(capability, PceccSrFlag);
}

/** §5.3. */
function check(open: Open): void {
  const types = find(open, SetupTypeCapability);
  if (setsFlag(open) && !(types!.setupTypes.includes(SR_MPLS) && find(types, SrCapability)))
    throw new PcepError(PceccSrErrors.SrNotAdvertised);
}

export function negotiatePceccSr(speaker: Speaker, setupType: number): void {
  if ((setupType & 0xff) !== setupType || setupType <= PCECC)
    throw new PcepError('bad-option', `setupType must be from 3 to 255, not ${quote(setupType)}`);
  speaker.use(setupTypes).offer({ type: setupType, plugin: PLUGIN, check });
  speaker.advertise((tlvs: ChildOf<'open'>[]) => {
    const offer = find(tlvs, SetupTypeCapability)!;
    const capability = pceccCapabilityIn(tlvs);
    tlvs[tlvs.indexOf(offer)] = SetupTypeCapability({
      setupTypes: offer.setupTypes.filter((type) => capability || type !== setupType),
      tlvs: offer.tlvs.map((tlv) => (tlv === capability ? withFlag(capability, PceccSrFlag) : tlv)),
    });
  });
  speaker.negotiate(({ peerOpen }) => setsFlag(peerOpen));
}

/** The router IDs that a PCC gives in its Open (§5.4), those of IPv4 first. */
export function routerIdsIn(open: Open): string[] {
  if (!find(open, NodeAttributesTlv)) return [];
  const attributes = findAll(open, NodeAttributesTlv).flatMap(({ tlvs }) => tlvs);
  return [...findAll(attributes, LocalIpv4RouterId), ...findAll(attributes, LocalIpv6RouterId)].flatMap(
    ({ value }) => value ?? [],
  );
}
