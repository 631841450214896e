// Debug logs of routers: hex behind a time stamp and tags, between lines of prose.
import { isRow, startsDump } from './dump.js';
import { badText, hasContent, type Line } from './lines.js';

/** A time of day that is not part of hex with colons, or the kernel's seconds in brackets. */
const STAMP =
  /(?<!\d|(?:^|[\s:])[\da-f]{2}:)\d\d?:\d\d:\d\d(?:[.,]\d+)?(?:Z|[+-]\d\d:?\d\d)?(?=[\]:]?\s+\S)|^\[\s*\d+\.\d+(?=\])/i;
/** Where hex may start: after the stamp, after a tag such as `pcep[12]:`, or after words that follow those. */
const START = /(?:^|[:\]=>)|])\s*(?:[a-z]*[g-z][a-z]*\s+)*/gi;
const HEX = /^(?:(?:0x)?[\da-f]+(?:[\s:,-]+|$))+$/i;
/** Four octets in a row are not prose. */
const RUN =
  /(?<![\w:.])(?:(?:(?:0x)?[\da-f]{2},? +){3}(?:0x)?[\da-f]{2}|[\da-f]{16,}|(?:[\da-f]{4,8} +){2}[\da-f]{4,8})(?![\w:.])/i;
const MISTYPED = /(?<![\w:.])[\da-f]{2} (?:\w\w [\da-f]{2}|[\da-f]{2} \w\w) [\da-f]{2}(?![\w:.])/i;
/** Hex with colons has a mark after every octet, so only the start of a line is searched for tags. */
const MAX_PREFIX = 512;

const withoutComment = (text: string): string => text.replace(/(^|\s)(#|\/\/).*/, '');

export const isLog = (lines: readonly Line[]): boolean =>
  lines.some(({ text }) => STAMP.test(withoutComment(text)));

/** The time that a line starts with, as tcpdump prints it. */
export const timeIn = (text: string): string | undefined =>
  /^(?:\d{4}-\d\d-\d\d[ T])?\d\d:\d\d:\d\d(?:\.\d+)?/.exec(text)?.[0];

/** Refuses a line that is about to be skipped, if it seems to hold octets. */
export function checkProse(name: string, line: Line, from = 0): void {
  const run = RUN.exec(line.text.slice(from)) ?? MISTYPED.exec(line.text.slice(from));
  if (run)
    throw badText(name, line, from + run.index, 'this looks like hex, but the line cannot be read as hex');
}

function endOfStamp({ text }: Line): number {
  const stamp = STAMP.exec(text);
  return stamp ? stamp.index + stamp[0].length : 0;
}

/** The ways to split a line into a prefix and the rest, the shortest prefix first. */
function tailsOf(line: Line): Line[] {
  const from = endOfStamp(line);
  const rest = line.text.slice(from, from + MAX_PREFIX);
  const starts = [...rest.matchAll(START)].map(({ 0: match, index }) => from + index + match.length);
  // START takes the empty match at the beginning, and so misses a mark right after the stamp.
  const afterMark = from + (/^[\]:]+\s*(?:[a-z]*[g-z][a-z]*\s+)*/i.exec(rest)?.[0].length ?? 0);
  return [...new Set([afterMark, ...starts])]
    .sort((a, b) => a - b)
    .map((shift) => ({ number: line.number, text: line.text.slice(shift).trimEnd(), shift }));
}

const tagOf = (line: Line, tail: Line): string => line.text.slice(endOfStamp(line), tail.shift).trim();

/** A number in prose, as in `length: 20`, is hex too. So a lone one must start a message or continue one. */
function isData(tail: Line, continues: boolean): boolean {
  return (
    HEX.test(tail.text) &&
    (continues || /^(0x)?20([\da-f]{6}|[\s:,-]+\w\w)/i.test(tail.text) || RUN.test(tail.text))
  );
}

/** The hex or the dump rows of a log without their prefixes, and the lines that have none. */
export function splitLog(name: string, lines: readonly Line[]): { data: Line[]; prose: Line[] } {
  const content = lines.filter(hasContent);
  const dump = content.some((line) => tailsOf(line).some(startsDump));
  const [data, prose]: [Line[], Line[]] = [[], []];
  let tag: string | undefined;
  for (const line of content) {
    const continues = (one: Line): boolean => tagOf(line, one) === tag || HEX.test(line.text.trim());
    const tail = tailsOf(line).find((one) => (dump ? isRow(one) : isData(one, continues(one))));
    checkProse(name, { ...line, text: line.text.slice(0, tail?.shift) }, endOfStamp(line));
    if (tail) data.push(tail);
    else prose.push(line);
    if (tail) tag = tagOf(line, tail);
  }
  return { data, prose };
}
