/**
 * Segment Routing over IPv6 (RFC 9603).
 * @module pcepkit/srv6
 */
import { definePlugin } from 'pcepkit';
import { paths } from 'pcepkit/paths';
import { setupTypes } from 'pcepkit/setup-types';
import { RecordedSrv6, Srv6Capability, Srv6Hop } from './codecs.js';
import { Srv6Errors } from './errors.js';
import { setUpPcc, type Srv6Options } from './pcc.js';
import { setUpPce } from './pce.js';

export * from './codecs.js';
export { Srv6Errors } from './errors.js';
export type { Srv6Options } from './pcc.js';
export { maxSrv6Depth } from './rules.js';
export { checkSidStructure, type SidStructure, sidStructure, type Srv6Segment } from './segment.js';

/** Adds the SRv6 setup type, its subobjects and their rules. With `compute`, its paths are computed. */
export const srv6 = definePlugin<Srv6Options, void, void>({
  name: 'srv6',
  options: ['headEnd', 'msd', 'resolvesNai'],
  requires: [setupTypes, paths],
  codecs: [Srv6Capability, Srv6Hop, RecordedSrv6, ...Object.values(Srv6Errors)],
  pce: setUpPce,
  pcc: setUpPcc,
});
