/**
 * Keeps reported LSPs booked in the topology, and delegated ones on good paths.
 * @module pcepkit/placement
 */
import { definePlugin } from 'pcepkit';
import { compute } from 'pcepkit/compute';
import { stateful } from 'pcepkit/stateful';
import { placeLsps } from './pce.js';

export type { Move } from './mover.js';
export type { Placement } from './pce.js';
export type { PlacementOptions } from './rerouter.js';

/** Books the bandwidth of every LSP, and moves a delegated one when a change to the topology affects it. */
export const placement = definePlugin({
  name: 'placement',
  options: ['dampingMs', 'revertMs', 'manages'],
  requires: [compute, stateful],
  pce: placeLsps,
});
