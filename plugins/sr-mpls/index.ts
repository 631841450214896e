/**
 * Segment Routing over MPLS (RFC 8664).
 * @module pcepkit/sr-mpls
 */
import { definePlugin } from 'pcepkit';
import { paths } from 'pcepkit/paths';
import { setupTypes } from 'pcepkit/setup-types';
import { RecordedSr, SrCapability, SrHop } from './codecs.js';
import { SrErrors } from './errors.js';
import { setUpPcc } from './pcc.js';
import { setUpPce } from './pce.js';

export * from './codecs.js';
export { SrErrors } from './errors.js';
export type { SrSending } from './pce.js';
export { maxSidDepth, type SrMplsOptions } from './rules.js';
export type { Adjacency, Nai, Segment } from './segment.js';

/** Adds the SR-MPLS setup type, its subobjects and their rules. */
export const srMpls = definePlugin({
  name: 'sr-mpls',
  options: ['msd', 'resolvesNai', 'legacyCapability'],
  requires: [setupTypes, paths],
  codecs: [SrCapability, SrHop, RecordedSr, ...Object.values(SrErrors)],
  pce: setUpPce,
  pcc: setUpPcc,
});
