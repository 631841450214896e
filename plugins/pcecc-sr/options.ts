import type { LabelRange, TopologyNode } from 'pcepkit/topology';
import type { Fec } from './fec.js';

/** Options of {@link pceccSr}. Those of `pcecc` apply too. */
export interface PceccSrOptions {
  /** The number of the path setup type. Default 252. */
  readonly setupType?: number;
  /** PCC: its SRGB. Default: 8,000 from 16000. */
  readonly srgb?: readonly LabelRange[];
  /** PCE: how many labels, from 16000, are in the SRGB of a node for which the topology has none. Default 8,000. */
  readonly srgbSize?: number;
  /** PCE: what the last hop before a node sends: no label, explicit null, or the SID. Default `pop`. */
  readonly lastHop?: 'pop' | 'explicit-null' | 'swap';
  /** PCE: return true to let a router choose a SID of its own, or the index or label to ask it for. */
  readonly pccAllocates?: (node: TopologyNode, fec: Fec) => boolean | number;
  /** PCE: how long a SID is kept for a node or link that has left the topology. Default 120,000. */
  readonly holdMs?: number;
}

export const DEFAULT_SRGB = { start: 16_000, size: 8_000 };
