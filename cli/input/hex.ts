import { quote } from 'pcepkit';
import { badText, type Line } from './lines.js';

/** Octets that were written down together, from `line` on. A message may start where a piece does. */
export interface Piece {
  readonly line: number;
  readonly bytes: Uint8Array;
  /** When a packet was captured, in the words of the line above it. */
  readonly time?: string;
}

export const joined = (pieces: readonly Piece[]): Uint8Array =>
  Buffer.concat(pieces.map(({ bytes }) => bytes));

/** A separator, the quotes of a C string, a comment, a group of digits with its prefix, or anything else. */
const TOKEN = /[\s:,-]+|"(?=\\x)|(?<=\\x\w\w)"(?:\s*\\\s*$)?|(?:#|\/\/).*|(0x|\\x)?([\da-f]+)(?!x)|(.)/gisu;

/** Digits that do not make whole octets yet. */
interface Unfinished {
  readonly line: Line;
  readonly index: number;
}

function strayCharacter(character: string, { text }: Line): string {
  if (/^\s*\{\s*"/.test(text)) return 'this is JSON, not hex; pcepkit encode reads JSON';
  return `${quote(character)} is not a hex digit`;
}

/** Reads plain hex. Each line is a piece, unless it was wrapped in the middle of an octet. */
export function readHex(name: string, lines: readonly Line[]): Piece[] {
  const pieces: Piece[] = [];
  let digits = '';
  let first = 0;
  let unfinished: Unfinished | undefined;
  const halfAnOctet = ({ line, index }: Unfinished): Error =>
    badText(name, line, index, 'an odd number of hex digits starts here; each octet needs two');

  for (const line of lines) {
    if (!digits) first = line.number;
    let startOfLine = true;
    for (const { 1: prefix, 2: group, 3: stray, index } of line.text.matchAll(TOKEN)) {
      if (stray) throw badText(name, line, index, strayCharacter(stray, line));
      if (!group) continue;
      // Joining "2 0" could misread "02 00", so only a line break may split an octet.
      if (unfinished && (prefix || !startOfLine)) throw halfAnOctet(unfinished);
      digits += prefix ? group.padStart(2, '0') : group;
      unfinished = digits.length % 2 ? (unfinished ?? { line, index }) : undefined;
      startOfLine = false;
    }
    if (digits && !unfinished) {
      pieces.push({ line: first, bytes: Buffer.from(digits, 'hex') });
      digits = '';
    }
  }
  if (unfinished) throw halfAnOctet(unfinished);
  return pieces;
}
