/**
 * Constrained path search over a topology, in WASM. It needs no PCEP session.
 * @module pcepkit/search
 */
export type { Diversity, Risk } from './conflicts.js';
export { type FinderOptions, type FixedPath, PathFinder, type Paths, type SetObstacle } from './finder.js';
export { LINK_METRICS, type LinkMetric, measure } from './metrics.js';
export type * from './spec.js';
export type { MissedLeaf, Tree, TreeSpec } from './tree.js';
