// Path search. TypeScript writes the network and the query into memory, and reads link numbers back.
export { bounded } from './bounded';
export { branches } from './branches';
export { setFilter } from './filter';
export {
  allow,
  available,
  CROSSING_ENTRY,
  CROSSING_EXIT,
  CROSSING_SIZE,
  crossings,
  firstCrossing,
  firstIn,
  firstOut,
  igp,
  IGP_COST,
  IGP_DOMAIN,
  IGP_HAS_SID,
  IGP_SIZE,
  incoming,
  input,
  isLan,
  LINK_BANS,
  LINK_COLOURS,
  LINK_SIZE,
  LINK_SOURCE,
  LINK_TARGET,
  links,
  NO_PATH,
  OUT_OF_WORK,
  output,
  PRIORITIES,
  resize,
  sidReach,
  srgbSize,
  UNFINISHED,
  weights,
  workLeft,
} from './graph';
export { guided } from './guided';
export { reserveSurveys, reweigh } from './landmarks';
export { disjointPair } from './pair';
export { LEG_ENDS, LEG_STAYS, legEnds, legLinks, measure, plan, track } from './plan';
export { forgetRoutes, reserveRoutes } from './routes';
export { ADJACENCY, segments } from './segments';
export { outputWeight, shortest } from './shortest';
export { MAX_SEGMENT_LEGS } from './sweep';
export { growTree, plantTree } from './tree';
export { keptLinks, startTree, treeLeaves } from './tree-state';
