/**
 * Tools for testing plugins and products with no sockets and no real time.
 * @module pcepkit/testing
 */
export { createFakeClock, type FakeClock, settle } from './fake-clock.js';
export { connectPair, type Pair, type PairOptions } from './pair.js';
export { hex, type ScriptedPeer, scriptedPeer } from './scripted-peer.js';
export { seededRandom } from './seeded-random.js';
export { type PluginFailure, PluginTestError, type PluginTestOptions, testPlugin } from './test-plugin.js';
