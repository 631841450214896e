/**
 * Juniper's SR policy association from before RFC 9862.
 * @module pcepkit/juniper
 */
import { definePlugin } from 'pcepkit';
import { association } from 'pcepkit/association';
import { stateful } from 'pcepkit/stateful';
import { JuniperCandidateId, JuniperPolicyId, JuniperPreference } from './codecs.js';
import { speakJuniper } from './rules.js';

export * from './codecs.js';
export type { JuniperOptions } from './rules.js';

/** Keeps each such policy as an association group. With `policies`, it adds the encoding `juniper`. */
export const juniper = definePlugin({
  name: 'juniper',
  options: ['headEnd'],
  requires: [association, stateful],
  codecs: [JuniperPolicyId, JuniperCandidateId, JuniperPreference],
  pce: speakJuniper,
  pcc: speakJuniper,
});
