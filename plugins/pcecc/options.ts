import { PcepError, quote, type Session } from 'pcepkit';
import type { LabelRange, TopologyNode } from 'pcepkit/topology';
import type { LabelForwarding } from './forwarding.js';

/** Options of {@link pcecc}. */
export interface PceccOptions {
  /** The labels that a router sets aside for the PCE. Both ends must agree. Default: 76,000 from 24000. */
  readonly range?: LabelRange;
  /** PCE: the range of a router that has another. */
  readonly rangeOf?: (node: TopologyNode) => LabelRange | undefined;
  /** PCE: return true for a router that should choose the in-labels of LSPs itself. */
  readonly pccAllocates?: (node: TopologyNode) => boolean;
  /** How long instructions outlive the session that they came by. Default 60,000; may be Infinity. */
  readonly stateTimeoutMs?: number;
  /** The most instructions of one kind on one router. Default 100,000. */
  readonly maxInstructions?: number;
  /** The most instructions in a second on one session. A PCE waits; a PCC refuses. Default: no limit. */
  readonly maxPerSecond?: number;
  /** Called once for each second in which a session reaches `maxPerSecond`. */
  readonly onRateLimit?: (session: Session) => void;
  /** PCC: how labels reach the data plane. Without it the PCC does not offer PCECC. */
  readonly forwarding?: LabelForwarding;
  /** PCC: its own addresses, the router ID first. Default: its address on the session. */
  readonly addresses?: readonly string[];
  /** PCC: where its own choices come from. Default: 100,000 from 100000. */
  readonly ownRange?: LabelRange;
}

type Defaulted = 'range' | 'ownRange' | 'stateTimeoutMs' | 'maxInstructions' | 'maxPerSecond' | 'addresses';
export type Settings = PceccOptions & Required<Pick<PceccOptions, Defaulted>>;

const FIRST_LABEL = 16;
const LABELS = 2 ** 20;

/** Whether a label lies in a range. */
export const inRange = ({ start, size }: LabelRange, label: number): boolean =>
  label >= start && label < start + size;

/** A range in words, such as `16000 to 23999`. */
export const rangeText = ({ start, size }: LabelRange): string => `${start} to ${start + size - 1}`;

/** Throws `bad-option` unless each named range holds labels, and none that another has. */
export function checkRanges(ranges: readonly (readonly [name: string, range: LabelRange])[]): void {
  ranges.forEach(([name, range], i) => {
    const { start, size } = range ?? {};
    if (![start, size].every(Number.isInteger) || start < FIRST_LABEL || size < 1 || start + size > LABELS) {
      const wanted = `a start and a size within ${FIRST_LABEL} to ${LABELS - 1}`;
      throw new PcepError('bad-option', `${name} needs ${wanted}, not ${quote(start)} and ${quote(size)}`);
    }
    const clash = ranges
      .slice(0, i)
      .find(([, other]) => inRange(other, start) || inRange(range, other.start));
    if (clash) throw new PcepError('bad-option', `${name} (${rangeText(range)}) overlaps ${clash[0]}`);
  });
}

export function settingsOf(options: PceccOptions): Settings {
  const { range = { start: 24_000, size: 76_000 }, ownRange = { start: 100_000, size: 100_000 } } = options;
  const {
    stateTimeoutMs = 60_000,
    maxInstructions = 100_000,
    maxPerSecond = Infinity,
    addresses = [],
  } = options;
  const limits = { stateTimeoutMs, maxInstructions, maxPerSecond };
  for (const [name, value] of Object.entries(limits))
    if (!(value >= 1)) throw new PcepError('bad-option', `${name} must be 1 or more, not ${quote(value)}`);
  checkRanges([['range', range]]);
  return { ...options, ...limits, range, ownRange, addresses };
}
