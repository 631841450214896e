/**
 * Path setup types (RFC 8408).
 * @module pcepkit/setup-types
 */
import { definePlugin } from 'pcepkit';
import { PathSetupType, SetupTypeCapability, SetupTypeErrors } from './codecs.js';
import { negotiateSetupTypes } from './negotiation.js';

export * from './codecs.js';
export type { SetupTypeOffer, SetupTypes, SetupTypesOptions } from './negotiation.js';

/** Agrees with each peer on the ways to set up a path. */
export const setupTypes = definePlugin({
  name: 'setup-types',
  options: ['rsvp'],
  codecs: [PathSetupType, SetupTypeCapability, ...Object.values(SetupTypeErrors)],
  pce: negotiateSetupTypes,
  pcc: negotiateSetupTypes,
});
