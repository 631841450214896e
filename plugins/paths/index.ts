/**
 * Path requests and replies (RFC 5440).
 * @module pcepkit/paths
 */
import { definePlugin } from 'pcepkit';
import { setupTypes } from 'pcepkit/setup-types';
import * as codecs from './codecs.js';
import * as groups from './groups.js';
import { requestPaths } from './pcc.js';
import { servePaths } from './pce.js';
import * as routes from './routes.js';

export * from './attributes.js';
export * from './codecs.js';
export * from './groups.js';
export type { PathClient, PathQuery, PathReply, RequestOptions, SetQuery } from './pcc.js';
export type { Answer, Computation, PathRequest, PathServer, PathsOptions } from './pce.js';
export * from './routes.js';
export type { SyncSet } from './sync-sets.js';

const { PathErrors, ...elements } = codecs;

/** A PCE answers requests with the computation that it is given; a PCC asks and awaits the reply. */
export const paths = definePlugin({
  name: 'paths',
  options: ['syncTimeoutMs', 'maxPending'],
  requires: [setupTypes],
  codecs: [elements, routes, groups, PathErrors].flatMap((declarations) => Object.values(declarations)),
  pce: servePaths,
  pcc: requestPaths,
});
