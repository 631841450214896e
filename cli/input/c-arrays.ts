// C arrays, as Wireshark's Follow TCP Stream and Export Packet Dissections write them, and xxd -i.
import { joined, type Piece, readHex } from './hex.js';
import type { Line } from './lines.js';

const DECLARATION = /^[\w\s]+\[\s*\d*\s*\]\s*=\s*\{/;
/** A declaration, its end, a comment, or the length that xxd adds. */
const SYNTAX = new RegExp(String.raw`${DECLARATION.source}|\};?|/\*.*\*/|^unsigned int \w+ = \d+;`, 'g');

const declares = ({ text }: Line): boolean => DECLARATION.test(text);

export const hasArrays = (lines: readonly Line[]): boolean => lines.some(declares);

/** One piece for each array. */
export function readArrays(name: string, lines: readonly Line[]): Piece[] {
  const arrays: Line[][] = [];
  for (const line of lines) {
    if (declares(line) || !arrays.length) arrays.push([]);
    arrays.at(-1)!.push({ ...line, text: line.text.replace(SYNTAX, ({ length }) => ' '.repeat(length)) });
  }
  return arrays
    .map((rows) => ({
      line: rows[0]!.number,
      bytes: joined(readHex(name, rows)),
    }))
    .filter(({ bytes }) => bytes.length);
}
