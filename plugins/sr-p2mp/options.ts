import { PcepError, quote } from 'pcepkit';
import { SR_P2MP_POLICY } from './codecs.js';

/** Options of {@link srP2mp}. */
export interface SrP2mpOptions {
  /** Default 9. */
  readonly associationType?: number;
  /** The most candidate paths on one root. Default 10,000. */
  readonly maxCandidates?: number;
  /** The most leaves of one tree. Default 50,000. */
  readonly maxLeaves?: number;
  /** PCE: how long a router may take to answer. Default 10,000. */
  readonly timeoutMs?: number;
  /** PCC: the most branches of one segment, backups included, from 1 to 254. Default: no limit. */
  readonly maxBranches?: number;
}

export type Settings = Required<SrP2mpOptions>;

export function settingsOf(options: SrP2mpOptions): Settings {
  const { associationType = SR_P2MP_POLICY, maxCandidates = 10_000, maxLeaves = 50_000 } = options;
  const { timeoutMs = 10_000, maxBranches = Infinity } = options;
  const limits = { maxCandidates, maxLeaves, timeoutMs, maxBranches };
  for (const [name, value] of Object.entries(limits))
    if (!(value >= 1)) throw new PcepError('bad-option', `${name} must be 1 or more, not ${quote(value)}`);
  if (maxBranches !== Infinity && !(Number.isInteger(maxBranches) && maxBranches < 255))
    throw new PcepError('bad-option', `maxBranches must be from 1 to 254, not ${quote(maxBranches)}`);
  return { associationType, ...limits };
}
