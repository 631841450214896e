/**
 * Simulated routers, for trying a PCE without a network.
 * @module pcepkit/sim
 */
export { type SimulatedLsp, SimulatedRouter } from './router.js';
