/**
 * SR point-to-multipoint policies (draft-hsd-pce-sr-p2mp-policy-03).
 * @module pcepkit/sr-p2mp
 */
import { definePlugin } from 'pcepkit';
import { association } from 'pcepkit/association';
import { multipath } from 'pcepkit/multipath';
import { objectives } from 'pcepkit/objectives';
import { pcecc } from 'pcepkit/pcecc';
import { srMpls } from 'pcepkit/sr-mpls';
import { statefulP2mp } from 'pcepkit/stateful-p2mp';
import * as codecs from './codecs.js';
import { TreeInitiation, TreeReport, TreeUpdate } from './groups.js';
import { setUpPcc } from './pcc.js';
import { setUpPce } from './pce.js';

export * from './codecs.js';
export { TreeInitiation, TreeReport, TreeUpdate } from './groups.js';
export type { InstanceId, Named } from './identity.js';
export { treeEntry } from './router/local-trees.js';
export type { SrP2mpOptions } from './options.js';
export type { LocalCandidate, NewLocalCandidate, LocalTrees } from './pcc.js';
export type { TreeController } from './pce.js';
export type { Shortfall } from './controller/plan.js';
export type { TreeCandidate, TreeDesign, TreePolicy } from './controller/policy.js';
export type { Branch, ReplicationSegment, TreeRole } from './segment.js';
export type { CandidateStatus, SegmentStatus, TreeStatus, UnreachedLeaf } from './controller/status.js';

const declarations = Object.values(codecs).filter((value) => typeof value !== 'number');

/** A PCE computes multicast trees and downloads their replication segments; a PCC installs them, and may be a root. */
export const srP2mp = definePlugin({
  name: 'sr-p2mp',
  options: ['associationType', 'maxCandidates', 'maxLeaves', 'timeoutMs', 'maxBranches'],
  requires: [pcecc, srMpls, statefulP2mp, multipath, association, objectives],
  codecs: [...declarations, TreeInitiation, TreeUpdate, TreeReport],
  pce: setUpPce,
  pcc: setUpPcc,
});
