import { definePlugin } from 'pcepkit';
import { stateful } from 'pcepkit/stateful';
import { vendor } from 'pcepkit/vendor';
import { AcmeCapability, Customer, NoReach, Reach } from './codecs.js';
import { setUpPce } from './pce.js';

export * from './codecs.js';
export type { Accounts } from './pce.js';

/** Keeps paths within the reach of Acme's optics, and counts each customer's LSPs. */
export const acme = definePlugin({
  name: 'acme',
  // It is in use only with peers that negotiate these too.
  requires: [stateful, vendor],
  codecs: [AcmeCapability, Customer, Reach, NoReach],
  capability: AcmeCapability(),
  pce: setUpPce,
});
