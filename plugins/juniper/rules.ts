import { find, isIpv6, PcepError, type Speaker } from 'pcepkit';
import { type Association, association, AssociationErrors } from 'pcepkit/association';
import { policies } from 'pcepkit/policies';
import { JUNIPER_POLICY, JuniperPolicyId } from './codecs.js';
import { encoding, PLUGIN } from './encoding.js';

/** Options of {@link juniper}. */
export interface JuniperOptions {
  /** PCC: speak this encoding and list it in the Open, so that a PCE takes us for a Juniper router. Default false. */
  readonly headEnd?: boolean;
}

function check(object: Association): void {
  if (isIpv6(object.source) || !find(object, JuniperPolicyId))
    throw new PcepError(
      AssociationErrors.CannotJoin,
      'a Juniper policy needs an IPv4 head end, a colour and an end point',
    );
}

function identify(object: Association): string {
  const { colour, endpoint } = find(object, JuniperPolicyId) ?? {};
  return `${colour} ${endpoint}`;
}

export function speakJuniper(speaker: Speaker, { headEnd }: JuniperOptions): void {
  speaker
    .use(association)
    .define({ type: JUNIPER_POLICY, plugin: PLUGIN, check, identify, dynamic: true, honoured: true });
  if (speaker.has(policies)) speaker.use(policies).define(encoding);
  if (speaker.role === 'pcc' && !headEnd) speaker.withhold(() => [PLUGIN.id]);
}
