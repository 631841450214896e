/**
 * Answers path requests from the topology.
 * @module pcepkit/compute
 */
import { definePlugin } from 'pcepkit';
import { paths } from 'pcepkit/paths';
import { topology } from 'pcepkit/topology';
import { answerRequests } from './pce.js';

export type { ComputeOptions, Computer, RouteQuery, Tie } from './computer.js';
export {
  type Batch,
  type Demand,
  type Draft,
  isDraft,
  type Outcome,
  type Relation,
  type Routed,
  type Unrouted,
  unsupported,
} from './draft.js';
export { confined, sameLinks } from './incumbents.js';
export { type Itinerary, placeOfHop } from './itinerary.js';
export { addressPlace, asPlace, type Place, unnumberedPlace } from './places.js';
export { routedStep, type Setup, type Step, type Trace } from './setups.js';

/** Makes a PCE answer each request with the best RSVP-TE or SR-MPLS path, or with the reason that there is none. */
export const compute = definePlugin({
  name: 'compute',
  options: ['metric', 'workLimit', 'landmarks'],
  requires: [paths, topology],
  pce: answerRequests,
});
