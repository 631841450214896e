// Dumps with an offset column, as xxd, hexdump -C, od -Ax -tx1 and Wireshark print them. Every offset and
// text column is checked against the octets, so neither can be taken for data.
import type { Piece } from './hex.js';
import { badText, hasContent, type Line } from './lines.js';

/** No PCEP message starts with a zero digit, so plain hex never looks like this. */
const FIRST_ROW = /^\s*(?:0x)?(?:0[\da-f]{3,7}(?::\s|\s\s+[\da-f]{2}\s)|0{4,8}\s[\da-f]{2}\s|0{7}\s)/i;
const OFFSET = /^(\s*)(?:0x)?([\da-f]{4,8})(:|(?=\s|$))/i;
const GROUP = /(\s+)((?:[\da-f]{2})+)(?=\s|$)/giy;
/** More than any message, which is all that a `*` row can sensibly stand for. */
const MAX_REPEATED = 65536;
/** More words than fit in the text column of xxd's widest row. Each is tried against the whole row. */
const MAX_TEXT_GROUPS = 100;

/** Stricter than OFFSET, to tell rows from the prose and the bit fields around them. */
const ROW = /^\s*(?:0x)?[\da-f]{4,8}(?::\s+(?:[\da-f]{2})+|\s+[\da-f]{2})(?:\s|$)/i;

export const isRow = ({ text }: Line): boolean => ROW.test(text);
export const startsDump = (line: Line): boolean => isRow(line) && /^\s*(?:0x)?0{4,8}[:\s]/.test(line.text);

export function isDump(lines: readonly Line[]): boolean {
  return FIRST_ROW.test(lines.find(hasContent)?.text ?? '');
}

/** Spaces are ignored, because tools add some and editors trim others. tcpdump prints a dot for each. */
function isTextOf(bytes: Uint8Array, column: string): boolean {
  return [bytes.filter((octet) => octet !== 0x20), bytes].some((expected) => shows(expected, column));
}

function shows(expected: Uint8Array, column: string): boolean {
  const text = column.replace(/\s/g, '');
  const shown = text.length === expected.length ? text : text.replace(/^[|>](.*)[|<]$/, '$1');
  return (
    shown.length === expected.length &&
    expected.every((octet, i) =>
      octet > 0x20 && octet < 0x7f ? shown.charCodeAt(i) === octet : /[^\w]/.test(shown[i]!),
    )
  );
}

/** The octets of a row whose offset ends at `from`. */
function octetsOf(name: string, line: Line, from: number): Uint8Array {
  const row = line.text.slice(from).trimEnd();
  const groups = [...row.matchAll(GROUP)];
  const octets = (count: number): Uint8Array =>
    Buffer.from(
      groups
        .slice(0, count)
        .map((group) => group[2])
        .join(''),
      'hex',
    );
  const endOf = (count: number): number =>
    count ? groups[count - 1]!.index + groups[count - 1]![0].length : 0;

  // A text column such as "cafe" looks like hex too, so each wide gap is tried as its start.
  for (let count = groups.length; count > Math.max(0, groups.length - MAX_TEXT_GROUPS); count--) {
    const mayBeText = count === groups.length ? endOf(count) < row.length : groups[count]![1]!.length > 1;
    if (mayBeText && isTextOf(octets(count), row.slice(endOf(count)))) return octets(count);
  }
  const stray = groups.findIndex(
    ([, gap, digits], i) => i > 0 && (gap!.length > 2 || digits!.length > groups[0]![2]!.length),
  );
  const end = endOf(stray < 0 ? groups.length : stray);
  if (end === row.length) return octets(groups.length);
  const index = from + end + row.slice(end).search(/\S/);
  throw badText(name, line, index, 'this is neither hex nor the text of the octets before it');
}

/** Reads dumps. A piece starts wherever the offsets start again, and wherever the indentation changes. */
export function readDump(name: string, lines: readonly Line[]): Piece[] {
  const blocks: { line: number; indent: string; rows: Uint8Array[] }[] = [];
  // Wireshark's Follow TCP Stream indents one direction, and counts the offsets of each on its own.
  const nextOffsets = new Map<string, number>();
  let star: Line | undefined;

  for (const line of lines.filter(hasContent)) {
    if (line.text.trim() === '*') {
      star = line;
      continue;
    }
    const [column, indent = '', digits = '', colon] = OFFSET.exec(line.text) ?? [];
    if (!column) throw badText(name, line, 0, 'this row of the dump has no offset');
    if (!colon && /^\s+[\da-f]{4}/i.test(line.text.slice(column.length))) {
      throw badText(
        name,
        line,
        column.length + 1,
        'hexdump and od swap the octets of these words; use hexdump -C',
      );
    }
    const offset = parseInt(digits, 16);
    let expected = nextOffsets.get(indent) ?? offset;
    const repeated = star && blocks.at(-1)?.rows.at(-1);
    if (repeated?.length && offset - expected <= MAX_REPEATED) {
      for (; expected < offset; expected += repeated.length) blocks.at(-1)!.rows.push(repeated);
    }
    if (offset !== expected && (offset || star)) {
      const wanted = expected.toString(16).padStart(digits.length, '0');
      throw badText(
        name,
        line,
        indent.length,
        `the offset is ${digits}, but the rows before it end at ${wanted}`,
      );
    }
    if (!offset || blocks.at(-1)?.indent !== indent) blocks.push({ line: line.number, indent, rows: [] });
    const octets = octetsOf(name, line, column.length);
    blocks.at(-1)!.rows.push(octets);
    nextOffsets.set(indent, offset + octets.length);
    star = undefined;
  }
  if (star) throw badText(name, star, 0, 'no offset follows to say how often the row repeats');
  return blocks.map(({ line, rows }) => ({ line, bytes: Buffer.concat(rows) }));
}
