/**
 * Stateful point-to-multipoint LSPs (RFC 8623).
 * @module pcepkit/stateful-p2mp
 */
import { definePlugin } from 'pcepkit';
import { p2mp } from 'pcepkit/p2mp';
import { stateful } from 'pcepkit/stateful';
import * as codecs from './codecs.js';
import { StatefulP2mpErrors } from './errors.js';
import { P2mpInitiation, P2mpReport, P2mpUpdate } from './groups.js';
import { setUpPcc } from './pcc.js';
import { setUpPce } from './pce.js';

export { bothSet, offerTrees } from './capability.js';
export * from './codecs.js';
export { StatefulP2mpErrors } from './errors.js';
export { lspSeries, P2mpInitiation, P2mpReport, P2mpUpdate } from './groups.js';
export type { ReportedTree, ReportedTrees, StatefulP2mpOptions } from './pce.js';

/** Adds the flags and fragments of stateful trees. A PCE keeps the RSVP-TE trees that are reported, and controls none. */
export const statefulP2mp = definePlugin({
  name: 'stateful-p2mp',
  options: ['maxLeavesPerPeer'],
  requires: [stateful, p2mp],
  codecs: [
    ...Object.values(codecs),
    ...Object.values(StatefulP2mpErrors),
    P2mpReport,
    P2mpUpdate,
    P2mpInitiation,
  ],
  pce: setUpPce,
  pcc: setUpPcc,
});
