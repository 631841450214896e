import { DecodeError, type Message } from 'pcepkit';

/** Why a message is malformed. `offset` counts octets from the start of the input, or of its TCP stream. */
export interface Fault {
  readonly code: string;
  readonly reason: string;
  readonly offset: number;
  readonly path?: string;
  /** In text, the line that holds the offset, or the first line of the dump that does. */
  readonly line?: number;
}

/** The packet that held the end of a message. */
export interface Origin {
  readonly frame: number;
  readonly time: string | undefined;
  readonly from: string;
  readonly to: string;
}

/** One message of the input. With faults, `message` is whatever could be read of it. */
export interface Reading {
  readonly message: Message | undefined;
  readonly faults: readonly Fault[];
  readonly origin?: Origin;
}

/** Something about the input that is not a message. `loss` says that messages are missing because of it. */
export interface Remark {
  readonly text: string;
  readonly loss: boolean;
  readonly origin?: Origin;
}

export type Finding = Reading | Remark;

export const isRemark = (finding: Finding): finding is Remark => 'text' in finding;

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`;

const placeOf = (origin?: Origin): string | undefined =>
  origin && `frame ${origin.frame}, ${origin.from} > ${origin.to}`;

export function describeFault(
  name: string,
  { code, reason, offset, path, line }: Fault,
  origin?: Origin,
): string {
  const place = [placeOf(origin), line && `line ${line}`, `offset ${offset}`, path]
    .filter(Boolean)
    .join(', ');
  return `${name}: ${place}: ${reason} (${code})`;
}

export const describeRemark = (name: string, { text, origin }: Remark): string =>
  [name, placeOf(origin), text].filter(Boolean).join(': ');

export function readingOf(
  result: Message | DecodeError,
  base = 0,
  lineAt?: (offset: number) => number,
): Reading {
  if (!(result instanceof DecodeError)) return { message: result, faults: [] };
  const faults = [result, ...result.others]
    .map(({ code, reason, offset, path }) => ({
      code,
      reason,
      offset: base + offset,
      path,
      line: lineAt?.(offset),
    }))
    .sort((a, b) => a.offset - b.offset);
  return { message: result.partial, faults };
}
