// The IDs that a speaker sets aside for configured groups (RFC 8697 §5).
import { find, type Open, quote, type Session } from 'pcepkit';
import { ALL_GROUPS, type Association, ConfiguredRanges } from './codecs.js';

/** IDs that are set aside for the groups that an operator configures. */
export interface ConfiguredRange {
  readonly type: number;
  readonly start: number;
  readonly count: number;
}

export function rangeProblem(ranges: readonly ConfiguredRange[]): string | undefined {
  const sorted = ranges.toSorted((a, b) => a.type - b.type || a.start - b.start);
  const bad = sorted.find(({ type, start, count }, i) => {
    const next = sorted[i + 1];
    return (
      !(start > 0 && count > 0 && start + count <= ALL_GROUPS) ||
      (next?.type === type && next.start < start + count)
    );
  });
  return bad && `the range ${quote(bad)} is empty, reserved or overlaps another`;
}

export const rangesOf = (open: Open, type: number): ConfiguredRange[] =>
  (find(open, ConfiguredRanges)?.ranges ?? []).filter((range) => range.type === type);

/** Whether a group's ID suits the ranges of its source. Undefined if that is neither end of the session. */
export function isInRange({ type, id, source }: Association, session: Session): boolean | undefined {
  const opens = [
    ...(source === session.address ? [session.peerOpen] : []),
    ...(source === session.localAddress ? [session.localOpen] : []),
  ];
  if (!opens.length) return undefined;
  const ranges = opens.flatMap((open) => rangesOf(open, type));
  return !ranges.length || ranges.some(({ start, count }) => id >= start && id < start + count);
}
