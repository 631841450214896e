/**
 * Requests for point-to-multipoint trees (RFC 8306).
 * @module pcepkit/p2mp
 */
import { definePlugin } from 'pcepkit';
import { paths } from 'pcepkit/paths';
import * as codecs from './codecs.js';
import { P2mpErrors } from './errors.js';
import { TreeRequest, TreeResponse } from './groups.js';
import { requestTrees, type TreeClient } from './pcc.js';
import { type P2mpOptions, serveTrees, type TreeServer } from './pce.js';

export * from './codecs.js';
export type { TreeConstraints, TreeDemand } from './constraints.js';
export { P2mpErrors } from './errors.js';
export type { FragmentOptions, Fragments, Series } from './fragments.js';
export { TreeRequest, TreeResponse } from './groups.js';
export { isLeaves, leafObjects, leavesAfter } from './leaves.js';
export type { OldLeaf, TreeClient, TreeQuery, TreeReply, TreeRoute } from './pcc.js';
export type { P2mpOptions, TreeServer } from './pce.js';

/** A PCE answers a request for a tree with a route to each leaf; a PCC asks and awaits the reply. */
export const p2mp = definePlugin<P2mpOptions, TreeServer, TreeClient>({
  name: 'p2mp',
  options: ['allows', 'fragmentTimeoutMs', 'maxFragmentBytes'],
  requires: [paths],
  codecs: [...Object.values(codecs), ...Object.values(P2mpErrors), TreeRequest, TreeResponse],
  pce: serveTrees,
  pcc: requestTrees,
});
