/**
 * The traffic-engineering database, and the files that it is read from.
 * @module pcepkit/topology
 */
import { definePlugin, PcepError } from 'pcepkit';
import { Topology } from './topology.js';

export { checkLink, checkNode } from './checks.js';
export type * from './elements.js';
export * from './files/index.js';
export { labelAt, nodeLabel, sidIndexAt } from './labels.js';
export { areaOf, asOf, farInterface, lanAdjacencies } from './lan.js';
export { type ChangeCounts, createMirror, type Differences } from './mirror.js';
export { canonicalAddress, canonicalArea, prefixOf } from './prefix.js';
export { Topology } from './topology.js';

/** Options of {@link topology}. */
export interface TopologyOptions {
  /** Default: an empty one. */
  readonly network?: Topology;
}

function share(_: unknown, { network = new Topology() }: TopologyOptions): Topology {
  if (typeof network?.watch === 'function') return network;
  throw new PcepError('bad-option', 'network must be a Topology; loadTopology gives a promise of one');
}

/** Holds the one {@link Topology} that the other plugins of a PCE or PCC read and feed. */
export const topology = definePlugin({ name: 'topology', options: ['network'], pce: share, pcc: share });
