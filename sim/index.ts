/**
 * Simulated routers, for trying a PCE without a network.
 * @module pcepkit/sim
 */
export { type SimulatedLsp, SimulatedRouter } from './router.js';
export { DataPlane } from './data-plane.js';
export { LabelTable } from './label-table.js';
export type { Journey, Packet } from './trace.js';
