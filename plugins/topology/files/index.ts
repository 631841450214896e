export type { TopologyFormat } from './draft.js';
export { type LoadedTopology, loadTopology, type ReadOptions, readTopology } from './read.js';
export { formatBandwidth, parseAs, parseBandwidth } from './units.js';
export { topologyToJson } from './write.js';
